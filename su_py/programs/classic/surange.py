import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Key, Param
from su_py.cli.program import Program
from su_py.programs.classic.words import word_format
from su_py.traces.geometry import SCALED_BY, apply_scalar
from su_py.traces.header import KEYS

# Title, then the unit of an interval, that of the line, and how many of the first make the second.
_DIMENSIONS = {1: ("\n2D line: ", "ft", "miles", 5280), 2: ("ddim line: ", "m", "km", 1000)}
_COMPASS = {"North": (1, 1), "South": (1, -1), "East": (0, 1), "West": (0, -1)}


class WordRanges:
    def __init__(self, keys: list[str]) -> None:
        self._keys = keys
        self._found: dict[str, tuple[float, float, float, float]] = {}

    def add(self, headers: Array) -> None:
        for key in self._keys:
            values = headers[key]
            least, most, first, _ = self._found.get(key, (values[0],) * 4)
            self._found[key] = (
                np.fmin.reduce(values, initial=least),
                np.fmax.reduce(values, initial=most),
                first,
                values[-1],
            )

    def text(self) -> str:
        lines = []
        for key, found in self._found.items():
            least, most, first, last = (word_format(key) % value for value in found)
            if found[0] or found[1]:
                lines.append(
                    f"{key:<8} {least}" + (f" {most} ({first} - {last})" if found[0] < found[1] else "") + "\n"
                )
        return "".join(lines)


class Limits:
    """The first point to lie furthest in each direction."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._points: dict[str, Array] = {}

    def add(self, points: Array) -> None:
        for direction, (axis, sign) in _COMPASS.items():
            best = points[np.argmax(sign * points[:, axis])]
            if direction not in self._points or sign * best[axis] > sign * self._points[direction][axis]:
                self._points[direction] = best

    def text(self) -> str:
        if not any(point.any() for point in self._points.values()):
            return ""
        points = " ".join(f"{direction}({x:g},{y:g})" for direction, (x, y) in self._points.items())
        return f"\n{self._name} coordinate limits:\n\t{points}\n"


class MidpointSteps:
    def __init__(self) -> None:
        self._last: Array = np.empty((0, 2))
        self._least, self._most, self._total = np.inf, 0.0, 0.0

    def add(self, points: Array) -> None:
        steps = np.hypot(*np.diff(np.concatenate([self._last, points]), axis=0).T)
        self._last = points[-1:]
        self._least, self._most = steps.min(initial=self._least), steps.max(initial=self._most)
        self._total += steps.sum()

    def text(self, dim: int, count: int) -> str:
        title, unit, long_unit, ratio = _DIMENSIONS[dim]
        mean = self._total / max(count - 1, 1)
        return (
            f"{title}\nMin CMP interval = {min(self._least, self._most):g} {unit}\n"
            f"Max CMP interval = {self._most:g} {unit}\n"
            f"Line length = {mean * count / ratio:g} {long_unit} (using avg CMP interval of {mean:g} {unit})\n"
        )


def run(job: Job) -> None:
    args = job.args
    job.block_bytes *= 8  # there is much to do for each block, and little for each trace
    ranges = WordRanges([key for key in KEYS if args.key is None or key in args.key])
    limits = [] if args.key else [Limits("Shot"), Limits("Receiver"), Limits("Midpoint")]
    steps, count = MidpointSteps(), 0
    try:
        for block in job.blocks():
            headers = block.headers
            places = np.column_stack([apply_scalar(headers[key], headers["scalco"]) for key in SCALED_BY["scalco"]])
            shots, receivers = places[:, :2], places[:, 2:]
            midpoints = (shots + receivers) / 2
            ranges.add(headers)
            steps.add(midpoints)
            for each, points in zip(limits, (shots, receivers, midpoints), strict=False):
                each.add(points)
            count += len(block)
    finally:  # a run that is interrupted, or whose input is cut, tells what it has seen
        if count:
            line = steps.text(args.dim, count) if args.dim else ""
            job.print("".join([f"{count} traces:\n", ranges.text(), *(each.text() for each in limits), line]))


PROGRAM = Program(
    name="surange",
    group="SU's namesakes",
    summary="print the range of each header word that is not zero",
    details="""
        Prints the number of traces; then each word's least and greatest value, with the first and last in brackets;
        then, without key=, the furthest shot, receiver and midpoint in each direction. If it is interrupted, it
        prints what it has seen so far.
    """,
    params=[
        Param("key", Key, "the header words to look at", count=ANY_COUNT, unset="all"),
        Param(
            "dim", int, "also print midpoint intervals and line length: 1 in feet, 2 in metres", 0, choices=(0, 1, 2)
        ),
    ],
    works="stream",
    computes=False,
    output="other",
    example="supy suplane | supy surange",
    reads="all",
    run=run,
)
