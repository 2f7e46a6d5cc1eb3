from su_py.cli.pictures import Picture

_PICTURE = Picture("wiggles", of_traces=True, in_window=False)
run, PROGRAM = _PICTURE.run, _PICTURE.program("supswigb")
