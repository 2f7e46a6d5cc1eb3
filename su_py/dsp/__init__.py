"""Shared numerics on (traces, samples) arrays in SI units."""
