"""Tables of first breaks: our own, a person's, and pyGIMLi's."""

from collections.abc import Mapping

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.columns import Column
from su_py.formats.lookup import RowIndex
from su_py.formats.results import require_version
from su_py.formats.rows import Table
from su_py.formats.sgt import NOTES, read_sgt
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit, Text

VERSION = 1
NUMBERS = ("tracl", "fldr", "tracf")
_GUESSES = {
    "sx": ("source x", "shot x", "src x", "xs", "x shot", "x source"),
    "sy": ("source y", "shot y", "src y", "ys", "y shot", "y source"),
    "gx": ("receiver x", "geophone x", "rec x", "rx", "xg", "xr", "x receiver", "x geophone"),
    "gy": ("receiver y", "geophone y", "rec y", "ry", "yg", "yr", "y receiver", "y geophone"),
    "offset": (),
    "depth": ("tvd", "receiver depth"),
}
PICKS = Kind(
    Limit("a table of picks", 5_000_000, 400),
    (
        Column("tracl", required=False, whole=True),
        Column("fldr", ("shot", "record"), required=False, whole=True, guesses=("ffid",)),
        Column("tracf", ("channel", "receiver", "geophone", "level"), required=False, whole=True, guesses=("chan",)),
        *(Column(name, unit="m", required=False, guesses=guesses) for name, guesses in _GUESSES.items()),
        Column(
            "time", ("t", "pick", "first break", "unscale"), "s", may_be_blank=True, largest=10.0,
            guesses=("travel time", "tt", "fb", "first arrival", "arrival", "arrival time", "pick time", "owt"),
        ),
        Column("valid", required=False),
        *NOTES,
    ),
    order=("fldr", "tracf", "time"),
    extra_columns=True,
    aside=(
        "vertical time", "average velocity", "interval velocity", "rms velocity",  # of a time-depth table
        "amplitude", "amp", "selev", "gelev", "sdepth", "elevation", "residual", "tmin", "tmax",
        "computed", "layer",
    ),
)  # fmt: skip
HEIGHTS = ("selev", "gelev", "sdepth")
_HEIGHT_GUESSES = (
    ("sz", "source elevation", "shot elevation"),
    ("gz", "rz", "receiver elevation", "elevation"),
    ("shot depth",),
)
_WITH_HEIGHTS = PICKS._replace(
    columns=(
        *PICKS.columns,
        *(
            Column(name, unit="m", required=False, guesses=own)
            for name, own in zip(HEIGHTS, _HEIGHT_GUESSES, strict=True)
        ),
    )
)
_TITLE = "su_py first breaks, version"
_MOST_ROUNDING = 0.5  # metres
_SLOWEST_WAVE = 20.0  # metres a second


def is_sgt(path: str) -> bool:
    return path.lower().endswith(".sgt")


def picks_text(columns: Mapping[str, Array], note: str) -> str:
    """A table that `read_picks` takes back. A time of NaN is written as nan, which survives any delimiter."""
    forms = [
        {"time": ".7f", "computed": ".7f", "snr": ".1f", "trigger": ".5f", "error": ".7f"}.get(name, ".12g")
        for name in columns
    ]
    rows = (",".join(map(format, row, forms)) for row in zip(*(v.tolist() for v in columns.values()), strict=True))
    return "\n".join([f"# {_TITLE} {VERSION}", f"# {note}", ",".join(columns), *rows]) + "\n"


def read_picks(path: str, with_heights: bool = False) -> Table:
    text = Text(path, PICKS.limit)
    if is_sgt(path):
        return read_sgt(text, with_heights)
    require_version(text, r"first\W+breaks", VERSION)
    table = read_table(text, _WITH_HEIGHTS if with_heights else PICKS)
    if "valid" in table.columns:
        table.columns["time"][table.columns.pop("valid") == 0] = np.nan
    if not _keys(table):
        raise DataError(f"{path} has no column that names the traces; add fldr and tracf, sx and gx, or depth")
    return table


def _keys(table: Table) -> list[str]:
    return [name for name in table.columns if name not in ("time", *HEIGHTS, *(note.name for note in NOTES))]


class PickTable:
    """A table's times in seconds, looked up by all the columns that name traces, which are its `keys`.

    Each row also has `errors` (NaN if unknown), `triggers` (likewise), and whether it is `manual`.
    `dt` and `end`, the time of the records' last sample, serve to notice milliseconds.
    """

    def __init__(self, table: Table, dt: float, end: float) -> None:
        self.table = table
        self.keys = _keys(table)
        self.times = table.columns["time"]
        unknown = np.broadcast_to(np.nan, len(self.times))
        self.errors, self.triggers = (table.columns.get(name, unknown) for name in ("error", "trigger"))
        self.manual = table.columns.get("manual", unknown) > 0
        if "time" not in table.units_stated and _in_milliseconds(table, dt, end):
            warn(f"the times in {table.path} are too late to be seconds, so they are taken as milliseconds")
            self.times = self.times / 1000
            self.errors = self.errors if "error" in table.units_stated else self.errors / 1000
        self._index = RowIndex([table.columns[key] for key in self.keys])
        if clash := self._index.contradiction([self.times]):
            raise table.error(
                clash[0],
                f"has the same {', '.join(self.keys)} as line {table.lines[clash[1]]} but another time; "
                "delete one, or add a column such as fldr or tracl that tells them apart",
            )
        self._positions = {
            key: (listed, np.clip(np.diff(listed).min(initial=np.inf) / 5, 0.006, _MOST_ROUNDING))
            for key, listed in zip(self.keys, self._index.values, strict=True)
            if key not in NUMBERS
        }

    def rows(self, words: Mapping[str, Array]) -> Array:
        """Each trace's row, or -1."""
        return self._index.find([self._snapped(key, words[key]) for key in self.keys])

    def _snapped(self, key: str, values: Array) -> Array:
        """People round positions, so each moves to the table's nearest if there can be no doubt of it."""
        if key in NUMBERS:
            return values
        listed, tolerance = self._positions[key]
        place = np.searchsorted(listed, values)
        below, above = listed[np.maximum(place - 1, 0)], listed[np.minimum(place, len(listed) - 1)]
        nearest = np.where(values - below <= above - values, below, above)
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
    distances = np.sqrt(sum((span[known] ** 2 for span in spans), np.zeros(len(times))))
    return bool(0 < np.median(distances / np.maximum(times, dt / 1000)) < _SLOWEST_WAVE)
