"""The cells of a text table: splitting lines, and reading numbers however they are spelled."""

import csv
import re
from collections.abc import Iterable

DELIMITERS = (";", "\t", "|", ",", " ")
BLANKS = frozenset(("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--"))

_GROUPING = "'\u2019\u00a0\u202f\u2009 "
_NUMBER = re.compile(rf"[+-]?(?:\d+(?:[.,{_GROUPING}]\d{{3}}(?!\d))*(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_PLAIN = str.maketrans("dD", "ee", _GROUPING)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"(?<![ \t])[ \t]+(?=[(\[])", "", line)  # keeps 'time (ms)' together
        cells = re.findall(r'"[^"]*"|[^ \t]+', line)
    elif '"' in line:
        cells = next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def is_number(cell: str, delimiter: str = ";") -> bool:
    # A space groups thousands only where a visible delimiter shows that it does not part two cells.
    return bool(_NUMBER.fullmatch(cell)) and (
        delimiter in ";|" or " " not in cell or cell.count(" ") == 1 == len(delimiter.strip())
    )


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell shows beyond doubt to be decimal."""
    marks = set()
    for cell in cells:
        mark = max(".,", key=cell.rfind)
        if mark in cell and not _THOUSANDS[mark].fullmatch(cell):
            marks.add(mark)
    return marks


def to_float(cell: str, marks: set[str], delimiter: str) -> float:
    """A cell that `is_number`. Raises ValueError where its one mark could be decimal or group thousands."""
    cell = cell.translate(_PLAIN)
    mark = max(".,", key=cell.rfind)
    other = "," if mark == "." else "."
    if cell.count(mark) > 1:
        if not _THOUSANDS[mark].fullmatch(cell):
            raise ValueError("is not a number")
        return float(cell.replace(mark, ""))
    if mark not in marks and _THOUSANDS[mark].fullmatch(cell):
        usual = mark == "." or delimiter == ";"
        if marks or not usual:
            raise ValueError(
                f"could have a decimal '{mark}' or a thousands '{mark}'; write it without grouping, and with a point"
            )
    return float(cell.replace(other, "").replace(mark, "."))
