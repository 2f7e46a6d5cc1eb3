"""Stack the upgoing field just after the first breaks, where no multiple has had time to arrive."""

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide
from su_py.dsp.shift import shift
from su_py.errors import DataError, ParameterError

_USUAL_WIDTH = 0.1
_LEAST_FOLD = 3
_RAMP = 0.1


def usual_width(times: Array) -> float:
    """Wide enough for a few levels to overlap."""
    steps = np.diff(np.unique(times))
    return float(f"{max(_USUAL_WIDTH, 2 * _LEAST_FOLD * np.median(steps) if len(steps) else 0):.2g}")


def corridor_weights(clock: Array, times: Array, width: float, delay: float, deepest: int) -> Array:
    """From 0 to 1 for each level at the two-way times `clock`. The `deepest` levels look on below the well."""
    after = clock - 2 * times[:, np.newaxis] - delay
    remaining = width - after
    remaining[np.argsort(times, kind="stable")[max(len(times) - deepest, 0) :]] = np.inf
    return np.asarray(np.sin(np.pi / 2 * np.clip(np.minimum(after, remaining) / (_RAMP * width), 0, 1)) ** 2)


def stack(traces: Array, weights: Array) -> Array:
    """The weighted mean, which fades where a lone level's weight does."""
    return divide((traces * weights).sum(axis=0), np.maximum(weights.sum(axis=0), 1)).astype(np.float32)


def corridor_stack(
    up: ArrayLike,
    dt: float,
    *,
    times: ArrayLike,
    start: ArrayLike = 0.0,
    width: float | None = None,
    delay: float = 0.0,
    deepest: int = 5,
) -> Array:
    """One trace in two-way time from zero, twice as long as the (levels, samples) upgoing field in recorded time.

    The corridor opens `delay` seconds after each level's first break in `times`, and is `width` seconds wide.
    """
    traces, times = as_traces(up), np.asarray(times, dtype=np.float64)
    if times.shape != (len(traces),):
        raise DataError(f"{len(traces)} levels need {len(traces)} first breaks")
    if width is not None and width <= 0:
        raise ParameterError("width= must be above 0")
    used = traces.any(axis=1) & np.isfinite(times)
    ns = 2 * traces.shape[1]
    moved = shift(traces[used], (times + start)[used] / dt, ns)
    width = width or usual_width(times[used])
    return stack(moved, corridor_weights(dt * np.arange(ns), times[used], width, delay, deepest))
