"""Programs that take the names, parameters and numbers of their namesakes in SU."""
