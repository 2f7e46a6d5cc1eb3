"""Synthetic records, as arrays in SI units."""
