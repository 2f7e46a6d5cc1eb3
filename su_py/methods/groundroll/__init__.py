"""Ground roll removal by local wavefield decomposition (Karslı)."""
