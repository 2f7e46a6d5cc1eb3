"""The one reader of text tables (picks, geometry, layers, logs and wavelets): finding how a table is laid out."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.errors import warn
from su_py.formats import cells
from su_py.formats.columns import Column, Match, match_names, unit_size, unknown_unit
from su_py.formats.numbers import is_number
from su_py.formats.rows import Layout, Misfit, RowReader, Table
from su_py.formats.text import Limit, Rows, Text, excerpt

_LINES_ABOVE_DATA = 200
_SUMMARY_ROWS = 4
_TOTAL = re.compile(r"(?i)(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|toplam)(?: thickness| depth)?(?: ?\(.*\))?\W*")
_MEAN = re.compile(r"(?i)(?:mean|average|avg|ortalama)\W*")
# How far a delimiter got, where it found a line of names that will not do.
_UNKNOWN_NAMES, _FAULTY_NAMES = 2, 3


class Kind(NamedTuple):
    """A kind of table. Its columns go by name if it has a header, and otherwise by place.

    `order` names the columns of a table without a header; by default they are `columns` in turn. Such a table may be
    wider than that only with `extra_columns`. A lone column is the one that is required. `aside` names the columns
    that are usual in such a table and of no use to us.
    """

    limit: Limit
    columns: Sequence[Column]
    order: Sequence[str] = ()
    extra_columns: bool = False
    aside: Sequence[str] = ()


def read_table(source: "str | Text", kind: Kind) -> Table:
    text = source if isinstance(source, Text) else Text(source, kind.limit)
    candidates, misfits = _candidates(Rows(text).peek(_LINES_ABOVE_DATA), kind)
    readings: list[tuple[Table, list[str]]] = []
    for layout in candidates:
        try:
            readings.append(_read_rows(text, layout, kind))
        except Misfit as misfit:
            misfits.append(misfit.with_traceback(None))  # which would keep the rows in memory
        if layout.names and layout.width > 1 and (readings or misfits[-1].progress == math.inf):
            break
    if not readings:
        raise max(misfits, key=lambda misfit: misfit.progress).error(text.path)
    best, warnings = max(readings, key=lambda reading: len(reading[0].lines))
    if any(len(table.lines) == len(best.lines) and not _same(table, best) for table, _ in readings):
        raise best.error(0, "its commas could part columns or mark decimals; add a line of column names")
    for message in warnings:
        warn(message)
    return best


def _candidates(top: list[tuple[int, str]], kind: Kind) -> tuple[list[Layout], list[Misfit]]:
    """The layouts that the top of a table allows, and why the other delimiters do not suit it."""
    layouts, misfits = [], []
    for delimiter in cells.DELIMITERS:
        try:
            layout = _find_layout(top, delimiter, kind)
        except Misfit as misfit:
            misfits.append(misfit)
            continue
        # A lone column has no delimiter to tell how its numbers are spelled.
        layout = layout._replace(delimiter="\t") if layout.width == 1 and delimiter in ";|" else layout
        layouts += [layout] * (layout not in layouts)
    # A line of names settles the delimiter, however else the rows could be read.
    if named := [layout for layout in layouts if layout.names and layout.width > 1]:
        most = max(len(layout.matches) for layout in named)
        return [layout for layout in named if len(layout.matches) == most], []
    worst = max((misfit.progress for misfit in misfits), default=0)
    if worst >= _UNKNOWN_NAMES:
        layouts = [layout for layout in layouts if worst < _FAULTY_NAMES and (layout.width > 1 or layout.names)]
    return layouts, misfits


def _same(one: Table, other: Table) -> bool:
    return one.columns.keys() == other.columns.keys() and all(
        np.array_equal(values, other.columns[name], equal_nan=True) for name, values in one.columns.items()
    )


def header_cells(line: str, delimiter: str, columns: Sequence[Column]) -> tuple[list[str], list[Match]]:
    """The names in a line, and the columns among them. A # may be part of a name, as in 'Shot #'."""
    if delimiter == " ":
        line = re.sub(r"(?<![ \t])[ \t]+(?=[(\[])", "", line)  # keeps 'time (ms)' together
        line = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda unit: unit[0].replace(" ", ""), line)
    rows = [cells.split(line, delimiter)]
    if "#" in line:
        whole = [cell for cell in rows[0] if cell != "#" or delimiter != " "]
        rows = [cells.without_comment(line, delimiter, ()), whole][:: 1 if delimiter == " " else -1]
    readings = [(row, match_names(row, columns)) for row in map(cells.tidy, rows)]
    return max(readings, key=lambda reading: 2 * len({match.column for match in reading[1]}) - len(reading[1]))


def named_layout(delimiter: str, number: int, names: list[str], matches: list[Match], above: int = 0) -> Layout:
    for place, column, size in matches:
        if len(twins := [names[match.place] for match in matches if match.column == column]) > 1:
            raise Misfit(
                _FAULTY_NAMES, number, f"two columns have the same meaning: {excerpt(', '.join(twins))}; rename one"
            )
        if size is not None and math.isnan(size):
            raise Misfit(_FAULTY_NAMES, number, unknown_unit(names[place], column).replace(" is no ", " has no "))
    return Layout(delimiter, len(names), matches, names, above)


def _find_layout(top: list[tuple[int, str]], delimiter: str, kind: Kind) -> Layout:
    required = {column for column in kind.columns if column.required}
    header: Layout | None = None
    in_comment = False
    faulty: tuple[int, Misfit] | None = None
    unknown: tuple[int, list[str]] | None = None
    for index, (number, line) in enumerate(top):
        comment = cells.COMMENT.match(line)
        body = line[comment.end() :] if comment else line
        wanted = [match.place for match in header.matches] if header else []
        row = cells.tidy(cells.without_comment(body, delimiter, wanted))
        numbers = sum(is_number(cell, delimiter) for cell in row)
        if not comment and ((header and numbers) or _is_data(line) or 2 * numbers > len(row)):
            if faulty and faulty[0] >= len(row) and (len(row) > 1 or numbers):
                raise faulty[1]
            # A comment that mentions a column is prose, unless its words go with the cells.
            if header and not (in_comment and _is_prose(header, len(row), kind)):
                return header
            if unknown and len(unknown[1]) >= len(row) and (len(row) > 1 or match_names(unknown[1][:1], kind.columns)):
                raise _header_misfit(*unknown, kind.columns)
            return _layout_by_place(delimiter, index, number, row, kind)
        if numbers:
            continue
        names, matches = header_cells(body, delimiter, kind.columns)
        found = {match.column for match in matches}
        is_prose = comment and len(found) < len(matches)
        is_under_names = header and not in_comment and len(found) < len(header.matches)
        if found and not is_prose and required <= found and not is_under_names:
            if not comment or not header or (in_comment and len(found) > len(header.matches)):
                try:
                    header, in_comment = named_layout(delimiter, number, names, matches, index + 1), bool(comment)
                    faulty = None
                except Misfit as misfit:  # it may yet prove to be a title, such as 'First break (line 3)'
                    faulty = (len(names), misfit)
        elif header and not comment:
            header = _with_unit_row(header, row, number)._replace(above=index + 1)
        elif not is_prose and (not comment or len(found) > 1):
            unknown = (number, names)
    raise Misfit(0, 0, "holds no rows of numbers")


def _is_prose(comment: Layout, width: int, kind: Kind) -> bool:
    """True where the comment cannot name the cells one by one, and mentions only what they are taken for anyway."""
    misses = (comment.delimiter == " " and comment.width > width) or comment.width == 1 < width
    return misses and all(match.column.name in _order(width, kind)[:width] for match in comment.matches)


def _order(width: int, kind: Kind) -> Sequence[str]:
    required = [column.name for column in kind.columns if column.required]
    return required if width == len(required) == 1 else kind.order or [column.name for column in kind.columns]


def _is_data(line: str) -> bool:
    """A first row with a typing slip or a long note must not be passed over as a title."""
    pieces = re.findall(r'[^\s,;|"]+', line)
    numbers = list(map(is_number, pieces))
    return bool(pieces and re.match(r"[-+.\d]", pieces[0])) and (2 * sum(numbers) >= len(pieces) or all(numbers[:3]))


def _header_misfit(number: int, names: list[str], columns: Sequence[Column]) -> Misfit:
    present = [match.column for match in match_names(names, columns)]
    missing = [column.name for column in columns if column.required and column not in present]
    wanted = f"no column named {', '.join(missing)}" if missing else "no known column"
    known = ", ".join(column.name for column in columns)
    return Misfit(
        _UNKNOWN_NAMES, number, f"{wanted} among {excerpt(', '.join(names), 200)}; the known names are {known}"
    )


def _with_unit_row(header: Layout, row: list[str], number: int) -> Layout:
    """Apply a line of units under the column names; a line of dashes changes nothing."""
    matches = []
    for place, column, stated in header.matches:
        size = unit_size(row[place], column) if place < len(row) and column.unit else None
        if size is not None and math.isnan(size):
            raise Misfit(
                _FAULTY_NAMES, number, unknown_unit(row[place], column).replace(" is no ", " is no number and no ")
            )
        matches.append(Match(place, column, size or stated))
    return header._replace(matches=matches)


def _layout_by_place(delimiter: str, index: int, number: int, row: list[str], kind: Kind) -> Layout:
    required = [column.name for column in kind.columns if column.required]
    order = _order(len(row), kind)
    present = order[: len(row)]
    matches = [Match(order.index(column.name), column, None) for column in kind.columns if column.name in present]
    if not matches or not set(required) <= set(present) or (len(row) > len(order) and not kind.extra_columns):
        cause = f"has {len(row)} columns and no line of column names; {', '.join(order)} are expected in that order"
        raise Misfit(1 + min(len(row), 99) / 100, number, cause)
    return Layout(delimiter, len(row), matches, above=index)


def _read_rows(text: Text, layout: Layout, kind: Kind) -> tuple[Table, list[str]]:
    rows, reader = Rows(text), RowReader(text.path, layout, kind.aside)
    rows.peek(layout.above)
    rows.take(layout.above)
    while (block := rows.take(leave=_SUMMARY_ROWS))[0]:
        reader.add(*block)
    last = rows.peek(_SUMMARY_ROWS)
    for index, (number, line) in reversed(list(enumerate(last))):
        if label := _summary_label([] if cells.COMMENT.match(line) else cells.tidy(reader.cells(line))):
            reader.warnings.append(
                f"{text.path}, line {number}: the row '{excerpt(label)}' sums up the others, so it is left out; "
                "delete it, or rename it if it should count"
            )
            del last[index]
    reader.add([number for number, _ in last], [line for _, line in last])
    table = reader.table(kind.columns)
    if not layout.names and layout.width > len(layout.matches):
        reader.warnings += _unnamed_columns(text, table, reader)
    return table, reader.warnings


def _summary_label(row: list[str]) -> str:
    label = next((cell for cell in row if cell and not is_number(cell)), "")
    return label if _TOTAL.fullmatch(label) or (_MEAN.fullmatch(label) and label == row[0]) else ""


def _unnamed_columns(text: Text, table: Table, reader: RowReader) -> list[str]:
    """A warning of numbers beyond the columns that go by place, unless they are the bounds of the last of those."""
    layout, names = reader.layout, list(table.columns)
    row = cells.tidy(reader.cells(Rows(text).peek(layout.above + 1)[-1][1]))[len(layout.matches) :]
    spare = [cell.replace(",", ".") for cell in row if is_number(cell, layout.delimiter)]
    are_plain = len(spare) == 2 and all(re.fullmatch(r"-?\d+\.?\d*", cell) for cell in spare)
    if not spare or (are_plain and float(spare[0]) <= table.columns[names[-1]][0] <= float(spare[1])):
        return []
    return [
        f"{text.path} has no line of column names, so its first columns are taken as {', '.join(names)}, "
        "and the others are not read; add the names"
    ]
