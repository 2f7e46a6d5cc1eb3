"""The rows of a table whose layout is known, read a block at a time. What is not read is named."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, listed
from su_py.formats import cells
from su_py.formats.columns import Column, Match, is_aside
from su_py.formats.numbers import BadCell, Numbers, Spelling, is_number, trimmed
from su_py.formats.text import excerpt

_STARTS_AS_NUMBER = re.compile(r"""^[ \t"']*[-+.,]?\d""", re.MULTILINE)


class Table(NamedTuple):
    """The columns found, as float64 (NaN for a blank), and each row's line in the file."""

    path: str
    columns: dict[str, Array]
    lines: Array
    units_stated: set[str]

    def error(self, row: int, cause: str) -> DataError:
        return DataError(f"{self.path}, line {self.lines[row]}: {cause}")


class Layout(NamedTuple):
    """`names` are the header's cells, if there is a header. `above` rows precede the table's own."""

    delimiter: str
    width: int
    matches: list[Match]
    names: Sequence[str] = ()
    above: int = 0


class Misfit(Exception):
    """A layout does not suit the file. The one that got furthest explains the failure."""

    def __init__(self, progress: float, line: int, cause: str) -> None:
        self.progress, self.line, self.cause = progress, line, cause

    def error(self, path: str) -> DataError:
        return DataError(f"{path}{f', line {self.line}' if self.line else ''}: {self.cause}")


class RowReader:
    """`aside` names the columns that this kind of table may have unread. `decimal` is a mark known to be so."""

    def __init__(self, path: str, layout: Layout, aside: Sequence[str] = (), decimal: str = "") -> None:
        self.path, self.layout, self.count = path, layout, 0
        self.warnings: list[str] = []
        spelling = Spelling(layout.delimiter, decimal)
        self._numbers = {match.place: Numbers(spelling) for match in layout.matches}
        self._lines = bytearray()
        self._unknown = [
            place for place, name in enumerate(layout.names) if place not in self._numbers and not is_aside(name, aside)
        ]
        self._unknown += [place for place, name in enumerate(layout.names) if place and not name]
        self._unread: set[int] = set()
        self._like_rows: list[int] = []

    def add(self, numbers: Sequence[int], lines: Sequence[str]) -> None:
        text = "\n".join(lines)
        if any(sign in text for sign in cells.COMMENT_SIGNS):
            kept = [not self._is_comment(number, line) for number, line in zip(numbers, lines, strict=True)]
            numbers, lines = list(itertools.compress(numbers, kept)), list(itertools.compress(lines, kept))
        if not lines:
            return
        self._lines += np.array(numbers, np.int32).tobytes()
        columns = self._columns(lines, is_plain='"' not in text and "#" not in text and text.isascii())
        faults = []
        for place, column, _ in self.layout.matches:
            try:
                self._numbers[place].add(columns[place])
            except BadCell as bad:
                faults.append(self._misfit(bad.row, f"{column.name} {bad.cause}"))
        if faults:
            raise min(faults, key=lambda fault: fault.line)
        self._unread.update(place for place in self._unknown if _STARTS_AS_NUMBER.search("\n".join(columns[place])))
        self.count += len(lines)

    def _columns(self, lines: Sequence[str], is_plain: bool) -> Sequence[Sequence[str]]:
        delimiter, width = self.layout.delimiter, self.layout.width
        if is_plain:
            # All rows at once. Each ends in a cell of its own, which shows whether all are as wide as the table.
            joined = f"{delimiter}#{delimiter}".join([*lines, ""])
            flat = joined.split() if delimiter == " " else joined.split(delimiter)
            if flat[width :: width + 1] == ["#"] * len(lines):
                return [flat[place : len(lines) * (width + 1) : width + 1] for place in range(width)]
        rows = [self.cells(line) if "#" in line else cells.split(line, delimiter) for line in lines]
        fitted = (row if len(row) == width else self._fitted(row, at) for at, row in enumerate(rows, self.count))
        return list(zip(*fitted, strict=True))

    def cells(self, line: str) -> list[str]:
        return cells.without_comment(line, self.layout.delimiter, self._numbers.keys())

    def _is_comment(self, number: int, line: str) -> bool:
        if not (sign := cells.COMMENT.match(line)):
            return False
        # Under a first column of names, '#2 sand,400,1800' may be a row that is meant to count.
        if 0 not in self._numbers and line[sign.end() : sign.end() + 1].strip():
            row = cells.tidy(cells.split(line, self.layout.delimiter))
            filled = [row[place] for place in self._numbers if place < len(row) and row[place]]
            if filled and all(map(is_number, filled)):
                self._like_rows.append(number)
        return True

    def _fitted(self, row: list[str], index: int) -> list[str]:
        """A row of another width than the table's, where no cell can have been mistaken for another."""
        width, filled = self.layout.width, cells.tidy(row)
        fits = len(filled) <= width
        if len(row) < width and self.layout.delimiter == " ":
            # Between spaces an empty cell leaves no trace, so a short row could have lost any of its cells.
            fits = any(place == len(row) and column.may_be_blank for place, column, _ in self.layout.matches)
        if len(row) <= max(self._numbers) and filled and len(filled) - 1 not in self._numbers:
            fits = fits and not is_number(filled[-1])
        if not fits:
            remedy = "; write nan in an empty cell" * (len(filled) < width and self.layout.delimiter == " ")
            raise self._misfit(index, f"has {len(filled)} columns where the table has {width}{remedy}")
        return filled + [""] * (width - len(filled))

    def _misfit(self, row: int, cause: str, final: bool = False) -> Misfit:
        progress = math.inf if final else 3 + row + min(self.layout.width, 99) / 100
        return Misfit(progress, int(np.frombuffer(self._lines, np.int32)[row]), cause)

    def table(self, known: Sequence[Column]) -> Table:
        """An optional column that is empty throughout counts as absent."""
        if not self.count:
            raise Misfit(0, 0, "holds no rows of numbers")
        columns = {}
        for place, column, size in self.layout.matches:
            try:
                values = self._numbers[place].settle(column.largest / (size or 1))
            except BadCell as bad:
                raise self._misfit(bad.row, f"{column.name} {bad.cause}", final=True) from None
            if column.required or not np.isnan(values).all():
                columns[column.name] = self._checked(values, column, size or 1)
        self._name_what_is_unread(known)
        stated = {column.name for _, column, size in self.layout.matches if size and column.name in columns}
        return Table(self.path, columns, np.frombuffer(self._lines, np.int32), stated)

    def _checked(self, values: Array, column: Column, size: float) -> Array:
        if not column.may_be_blank and (blank := np.isnan(values)).any():
            remedy = "" if column.required else "; fill the column in every row, or in none"
            raise self._misfit(int(np.argmax(blank)), f"{column.name} is empty{remedy}")
        # Nothing that we measure is so large, and sums and squares of what is smaller stay finite.
        faults = {"is too large": np.abs(values) > 1e30, "is not a whole number": column.whole & (values % 1 > 0)}
        for cause, wrong in faults.items():
            if wrong.any():
                row = int(np.argmax(wrong))
                raise self._misfit(row, f"{column.name} '{values[row]:.12g}' {cause}", final=True)
        values *= size
        return values

    def _name_what_is_unread(self, known: Sequence[Column]) -> None:
        if self._unread:
            names = [
                excerpt(trimmed(self.layout.names[place])) or f"number {place + 1}" for place in sorted(self._unread)
            ]
            self.warnings.append(
                f"{self.path}: the column{'s' * (len(names) > 1)} {listed(names)} {'are' if names[1:] else 'is'} not "
                f"read; the known names are {', '.join(column.name for column in known)}, and 'note' for one to ignore"
            )
        if self._like_rows:
            self.warnings.append(
                f"{self.path}, line {listed(self._like_rows)}: looks like a row, but is left out as a comment; "
                "quote its first cell to keep it, or put a space after the comment's sign"
            )
