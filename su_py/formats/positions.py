"""Tables of source and receiver positions, keyed by shot, by channel, or by both."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.table import Column, read_table

_SHOT = Column("shot", ("fldr", "ffid", "record", "source", "sp", "ep"), required=False, whole=True)
_CHANNEL = Column("channel", ("tracf", "chan", "ch", "receiver", "geophone", "level"), required=False, whole=True)
_NUMBER = ("number", "no", "nr", "id", "station")
_EAST, _NORTH = ("x", "east", "easting", "position"), ("y", "north", "northing")
_HEIGHT = ("z", "elev", "elevation")


def _length(name: str, *aliases: str) -> Column:
    return Column(name, aliases, "m", required=False)


# The columns of each kind of table. One without a line of names has its first four in this order.
_COLUMNS = {
    "shots": [
        _SHOT._replace(aliases=(*_SHOT.aliases, *_NUMBER), required=True),
        _length("sx", *_EAST), _length("sy", *_NORTH), _length("selev", *_HEIGHT), _length("sdepth", "depth"),
    ],
    "receivers": [
        _CHANNEL._replace(aliases=(*_CHANNEL.aliases, *_NUMBER), required=True),
        _length("gx", *_EAST), _length("gy", *_NORTH), _length("gelev", *_HEIGHT), _length("depth", "tvd"),
    ],
    "table": [
        _SHOT, _CHANNEL, _length("sx", "source x", "shot x"), _length("gx", "receiver x", "rx"),
        _length("sy", "source y", "shot y"), _length("gy", "receiver y", "ry"),
        _length("selev", "source elevation", "source z", "sz"),
        _length("gelev", "receiver elevation", "receiver z", "gz"),
        _length("sdepth", "source depth"), _length("depth", "tvd"), _length("offset"),
    ],
}  # fmt: skip
KINDS = tuple(_COLUMNS)


class Positions:
    """`words` maps header words to metres, a value a row. A depth in a well has become `gelev`."""

    def __init__(self, path: str, kind: str) -> None:
        columns = _COLUMNS[kind]
        table = read_table(path, columns, [column.name for column in columns[:4]])
        self.path, self.words = path, dict(table.columns)
        self.keys = [key for key in ("shot", "channel") if key in self.words]
        if not self.keys:
            raise DataError(f"{path}: needs a column named shot or channel, or both")
        numbers = list(zip(*(self.words.pop(key).tolist() for key in self.keys), strict=True))
        if not self.words:
            known = ", ".join(column.name for column in columns if column.unit)
            raise DataError(f"{path}: holds no positions; the known columns are {known}")
        if "depth" in self.words:
            if "gelev" in self.words:
                raise DataError(f"{path}: has both depth and elevation, which share the header word gelev; keep one")
            if self.words["depth"].min() < 0:
                raise table.error(int(np.argmin(self.words["depth"])), "depth must count down from 0")
            self.words["gelev"] = 0.0 - self.words.pop("depth")
        self._rows: dict[tuple[float, ...], int] = {}
        for row, key in enumerate(numbers):
            earlier = self._rows.setdefault(key, row)
            if earlier != row and any(values[earlier] != values[row] for values in self.words.values()):
                raise table.error(
                    row, f"{self.describe(key)} already has another position, on line {table.lines[earlier]}"
                )

    def describe(self, numbers: tuple[float, ...]) -> str:
        return " ".join(f"{key} {number:.0f}" for key, number in zip(self.keys, numbers, strict=True))

    def numbers(self, shots: Array, channels: Array) -> list[tuple[float, ...]]:
        """What each trace is looked up by."""
        return list(zip(*((shots if key == "shot" else channels).tolist() for key in self.keys), strict=True))

    def rows(self, shots: Array, channels: Array) -> Array:
        """Each trace's row, or -1 where the table does not cover it."""
        return np.array([self._rows.get(key, -1) for key in self.numbers(shots, channels)])
