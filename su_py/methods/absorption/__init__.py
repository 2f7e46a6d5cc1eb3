"""Constant-Q absorption: measured on a section or in a well, and undone."""
