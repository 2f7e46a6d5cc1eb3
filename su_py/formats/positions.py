"""Tables of source and receiver positions, keyed by shot, by channel, or by both."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.columns import Column
from su_py.formats.lookup import RowIndex
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit

_LIMIT = Limit("a table of positions", 5_000_000, 400)
_SHOT = Column("shot", ("fldr", "ffid", "record", "source", "sp", "ep"), required=False, whole=True)
_CHANNEL = Column("channel", ("tracf", "chan", "ch", "receiver", "geophone", "level"), required=False, whole=True)
_NUMBER = ("number", "no", "nr", "id", "station")
_POINT = ("point", "pt", "peg", "stn", "station no", "station number", "station id", "point id", "point no")
_EAST, _NORTH = ("x", "east", "easting", "position"), ("y", "north", "northing")
_HEIGHT = ("z", "elev", "elevation")
_GUESSES = {
    "x": ("e", "utm x", "utm e", "utm east", "utm easting", "eastings"),
    "y": ("n", "utm y", "utm n", "utm north", "utm northing", "northings"),
    "elev": ("height", "h", "altitude", "alt", "topography", "topo", "elv"),
}
_OWNERS = {"s": ("source", "shot", "src", "s"), "g": ("receiver", "geophone", "rec", "r", "g")}
_ASIDE = ("tracl", "time", "station", "point")


def _length(name: str, *aliases: str, alone: bool = False) -> Column:
    """`alone` is for a table of only shots or only receivers, where a name need not say whose position it is."""
    axis = {"x": _EAST, "y": _NORTH, "elev": (*_HEIGHT, "height")}.get(name[1:], ())
    pairs = [(owner, word) for owner in _OWNERS.get(name[0], ()) for word in axis]
    guesses = [*(f"{owner} {word}" for owner, word in pairs), *(f"{word} {owner}" for owner, word in pairs)]
    return Column(name, aliases, "m", required=False, guesses=(*guesses, *_GUESSES.get(name[1:], ()) * alone))


def _numbered(column: Column) -> Column:
    guesses = (*_POINT, *(f"{column.name} {word}" for word in _NUMBER))
    return column._replace(aliases=(*column.aliases, *_NUMBER), required=True, guesses=guesses)


# The columns of each kind of table. One without a line of names has its first four in this order.
_COLUMNS = {
    "shots": [
        _numbered(_SHOT), _length("sx", *_EAST, alone=True), _length("sy", *_NORTH, alone=True),
        _length("selev", *_HEIGHT, alone=True), _length("sdepth", "depth"),
    ],
    "receivers": [
        _numbered(_CHANNEL), _length("gx", *_EAST, alone=True), _length("gy", *_NORTH, alone=True),
        _length("gelev", *_HEIGHT, alone=True), _length("depth", "tvd"),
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
        table = read_table(path, Kind(_LIMIT, columns, [column.name for column in columns[:4]], aside=_ASIDE))
        self.path, self.words = path, dict(table.columns)
        self.keys = [key for key in ("shot", "channel") if key in self.words]
        if not self.keys:
            raise DataError(f"{path}: needs a column named shot or channel, or both")
        numbers = [self.words.pop(key) for key in self.keys]
        if not self.words:
            known = ", ".join(column.name for column in columns if column.unit)
            raise DataError(f"{path}: holds no positions; the known columns are {known}")
        if "depth" in self.words:
            if "gelev" in self.words:
                raise DataError(f"{path}: has both depth and elevation, which share the header word gelev; keep one")
            if self.words["depth"].min() < 0:
                raise table.error(int(np.argmin(self.words["depth"])), "depth must count down from 0")
            self.words["gelev"] = 0.0 - self.words.pop("depth")
        self._index = RowIndex(numbers)
        if clash := self._index.contradiction(list(self.words.values())):
            name = self.describe(tuple(values[clash[0]] for values in numbers))
            raise table.error(clash[0], f"{name} already has another position, on line {table.lines[clash[1]]}")

    def describe(self, numbers: tuple[float, ...]) -> str:
        return " ".join(f"{key} {number:.0f}" for key, number in zip(self.keys, numbers, strict=True))

    def numbers(self, shots: Array, channels: Array) -> list[tuple[float, ...]]:
        """What each trace is looked up by."""
        return list(zip(*((shots if key == "shot" else channels).tolist() for key in self.keys), strict=True))

    def rows(self, shots: Array, channels: Array) -> Array:
        """Each trace's row, or -1 where the table does not cover it."""
        return self._index.find([shots if key == "shot" else channels for key in self.keys])
