"""The running ranges of header words and of positions, as SU's surange prints them."""

import numpy as np

from su_py.arrays import Array
from su_py.traces.words import word_format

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
            least, most = np.fmin.reduce(values, initial=least), np.fmax.reduce(values, initial=most)
            self._found[key] = least, most, first, values[-1]

    def text(self) -> str:
        lines = []
        for key, found in self._found.items():
            least, most, first, last = (word_format(key) % value for value in found)
            if found[0] or found[1]:
                rest = f" {most} ({first} - {last})" if found[0] < found[1] else ""
                lines.append(f"{key:<8} {least}{rest}\n")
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
