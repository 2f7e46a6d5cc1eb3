"""Unattended runs of a chain of programs, whole or in pieces, on one machine or on a Dask cluster."""
