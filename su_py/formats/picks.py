"""Tables of first breaks: our own, a person's, and pyGIMLi's."""

import re
from collections.abc import Mapping

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.sgt import read_sgt
from su_py.formats.table import Column, Table, read_table
from su_py.formats.text import read_lines

VERSION = 1
NUMBERS = ("tracl", "fldr", "tracf")
POSITIONS = ("sx", "sy", "gx", "gy", "offset", "depth")
COLUMNS = (
    Column("tracl", required=False, whole=True),
    Column("fldr", ("shot", "record"), required=False, whole=True),
    Column("tracf", ("channel", "receiver", "geophone", "level"), required=False, whole=True),
    *(Column(name, unit="m", required=False) for name in POSITIONS),
    Column("time", ("t", "pick", "first break", "unscale"), unit="s", may_be_blank=True),
)
_TITLE = "su_py first breaks, version"
_MOST_ROUNDING = 0.5  # metres
_SLOWEST_WAVE = 20.0  # metres a second


def is_sgt(path: str) -> bool:
    return path.lower().endswith(".sgt")


def picks_text(columns: Mapping[str, Array], note: str) -> str:
    """A table that `read_picks` takes back. A time of NaN is written as nan, which survives any delimiter."""
    forms = [{"time": ".7f", "snr": ".1f"}.get(name, ".12g") for name in columns]
    rows = (",".join(map(format, row, forms)) for row in zip(*(v.tolist() for v in columns.values()), strict=True))
    return "\n".join([f"# {_TITLE} {VERSION}", f"# {note}", ",".join(columns), *rows]) + "\n"


def read_picks(path: str) -> Table:
    if is_sgt(path):
        return read_sgt(path)
    table = read_table(path, COLUMNS, ("fldr", "tracf", "time"), extra_columns=True)
    stated = re.search(r"first\W+breaks\W+version\W+(\d{1,9})", " ".join(read_lines(path)[:3]))
    if stated and int(stated[1]) > VERSION:
        raise DataError(f"{path} is a table of version {stated[1]}, and this su_py reads up to {VERSION}; update it")
    if len(table.columns) == 1:
        raise DataError(f"{path} has no column that names the traces; add fldr and tracf, sx and gx, or depth")
    return table


class PickTable:
    """A table's times in seconds, looked up by all the other columns that it has, which are its `keys`.

    `dt` and `end`, the time of the records' last sample, serve to notice milliseconds.
    """

    def __init__(self, table: Table, dt: float, end: float) -> None:
        self.table = table
        self.keys = [name for name in table.columns if name != "time"]
        self.times = table.columns["time"]
        if "time" not in table.units_stated and _in_milliseconds(table, dt, end):
            warn(f"the times in {table.path} are too late to be seconds, so they are taken as milliseconds")
            self.times = self.times / 1000
        self._values = {key: np.unique(table.columns[key]) for key in self.keys}
        self._rows: dict[tuple[float, ...], int] = {}
        for row, identity in enumerate(zip(*(table.columns[key].tolist() for key in self.keys), strict=True)):
            first = self._rows.setdefault(identity, row)
            if first != row and not np.array_equal(self.times[first], self.times[row], equal_nan=True):
                raise table.error(
                    row,
                    f"has the same {', '.join(self.keys)} as line {table.lines[first]} but another time; "
                    "delete one, or add a column such as fldr or tracl that tells them apart",
                )

    def rows(self, words: Mapping[str, Array]) -> Array:
        """Each trace's row, or -1."""
        columns = [self._snapped(key, words[key]).tolist() for key in self.keys]
        return np.array([self._rows.get(identity, -1) for identity in zip(*columns, strict=True)])

    def _snapped(self, key: str, values: Array) -> Array:
        """People round positions, so each moves to the table's nearest if there can be no doubt of it."""
        if key in NUMBERS:
            return values
        listed = self._values[key]
        nearest = listed[np.searchsorted((listed[1:] + listed[:-1]) / 2, values)]
        tolerance = np.clip(np.diff(listed).min(initial=np.inf) / 5, 0.006, _MOST_ROUNDING)
        return np.where(np.abs(nearest - values) <= tolerance, nearest, values)


def _in_milliseconds(table: Table, dt: float, end: float) -> bool:
    columns = table.columns
    known = columns["time"] > 0
    times = columns["time"][known]
    if not len(times) or not 8 * dt < times.max() / 1000 or np.median(times) / 1000 > end:
        return False
    if np.median(times) > end:
        return True
    spans = [columns[far] - columns[near] for near, far in (("sx", "gx"), ("sy", "gy")) if {near, far} <= {*columns}]
    spans += [columns[key] for key in ("offset", "depth") if key in columns]
    return bool(spans) and bool(0 < np.median(np.linalg.norm(spans, axis=0)[known] / times) < _SLOWEST_WAVE)
