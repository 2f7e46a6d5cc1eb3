"""SEG-Y, streamed: nothing seeks, so a pipe reads as a file does."""
