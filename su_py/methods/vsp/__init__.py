"""Vertical seismic profiles: separation by median filtering (Akıncı and Taktak), and what follows it."""
