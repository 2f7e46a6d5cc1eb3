"""What the names above a table's columns mean: the quantity, its unit, or that it is of no concern."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

_FOOT = 0.3048


def _spelled(*units: tuple[str, float]) -> dict[str, float]:
    return {name: size for names, size in units for name in names.split()}


# Spelled as `plain` leaves them.
UNITS = {
    "s": _spelled(
        ("s sec secs second seconds sn", 1), ("ms msec msecs millisecond milliseconds msn", 1e-3),
        ("us usec microseconds", 1e-6),
    ),
    "m": _spelled(
        ("m metre metres meter meters", 1), ("cm", 0.01), ("mm", 1e-3), ("km", 1e3), ("ft f feet foot", _FOOT),
        ("usft ftus", 1200 / 3937),
    ),
    "m/s": _spelled(
        ("ms mps msec ms1 msn", 1), ("kms kmps kmsec kms1 kmsn mms", 1e3), ("fts fps ftsec fts1", _FOOT),
        ("kfts", 1e3 * _FOOT),
    ),
    "s/m": _spelled(
        ("sm", 1), ("msm skm", 1e-3), ("usm usecm", 1e-6), ("usft usf usecft uspf", 1e-6 / _FOOT),
    ),
    "g/cm3": _spelled(
        ("gcm3 gcc gc3 gmcc grcm3 grcc gml tm3 mgm3 kgl kgdm3", 1), ("kgm3 km3", 1e-3), ("lbft3 pcf", 0.016018463),
    ),
}  # fmt: skip
# What may follow a length's name or unit, and changes nothing.
_DATUM = re.compile(
    r"a?msl|asl|abovesealevel|nn|utm(?:zone)?(?:\d\d?[ns]?)?|(?:wgs|ed|nad|etrs|itrf|epsg)\d+|local|coord(?:inate)?s?|pos"
)
_FOLD = str.maketrans("\u0131\u0130\u00b5\u03bc\u00b3\u00b9", "iiuu31")
_BRACKETED = re.compile(r"([^(\[/]+)[(\[/](.+)")
# Columns that people keep beside any table.
_ASIDE = re.compile(
    r"(?:note|comment|remark|desc|lith|date|unnamed|snr|err|std|sigma|uncert|qual|conf).*|.*(?:name|label|error|err)"
    r"|no|nr|num|number|id|index|row|code|type|file|line|status|flag|qc|weight|operator|"
)


class Column(NamedTuple):
    """A column to look for. A header may name another `unit`, as in 'time (ms)'; values are converted.

    `guesses` are names that count only where no column has its name or an alias. No value that makes sense is over
    `largest`, which helps to tell decimals from thousands.
    """

    name: str
    aliases: tuple[str, ...] = ()
    unit: str = ""
    required: bool = True
    whole: bool = False
    may_be_blank: bool = False
    guesses: tuple[str, ...] = ()
    largest: float = math.inf


class Match(NamedTuple):
    """A header cell that names a column. `size` is that of the unit that it states, and NaN for an unknown one."""

    place: int
    column: Column
    size: float | None


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.translate(_FOLD).lower())


def unit_size(text: str, column: Column) -> float | None:
    """None where the text states no unit, and NaN where it states an unknown one."""
    unit = _DATUM.sub("", plain(text)) if column.unit == "m" else plain(text)
    units = UNITS.get(column.unit, {})
    return units.get(unit, units.get(unit.removeprefix("in"), math.nan)) if unit else None


def is_aside(name: str, others: Sequence[str]) -> bool:
    """True for a column that nobody expects to be read. `others` are such names in this kind of table."""
    names = {plain(name), plain(re.split(r"[(\[/]", name)[0])}
    return any(_ASIDE.fullmatch(each) or each in map(plain, others) for each in names)


@functools.cache
def _spellings(columns: tuple[Column, ...]) -> dict[str, tuple[Column, bool]]:
    guesses = {plain(name): (column, True) for column in columns for name in column.guesses}
    return guesses | {plain(name): (column, False) for column in columns for name in (column.name, *column.aliases)}


def _meaning(cell: str, spellings: dict[str, tuple[Column, bool]]) -> tuple[int, Column, float | None] | None:
    """How far-fetched the reading is (0 for a known name and unit), the column, and its unit."""
    text = plain(cell)
    for end in range(min(len(text), 24), 0, -1):
        if text[:end] in spellings:
            column, is_guess = spellings[text[:end]]
            size = unit_size(text[end:], column)
            if size is None or not math.isnan(size):
                return int(is_guess or bool(_DATUM.search(text[end:]))), column, size
    if (parts := _BRACKETED.match(cell)) and plain(parts[1]) in spellings:
        column = spellings[plain(parts[1])][0]
        return 2, column, math.nan if column.unit else None
    return None


def match_names(names: Sequence[str], columns: Sequence[Column]) -> list[Match]:
    """The cells that name columns. A column comes twice only where two cells name it equally well."""
    spellings = _spellings(tuple(columns))
    found = {place: meaning for place, cell in enumerate(names) if cell and (meaning := _meaning(cell, spellings))}
    if not any(
        plain(names[place]).startswith("e") and column.name[1:] == "x" for place, (_, column, _) in found.items()
    ):
        found = {place: each for place, each in found.items() if plain(names[place]) != "n"}  # a count, not a northing
    best: dict[Column, int] = {}
    for doubt, column, _ in found.values():
        best[column] = min(doubt, best.get(column, doubt))
    return [Match(place, column, size) for place, (doubt, column, size) in found.items() if doubt == best[column]]


def unknown_unit(text: str, column: Column) -> str:
    usual = {"s": "s or ms", "m": "m, km or ft", "m/s": "m/s, km/s or ft/s", "s/m": "us/m or us/ft"}
    return f"{text[:60]!r} is no known unit of {column.name}; use {usual.get(column.unit, 'g/cm3 or kg/m3')}"
