from su_py.cli.pictures import Picture

_PICTURE = Picture("graph", of_traces=False, in_window=False)
run, PROGRAM = _PICTURE.run, _PICTURE.program("psgraph")
