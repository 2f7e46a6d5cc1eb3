"""SU traces: the header table, blocks of traces, streams, gathers and geometry."""
