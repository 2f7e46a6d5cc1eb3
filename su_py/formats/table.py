"""The one reader of text tables: picks, geometry, layers, logs and wavelets."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats import cells
from su_py.formats.text import excerpt, read_lines

_FOOT = 0.3048
UNITS: dict[str, dict[str, float]] = {
    "s": {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "us": 1e-6},
    "m": {"m": 1, "metres": 1, "meters": 1, "cm": 0.01, "mm": 1e-3, "km": 1e3, "ft": _FOOT, "feet": _FOOT},
    "m/s": {"ms": 1, "mps": 1, "kms": 1e3, "fts": _FOOT},
    "s/m": {"sm": 1, "usm": 1e-6, "usft": 1e-6 / _FOOT, "usf": 1e-6 / _FOOT},
    "g/cm3": {"gcm3": 1, "gcc": 1, "kgm3": 1e-3},
}
# A spreadsheet's error, such as #DIV/0!, is a bad cell and no comment.
_NO_ERROR_CELL = r"(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|SPILL!|CALC!)"
_COMMENT = re.compile(rf"\s*(?:#|//|%|!)+{_NO_ERROR_CELL}")
_TRAILING_COMMENT = re.compile(rf'("[^"]*")|\s#{_NO_ERROR_CELL}.*')
_FOLD = str.maketrans({"\u0131": "i", "\u0130": "i", "\u00b5": "u", "\u03bc": "u", "\u00b3": "3"})
_LINES_ABOVE_DATA = 200


class Column(NamedTuple):
    """A column to look for. A header may name another `unit`, as in 'time (ms)'; values are converted."""

    name: str
    aliases: Sequence[str] = ()
    unit: str = ""
    required: bool = True
    whole: bool = False
    may_be_blank: bool = False


class Table(NamedTuple):
    """The columns found, as float64 (NaN for a blank), and each row's line in the file."""

    path: str
    columns: dict[str, Array]
    lines: list[int]
    units_stated: set[str]

    def error(self, row: int, cause: str) -> DataError:
        return DataError(f"{self.path}, line {self.lines[row]}: {cause}")


class _Layout(NamedTuple):
    delimiter: str
    first_row: int
    width: int
    places: dict[Column, tuple[int, float | None]]
    named: bool = False


class _Misfit(Exception):
    """A delimiter does not suit the file. The one that got furthest explains the failure."""

    def __init__(self, progress: float, line: int, cause: str) -> None:
        self.progress, self.line, self.cause = progress, line, cause


def read_table(
    path: str,
    columns: Sequence[Column],
    order: Sequence[str] | None = None,
    extra_columns: bool = False,
    content: bytes | None = None,
) -> Table:
    """Read the wanted columns, by name if the table has a header and otherwise by place.

    `order` names the columns of a table without a header ('-' skips one); by default they are
    `columns` in turn. Such a table may be wider than that only with `extra_columns`. A lone column is the one that
    is required. `content` is the file's, if it has been read already.
    """
    lines = [(number, line) for number, line in enumerate(read_lines(path, content), 1) if line.strip(' \t,;|"\u00a0')]
    by_place = [column.name for column in columns] if order is None else list(order)
    layouts, tables, misfits = [], [], []
    for delimiter in cells.DELIMITERS:
        try:
            layouts.append(_find_layout(lines, delimiter, columns, by_place, extra_columns))
        except _Misfit as misfit:
            misfits.append(misfit)
    # A line of names settles the delimiter, however else the rows could be read.
    named = [layout for layout in layouts if layout.named and layout.width > 1]
    for layout in named or layouts:
        try:
            tables.append(_read_rows(path, lines, layout))
        except _Misfit as misfit:
            misfits.append(misfit)
    if not tables:
        furthest = max(misfits, key=lambda misfit: misfit.progress)
        raise DataError(f"{path}{f', line {furthest.line}' if furthest.line else ''}: {furthest.cause}")
    best = max(tables, key=lambda table: (len(table.lines), len(table.columns) * bool(named)))
    for table in tables:
        if not named and len(table.lines) == len(best.lines) and not _same(table, best):
            raise best.error(0, "its commas could part columns or mark decimals; add a line of column names")
    return best


def _same(one: Table, other: Table) -> bool:
    return one.columns.keys() == other.columns.keys() and all(
        np.array_equal(values, other.columns[name], equal_nan=True) for name, values in one.columns.items()
    )


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.translate(_FOLD).lower())


def _match(cell: str, columns: Sequence[Column]) -> tuple[Column, float | None] | None:
    """The column that a header cell names, and the size of the unit that it states."""
    text = _plain(cell)
    spellings = [(column, _plain(name)) for column in columns for name in (column.name, *column.aliases)]
    for column, name in spellings:
        if text == name:
            return column, None
    for column, name in spellings:
        if text.startswith(name) and text[len(name) :] in UNITS.get(column.unit, {}):
            return column, UNITS[column.unit][text[len(name) :]]
    return None


def _row(line: str, delimiter: str) -> list[str]:
    row = cells.split(_TRAILING_COMMENT.sub(r"\1", line), delimiter)
    while row and not row[-1]:
        row.pop()
    return row


def _find_layout(
    lines: list[tuple[int, str]], delimiter: str, columns: Sequence[Column], order: list[str], extra_columns: bool
) -> _Layout:
    required = [column for column in columns if column.required]
    header: _Layout | None = None
    unknown: tuple[int, list[str]] | None = None
    for index, (number, line) in enumerate(lines[:_LINES_ABOVE_DATA]):
        comment = _COMMENT.match(line)
        row = _row(line[comment.end() :] if comment else line, delimiter)
        numbers = sum(cells.is_number(cell, delimiter) for cell in row)
        pieces = [piece for piece in re.split(r'[\s,;|"]+', line) if piece]
        # A first row with a typing slip must be an error, not be passed over as a title.
        mostly_numbers = 2 * sum(map(cells.is_number, pieces)) >= len(pieces) and re.match(r"[-+.\d]", pieces[0])
        if not comment and ((header and numbers) or mostly_numbers or 2 * numbers > len(row)):
            if header:
                return header._replace(first_row=index)
            if unknown and len(unknown[1]) >= len(row) and (len(row) > 1 or _match(unknown[1][0], columns)):
                raise _header_misfit(*unknown, columns)
            return _layout_by_place(delimiter, index, number, row, columns, order, extra_columns)
        found = [(place, match) for place, cell in enumerate(row) if (match := _match(cell, columns))]
        places = {column: (place, unit) for place, (column, unit) in found}
        is_prose = comment and len(places) < len(found)
        if found and not numbers and not is_prose and all(column in places for column in required):
            if len(places) < len(found):
                raise _Misfit(
                    3, number, "two columns have the same meaning: " + ", ".join(row[place] for place, _ in found)
                )
            if not comment or not header:
                header = _Layout(delimiter, 0, len(row), places, named=True)
        elif header and not comment:
            header = _with_unit_row(header, row, number)
        elif not numbers and not is_prose and (not comment or len(found) > 1):
            unknown = (number, row)
    raise _Misfit(0, 0, "holds no rows of numbers")


def _header_misfit(number: int, names: list[str], columns: Sequence[Column]) -> _Misfit:
    present = [match[0] for name in names if (match := _match(name, columns))]
    missing = [column.name for column in columns if column.required and column not in present]
    wanted = f"no column named {', '.join(missing)}" if missing else "no known column"
    known = ", ".join(column.name for column in columns)
    return _Misfit(2, number, f"{wanted} among {excerpt(', '.join(names), 200)}; the known names are {known}")


def _with_unit_row(header: _Layout, row: list[str], number: int) -> _Layout:
    """Apply a line of units under the column names; a line of dashes changes nothing."""
    places = dict(header.places)
    for column, (place, _) in header.places.items():
        unit = _plain(row[place]) if place < len(row) else ""
        if unit in UNITS.get(column.unit, {}):
            places[column] = (place, UNITS[column.unit][unit])
        elif unit and column.unit:
            raise _Misfit(2, number, f"'{excerpt(row[place])}' is neither a number nor a unit of {column.name}")
    return header._replace(places=places)


def _layout_by_place(
    delimiter: str, index: int, number: int, row: list[str], columns: Sequence[Column], order: list[str], extra: bool
) -> _Layout:
    required = [column.name for column in columns if column.required]
    order = required if len(row) == len(required) == 1 else order
    places = {column: (order.index(column.name), None) for column in columns if column.name in order[: len(row)]}
    lacking = [column for column in columns if column.required and column not in places]
    if lacking or not places or (len(row) > len(order) and not extra):
        expected = f"{', '.join(order)} are expected in that order" if order else "their meaning is unknown"
        cause = f"has {len(row)} columns and no line of column names; {expected}"
        raise _Misfit(1 + min(len(row), 99) / 100, number, cause)
    return _Layout(delimiter, index, len(row), dict(places))


def _read_rows(path: str, lines: list[tuple[int, str]], layout: _Layout) -> Table:
    delimiter = layout.delimiter
    rows = [(number, _row(line, delimiter)) for number, line in lines[layout.first_row :] if not _COMMENT.match(line)]
    texts: dict[Column, list[str]] = {column: [] for column in layout.places}
    for done, (number, row) in enumerate(rows):
        progress = 3 + done + min(layout.width, 99) / 100
        # Between spaces an empty cell leaves no trace, so a short row could have lost any of its cells.
        last_blank = any(place == len(row) and column.may_be_blank for column, (place, _) in layout.places.items())
        if len(row) > layout.width or (delimiter == " " and len(row) < layout.width and not last_blank):
            raise _Misfit(progress, number, f"has {len(row)} columns where the table has {layout.width}")
        for column, (place, _) in layout.places.items():
            cell = row[place] if place < len(row) else ""
            if cell.lower() in cells.BLANKS and column.may_be_blank:
                cell = ""
            elif not cells.is_number(cell, delimiter):
                raise _Misfit(
                    progress, number, f"{column.name} " + (f"'{excerpt(cell)}' is not a number" if cell else "is empty")
                )
            texts[column].append(cell)
    marks = cells.decimal_marks(cell for column in texts.values() for cell in column)
    columns = {}
    for column, (_, unit) in layout.places.items():
        values = [_value(cell, column, marks, delimiter, row[0]) for cell, row in zip(texts[column], rows, strict=True)]
        columns[column.name] = np.array(values) * (unit or 1.0)
    stated = {column.name for column, (_, unit) in layout.places.items() if unit}
    return Table(path, columns, [number for number, _ in rows], stated)


def _value(cell: str, column: Column, marks: set[str], delimiter: str, line: int) -> float:
    try:
        value = cells.to_float(cell, marks, delimiter) if cell else math.nan
        if math.isinf(value):
            raise ValueError("is too large")
        if column.whole and cell and not value.is_integer():
            raise ValueError("is not a whole number")
    except ValueError as error:
        raise _Misfit(math.inf, line, f"{column.name} '{excerpt(cell)}' {error}") from None
    return value
