"""SU's display parameters, as Matplotlib figures. The ten picture programs share all of it."""
