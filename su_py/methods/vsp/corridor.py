"""Stack the upgoing field just after the first breaks, where no multiple has had time to arrive."""

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, fade_in
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.options import Options, option

_USUAL_WIDTH = 0.1
_LEAST_FOLD = 3
_RAMP = 0.1
_DEEPEST, _DEEPEST_TIME = 5, 0.012  # the levels, and the seconds of first break, that look below the well at least


class Corridor(Options):
    width: float | None = option(
        "the corridor's width", None, "s", above=0, unset="0.1; more for levels far apart", duration=True
    )
    delay: float = option("how long after the first break it opens", 0.0, "s", duration=True)
    deepest: int | None = option(
        "levels at the bottom that are kept to their ends, to see below the well", low=0, unset="5; more for close ones"
    )


def usual_width(times: Array) -> float:
    """Wide enough for a few levels to overlap."""
    steps = np.diff(np.unique(times))
    return float(f"{max(_USUAL_WIDTH, 2 * _LEAST_FOLD * np.median(steps) if len(steps) else 0):.2g}")


def corridor_weights(clock: Array, times: Array, options: Corridor) -> Array:
    """From 0 to 1 for each level at the two-way times `clock`. The `deepest` levels look on below the well."""
    width = options.width or usual_width(times)
    after = clock - 2 * times[:, np.newaxis] - options.delay
    remaining = width - after
    usual = max(_DEEPEST, int(np.sum(times > times.max(initial=0) - _DEEPEST_TIME)))
    deepest = usual if options.deepest is None else options.deepest
    remaining[np.argsort(times, kind="stable")[max(len(times) - deepest, 0) :]] = np.inf
    return fade_in(np.minimum(after, remaining) / (_RAMP * width))


def stack(traces: Array, weights: Array) -> Array:
    """The weighted mean, which fades where a lone level's weight does."""
    return divide((traces * weights).sum(axis=0), np.maximum(weights.sum(axis=0), 1)).astype(np.float32)


def corridor_stack(up: ArrayLike, dt: float, options: Corridor, *, times: ArrayLike, start: ArrayLike = 0.0) -> Array:
    """Stack an upgoing field just after its first breaks, where it holds only primaries.

    Parameters
    ----------
    up : array_like
        The field, as (levels, samples) in recorded time.
    times : array_like
        Each level's first break (s), NaN for none.

    Returns
    -------
    ndarray
        One trace in two-way time from zero, twice as long as the levels.

    Notes
    -----
    Two-way time is recorded time plus the first break t. The corridor runs from 2 t + delay to 2 t + delay + width.

    Examples
    --------
    >>> print(corridor_stack(np.eye(1, 100, 60), 0.002, times=[0.1]).argmax())
    110
    """
    traces, times = as_traces(up), np.asarray(times, dtype=np.float64)
    if times.shape != (len(traces),):
        raise DataError(f"{len(traces)} levels need {len(traces)} first breaks")
    used = traces.any(axis=1) & np.isfinite(times)
    ns = 2 * traces.shape[1]
    moved = shift(traces[used], (times + start)[used] / dt, ns)
    return stack(moved, corridor_weights(dt * np.arange(ns), times[used], options))
