"""The processing methods, on arrays in SI units."""
