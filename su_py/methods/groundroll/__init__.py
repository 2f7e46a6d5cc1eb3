"""Ground roll removal: local wavefield decomposition, and the f-k slope filter to compare it with."""
