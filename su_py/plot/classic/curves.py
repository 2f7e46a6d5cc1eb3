"""Curves: a graph's, and those drawn over a section."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.float_text import floats_in
from su_py.plot.classic.colours import colour
from su_py.plot.classic.frame import Frame
from su_py.traces.io import opened
from su_py.traces.source import Source

Curve = tuple[Array, Array]
_MARKS, _FIRST_SOLID = "+*x^so^so", 6


def nth(values: Sequence[Any], number: int) -> Any:
    """The last of a list stands for all that follow."""
    return values[min(number, len(values) - 1)]


def read_curves(source: Source, args: SimpleNamespace) -> list[Curve]:
    curves = []
    for number in range(args.nplot or len(args.n)):
        n, d1, f1, d2, f2, pairs = (nth(getattr(args, key), number) for key in ("n", "d1", "f1", "d2", "f2", "pairs"))
        wanted = n * ((not d1) + (not d2))
        raw = source.read(4 * wanted)
        if len(raw) < 4 * wanted:
            raise DataError(f"curve {number + 1} needs {wanted} binary floats, and {len(raw) // 4} are left; check n=")
        values, steps = np.frombuffer(raw, np.float32), np.arange(n)
        if d1 or d2:
            curves.append((f1 + d1 * steps if d1 else values, f2 + d2 * steps if d2 else values))
        else:
            curves.append((values[::2], values[1::2]) if pairs else (values[:n], values[n:]))
    return curves


def draw_graph(frame: Frame, curves: Sequence[Curve], args: SimpleNamespace) -> None:
    for number, curve in list(enumerate(curves))[:: -1 if args.reverse else 1]:
        ink = f"C{number % 10}" if len(curves) > 1 else "black"
        ink = str(np.clip(nth(args.linegray, number), 0, 1)) if args.linegray else ink
        ink = colour(nth(args.linecolor, number), ink) if args.linecolor else ink
        mark = (nth(args.mark, number) if args.mark else number) % len(_MARKS)
        width, size, on, off = (
            nth(getattr(args, key), number) for key in ("linewidth", "marksize", "lineon", "lineoff")
        )
        frame.axes.plot(
            *frame.across_and_up(*curve),
            color=ink,
            linewidth=width,
            linestyle="none" if not width else (0, (on / width, off / width)) if off else "solid",
            marker=_MARKS[mark] if size else "",
            markersize=size,
            markerfacecolor=ink if mark >= _FIRST_SOLID else "none",
        )
    ends = [each[np.isfinite(each)] for each in map(np.concatenate, zip(*curves, strict=True))]
    if not all(map(len, ends)):
        raise DataError("the curves have no points to draw")
    margins = [0.03 * np.ptp(each) * (axis or any(args.marksize)) for axis, each in enumerate(ends)]
    span1, span2 = ((each.min() - margin, each.max() + margin) for each, margin in zip(ends, margins, strict=True))
    frame.finish(span1, span2)


def draw_overlays(frame: Frame, args: SimpleNamespace) -> None:
    for number, path in enumerate(args.curve or ()):
        with opened(path) as source:
            values = np.concatenate(list(floats_in(source)))
        count = nth(args.npair, number) if args.npair else len(values) // 2
        if 2 * count > len(values):
            warn(f"{path} has {len(values) // 2} pairs, not {count}")
        frame.axes.plot(
            *frame.across_and_up(*values[: 2 * min(count, len(values) // 2)].reshape(-1, 2).T),
            color=colour(nth(args.curvecolor, number)),
            linewidth=nth(args.curvewidth, number),
            linestyle="dashed" if nth(args.curvedash, number) else "solid",
        )
