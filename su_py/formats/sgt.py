"""pyGIMLi's traveltime files: a list of points, then each measurement's shot point, geophone point and time."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.columns import Column, Match
from su_py.formats.rows import Layout, Misfit, RowReader, Table
from su_py.formats.table import header_cells, named_layout
from su_py.formats.text import Rows, Text, excerpt

_POINTS = (Column("x", unit="m"), Column("y", unit="m", required=False), Column("z", unit="m", required=False))
# What any table of picks may say of each time.
NOTES = (
    Column("trigger", unit="s", required=False, may_be_blank=True, largest=10.0),
    Column("manual", required=False, may_be_blank=True),
    Column("error", ("err",), "s", required=False, may_be_blank=True, largest=10.0),
)
_MEASUREMENTS = (
    Column("s", ("shot", "source")),
    Column("g", ("geophone", "receiver")),
    Column("t", ("time", "tt", "traveltime"), "s"),
    Column("valid", required=False),
    *NOTES,
)
_MOST_COMMENTS = 200


def sgt_text(sources: Array, receivers: Array, values: Mapping[str, Array]) -> str:
    """From (picks, 3) arrays of x, y and elevation, and columns such as `t`.

    A line along x is written as x and elevation.
    """
    points, index = np.unique(np.round(np.concatenate([sources, receivers]), 4) + 0.0, axis=0, return_inverse=True)
    names = "x y z" if len(points) and np.ptp(points[:, 1]) else "x y"
    lines = [f"{len(points)} # shot/geophone points", f"#{names}"]
    lines += [" ".join(f"{value:.12g}" for value in point) for point in points[:, :: 1 if "z" in names else 2]]
    lines += [f"{len(sources)} # measurements", " ".join(["#s g", *values])]
    columns = [*(index.reshape(2, -1) + 1), *values.values()]
    forms = [".7f" if column.dtype.kind == "f" else "d" for column in columns]
    lines += [" ".join(map(format, row, forms)) for row in zip(*(each.tolist() for each in columns), strict=True)]
    return "\n".join(lines) + "\n"


def read_sgt(text: Text, with_heights: bool = False) -> Table:
    """As a table of sx, gx and time, and of depth or sy and gy where x does not tell the points apart.

    `with_heights` adds selev and gelev, for a table that must stand in for the headers.
    """
    rows = Rows(text)
    try:
        points = _section(rows, "points", _POINTS)
        data = _section(rows, "measurements", _MEASUREMENTS)
    except Misfit as misfit:
        raise misfit.error(text.path) from None
    # A count of points of topography may follow, which are of no use here.
    if len(_cells((following := _next_row(rows))[1])) > 1:
        raise DataError(
            f"{text.path}, line {following[0]}: is past the {len(data.lines)} measurements that the file counts; "
            "correct the count"
        )
    ends = []
    for name in "sg":
        number = data.columns[name]
        if (wrong := (number < 1) | (number > len(points.lines)) | (number % 1 != 0)).any():
            row = int(np.argmax(wrong))
            raise data.error(row, f"there is no point {number[row]:g}; they count from 1 to {len(points.lines)}")
        ends.append(number.astype(int) - 1)
    shots, geophones = ends
    x, *others = (points.columns[name] for name in "xyz" if name in points.columns)
    columns = {"sx": x[shots], "gx": x[geophones]}
    if others and any(len(np.unique(x[used])) < len(np.unique(used)) for used in ends):
        if len(others) == 2 and np.ptp(others[0]) > 0:
            columns |= {"sy": others[0][shots], "gy": others[0][geophones]}
        else:
            columns["depth"] = -others[-1][geophones]
    if with_heights and others:
        # pyGIMLi keeps a profile's heights in y, and may write a z of 0 after it.
        on_map = len(others) == 2 and bool(others[1].any())
        columns = {"sx": x[shots], "gx": x[geophones]} | (
            {"sy": others[0][shots], "gy": others[0][geophones]} if on_map else {}
        )
        columns |= {"selev": others[on_map][shots], "gelev": others[on_map][geophones]}
    columns["time"] = np.where(data.columns.get("valid", 1) != 0, data.columns["t"], np.nan)
    columns |= {note.name: data.columns[note.name] for note in NOTES if note.name in data.columns}
    return Table(text.path, columns, data.lines, {"time" if name == "t" else name for name in data.units_stated})


def _cells(line: str) -> list[str]:
    return line.partition("#")[0].split()


def _next_row(rows: Rows, comments: list[tuple[int, str]] | None = None) -> tuple[int, str]:
    """Move up to the next line that is no comment, and return it with its number; at the file's end, 0."""
    while ahead := rows.peek(_MOST_COMMENTS):
        passed = next((index for index, (_, line) in enumerate(ahead) if _cells(line)), len(ahead))
        rows.take(passed)
        if comments is not None and len(comments) < _MOST_COMMENTS:
            comments += [(number, line.partition("#")[2]) for number, line in ahead[:passed]]
        if passed < len(ahead):
            return ahead[passed]
    return 0, ""


def _section(rows: Rows, what: str, columns: Sequence[Column]) -> Table:
    """A count, perhaps a comment that names the columns, and that many rows."""
    number, line = _next_row(rows)
    if not re.fullmatch(r"0{0,9}[1-9][0-9]{0,8}", " ".join(_cells(line))):
        where = "here" if number else "next, but this one ends"
        raise Misfit(0, number, f"a .sgt file has the number of {what}, 1 or more, {where}")
    count, comments = int(_cells(line)[0]), list[tuple[int, str]]()
    rows.take(1)
    number, line = _next_row(rows, comments)
    if not number:
        raise Misfit(0, 0, f"ends before its {count} {what}")
    layout = _layout(number, len(_cells(line)), comments, columns)
    reader = RowReader(rows.path, layout, decimal=".")
    while reader.count < count:
        _next_row(rows)
        numbers, lines = rows.take(count - reader.count)
        if not lines:
            raise Misfit(0, 0, f"ends after {reader.count} of its {count} {what}")
        filled = [
            (number, row)
            for number, line in zip(numbers, lines, strict=True)
            if (row := line.partition("#")[0].strip())
        ]
        reader.add([number for number, _ in filled], [row for _, row in filled])
    table = reader.table(columns)
    if not layout.names and layout.width > len(layout.matches):
        warn(f"{rows.path}, line {number}: only the first 3 columns are read; name them all in a comment above")
    for message in reader.warnings:
        warn(message)
    return table


def _layout(number: int, width: int, comments: list[tuple[int, str]], columns: Sequence[Column]) -> Layout:
    required = {column for column in columns if column.required}
    needed = " ".join(column.name for column in columns if column.required)
    for place, comment in reversed(comments):
        names, matches = header_cells(re.sub("[,;]", " ", comment), " ", columns)
        matches = [match for match in matches if match.place < width]
        if required <= {match.column for match in matches} and (len(names) <= width or len(matches) > 1):
            return named_layout(" ", place, (names + [""] * width)[:width], matches)
        if matches and len(names) == width:
            raise Misfit(0, place, f"the columns {excerpt(' '.join(names))} must include {needed}")
    if width < len(required):
        raise Misfit(0, number, f"expected a number for each of {needed}")
    return Layout(" ", width, [Match(place, column, None) for place, column in enumerate(columns[: min(width, 3)])])
