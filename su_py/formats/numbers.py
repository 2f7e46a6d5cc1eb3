"""Numbers however they are spelled, and the one doubt about them: whether 1.200 is one and a fifth."""

import re
from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array

BLANKS = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--"))

_GROUPING = "'\u2019\u00a0\u202f\u2009 "
_NUMBER = re.compile(rf"[+-]?(?:\d+(?:[.,{_GROUPING}]\d{{3}}(?!\d))*(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_PLAIN = str.maketrans("dD", "ee", _GROUPING)
_OTHER = {".": ",", ",": "."}
_USUAL = {mark: f"0123456789{mark}eE+- \n".encode() for mark in ".,"}


class BadCell(Exception):
    def __init__(self, row: int, cause: str) -> None:
        self.row, self.cause = row, cause


def trimmed(cell: str) -> str:
    return cell.strip().strip("\"'").strip()


def is_number(cell: str, delimiter: str = ";") -> bool:
    # A space groups thousands only where a visible delimiter shows that it does not part two cells.
    return bool(_NUMBER.fullmatch(cell)) and (
        delimiter in ";|" or " " not in cell or cell.count(" ") == 1 == len(delimiter.strip())
    )


class Spelling:
    """What the cells of one table have shown beyond doubt: which marks are decimal, and which group thousands."""

    def __init__(self, delimiter: str, decimal: str = "") -> None:
        self.delimiter, self.decimal, self.grouping = delimiter, set(decimal), set[str]()


class Numbers:
    """The values of one column, NaN for a blank. A cell such as 1.200 counts as decimal until `settle`."""

    def __init__(self, spelling: Spelling) -> None:
        self._spelling, self._count = spelling, 0
        # Grown in place, because joining the parts of a large table would hold it twice.
        self._values = bytearray()
        self._doubtful = {mark: bytearray() for mark in ".,"}
        self._largest_bare = 0.0

    def add(self, cells: Sequence[str]) -> None:
        """Read more cells. The row of a `BadCell` counts from the column's top."""
        values = self._all_at_once(cells)
        if values is None:
            values = np.array([self._one(row, trimmed(cell)) for row, cell in enumerate(cells, self._count)], float)
        if np.isinf(values).any():
            row = int(np.argmax(np.isinf(values)))
            raise BadCell(self._count + row, f"'{trimmed(cells[row])[:20]}' is too large")
        self._values += values.tobytes()
        self._count += len(cells)

    def _all_at_once(self, cells: Sequence[str]) -> "Array | None":
        """For plain numbers about which there is no doubt."""
        text = "\n".join(cells)
        mark = "," if "," in text else "."
        if text.replace("nan", "").encode().translate(None, _USUAL[mark]):
            return None
        if mark in text and mark not in self._spelling.decimal:
            return None
        cells = text.replace(",", ".").split("\n") if mark == "," else cells
        try:
            values = np.fromiter(map(float, [cell or "nan" for cell in cells] if "" in cells else cells), float)
        except ValueError:
            return None
        if mark not in text:
            self._largest_bare = float(np.fmax.reduce(np.abs(values), initial=self._largest_bare))
        return values

    def _one(self, row: int, cell: str) -> float:
        if cell.lower() in BLANKS:
            return np.nan
        spelling, plain = self._spelling, cell.translate(_PLAIN)
        mark = "," if plain.rfind(",") > plain.rfind(".") else "."
        grouped = _THOUSANDS[mark].fullmatch(plain)
        if not is_number(cell, spelling.delimiter) or (plain.count(mark) > 1 and not grouped):
            raise BadCell(row, f"{cell[:60]!r} is not a number")
        if plain.count(mark) > 1:
            spelling.grouping.add(mark)
            return float(plain.replace(mark, ""))
        value = float(plain.replace(_OTHER[mark], "").replace(mark, "."))
        if grouped:
            self._doubtful[mark] += row.to_bytes(4, "little")
        elif mark in plain:
            spelling.decimal.add(mark)
            spelling.grouping.update(_OTHER[mark] * (_OTHER[mark] in plain))
        else:
            self._largest_bare = max(self._largest_bare, abs(value))
        return value

    def settle(self, largest: float) -> Array:
        """All the values, once the whole table is read. No value that makes sense is over `largest`."""
        values, spelling = np.frombuffer(self._values), self._spelling
        for mark, marked in self._doubtful.items():
            rows = np.frombuffer(marked, "<u4")
            if not len(rows) or mark in spelling.decimal:
                continue
            if mark in spelling.grouping:
                values[rows] = np.rint(1000 * values[rows])
            elif 1000 * np.abs(values[rows]).max() <= largest and self._may_group(mark, np.abs(values[rows])):
                cell = f"{values[rows[0]]:.3f}".replace(".", mark)
                raise BadCell(
                    int(rows[0]),
                    f"'{cell}' could have a decimal '{mark}' or a thousands '{mark}'; "
                    f"write it as {1000 * values[rows[0]]:.0f} or as {cell}0",
                )
        return values

    def _may_group(self, mark: str, sizes: Array) -> bool:
        delimiter, bare = self._spelling.delimiter, self._largest_bare
        if _OTHER[mark] in self._spelling.decimal:
            return True
        if bare >= 1000:  # this column does not group its thousands
            return mark == "," and delimiter != ";"
        if mark == "," or delimiter == ";":
            return True
        # Here a point is usually decimal. But no format writes 995 and then 1.000, and few columns fall so far.
        padded, falls = bool(bare and (np.rint(1000 * sizes) % 10 == 0).any()), bool(bare >= 10 * sizes.min())
        return padded and falls if delimiter == "," else padded or falls
