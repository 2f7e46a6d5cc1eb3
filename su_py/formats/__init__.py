"""Formats other than the SU stream: SEG-Y, SEG-2, those of ObsPy, and text tables."""
