"""pyGIMLi's traveltime files: a list of points, then each measurement's shot point, geophone point and time."""

import re
from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats import cells
from su_py.formats.table import Table
from su_py.formats.text import read_lines


def sgt_text(sources: Array, receivers: Array, times: Array) -> str:
    """From (picks, 3) arrays of x, y and elevation. A line along x is written as x and elevation."""
    points, index = np.unique(np.round(np.concatenate([sources, receivers]), 4) + 0.0, axis=0, return_inverse=True)
    names = "x y z" if len(points) and np.ptp(points[:, 1]) else "x y"
    lines = [f"{len(points)} # shot/geophone points", f"#{names}"]
    lines += [" ".join(f"{value:.12g}" for value in point) for point in points[:, :: 1 if "z" in names else 2]]
    lines += [f"{len(times)} # measurements", "#s g t"]
    lines += [f"{s} {g} {time:.7f}" for s, g, time in zip(*(index.reshape(2, -1) + 1), times, strict=True)]
    return "\n".join(lines) + "\n"


def read_sgt(path: str) -> Table:
    """As a table of sx, gx and time, and of depth or sy and gy where x does not tell the points apart."""
    lines = ((number, line.strip()) for number, line in enumerate(read_lines(path), 1) if line.strip())
    points = _section(path, lines, "points", ("x", "y", "z"), "x")
    data = _section(path, lines, "measurements", ("s", "g", "t"), "sgt")
    ends = []
    for name in "sg":
        number = data.columns[name]
        if (wrong := (number < 1) | (number > len(points.lines)) | (number % 1 != 0)).any():
            row = int(np.argmax(wrong))
            raise data.error(row, f"there is no point {number[row]:g}; they count from 1 to {len(points.lines)}")
        ends.append(number.astype(int) - 1)
    shots, geophones = ends
    x, *others = points.columns.values()
    columns = {"sx": x[shots], "gx": x[geophones]}
    if others and any(len(np.unique(x[used])) < len(np.unique(used)) for used in ends):
        if len(others) == 2 and np.ptp(others[0]) > 0:
            columns |= {"sy": others[0][shots], "gy": others[0][geophones]}
        else:
            columns["depth"] = -others[-1][geophones]
    columns["time"] = np.where(data.columns.get("valid", 1) != 0, data.columns["t"], np.nan)
    return Table(path, columns, data.lines, set())


def _section(path: str, lines: Iterator[tuple[int, str]], what: str, usual: tuple[str, ...], needed: str) -> Table:
    """A count, perhaps a comment that names the columns, and that many rows."""
    count, names, numbers = None, list(usual), []
    rows: list[list[float]] = []
    for number, line in lines:
        body, _, comment = line.partition("#")
        row = body.split()
        if count is None and row:
            if len(row) > 1 or not re.fullmatch(r"0*[1-9][0-9]{0,8}", row[0]):
                raise DataError(f"{path}, line {number}: a .sgt file has the number of {what} here, 1 or more")
            count = int(row[0])
        elif not row:
            if count and not rows and set(needed) <= set(comment.lower().split()):
                names = comment.lower().split()
        else:
            width = len(rows[0]) if rows else len(row)
            if len(row) != width or not set(needed) <= set(names[:width]) or not all(map(cells.is_number, row)):
                raise DataError(f"{path}, line {number}: expected a number for each of {' '.join(names)}")
            try:
                rows.append([cells.to_float(cell, cells.decimal_marks(row), " ") for cell in row])
            except ValueError as error:
                raise DataError(f"{path}, line {number}: a value {error}") from None
            numbers.append(number)
            if len(rows) == count:
                return Table(path, dict(zip(names, np.array(rows).T, strict=False)), numbers, set())
    raise DataError(f"{path} ends after {len(rows)} of its {count or 'listed'} {what}")
