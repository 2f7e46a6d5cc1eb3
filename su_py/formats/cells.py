"""The cells of one line of a text table, and its comments."""

import csv
import re
from collections.abc import Collection

from su_py.formats.numbers import is_number, trimmed

DELIMITERS = (";", "\t", "|", ",", " ")

# A spreadsheet's error, such as #DIV/0!, is a bad cell and no comment.
_NO_ERROR_CELL = r"(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|SPILL!|CALC!)"
COMMENT_SIGNS = ("#", "//", "%", "!", "```")
COMMENT = re.compile(rf"\s*(?:{'|'.join(COMMENT_SIGNS)})+{_NO_ERROR_CELL}")
_HASH = re.compile(rf"(?<!\S)#{_NO_ERROR_CELL}")
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"[^"]*"|[^ \t]+')
_HIDDEN_HASH = "\x01"  # which no text file holds


def split(line: str, delimiter: str) -> list[str]:
    """The cells, still to be `trimmed`."""
    if delimiter == " ":
        return line.split() if '"' not in line and line.isascii() else _SPACED_CELL.findall(line)
    if '"' in line:
        # A quote that is never closed would swallow the cells after it, and so the end of this line.
        row = next(csv.reader([line + delimiter], delimiter=delimiter, skipinitialspace=True))
        if not row.pop():
            return row
    return line.split(delimiter)


def without_comment(line: str, delimiter: str, wanted: Collection[int]) -> list[str]:
    """The cells before any comment. A # is text where it is quoted, or where cells at `wanted` places follow it."""
    row = split(_QUOTED.sub(lambda quoted: quoted[0].replace("#", _HIDDEN_HASH), line), delimiter)
    last = max(wanted, default=-1)
    for place, cell in enumerate(row):
        if "#" not in cell or not (sign := _HASH.search(cell)):
            continue
        if place <= last:
            # Between spaces a comment is a cell of its own, and belongs to the one before.
            owner = (
                place - 1 if delimiter == " " and place in wanted and any(map(is_number, row[place + 1 :])) else place
            )
            later = (trimmed(row[each]) for each in wanted if place < each < len(row))
            is_value = delimiter != " " and not sign.start() and cell[1:2].strip()  # such as #12
            if owner not in wanted or is_value or (delimiter != " " and any(map(is_number, later))):
                continue
        row[place:] = [cell[: sign.start()]] * bool(sign.start())
        break
    return [cell.replace(_HIDDEN_HASH, "#") for cell in row]


def tidy(row: list[str]) -> list[str]:
    """Trimmed, and without the empty cells at its end."""
    row = [trimmed(cell) for cell in row]
    while row and not row[-1]:
        row.pop()
    return row
