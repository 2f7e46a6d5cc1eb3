from su_py.cli.pictures import Picture

_PICTURE = Picture("graph", of_traces=True, in_window=True)
run, PROGRAM = _PICTURE.run, _PICTURE.program("suxgraph")
