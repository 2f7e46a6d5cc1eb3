"""First breaks into vertical times and velocities."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.median import window_starts
from su_py.errors import DataError, ParameterError


class TimeDepth(NamedTuple):
    """A row for each depth that has a pick, from the top, in metres and seconds. Velocities count from the source."""

    depth: Array
    time: Array
    vertical_time: Array
    average_velocity: Array
    interval_velocity: Array
    rms_velocity: Array


def time_depth(
    depths: ArrayLike, times: ArrayLike, *, offsets: ArrayLike = 0.0, source_depths: ArrayLike = 0.0, levels: int = 3
) -> TimeDepth:
    """Correct first breaks to the vertical along straight rays from a source `offsets` metres from the receiver.

    An interval velocity is the slope through `levels` depths round its own, and NaN where time does not grow.
    """
    if levels < 2:
        raise ParameterError("levels= must be at least 2")
    depths, times, offsets, source = np.broadcast_arrays(
        *(np.asarray(values, dtype=np.float64) for values in (depths, times, offsets, source_depths))
    )
    used = np.isfinite(times) & (depths > source)
    depth, row = np.unique(depths[used].round(3), return_inverse=True)
    if len(depth) < 2:
        raise DataError("velocities need first breaks at two depths or more below the source; depth is -gelev")

    def by_depth(values: Array) -> Array:
        return np.asarray(np.bincount(row, values) / np.bincount(row))

    below = (depths - source)[used]
    vertical = by_depth(times[used] * below / np.hypot(below, offsets[used]))
    levels = min(levels, len(depth))
    windows = window_starts(len(depth), levels)[:, np.newaxis] + np.arange(levels)
    run = depth[windows] - depth[windows].mean(axis=1, keepdims=True)
    interval = 1 / _positive((run * vertical[windows]).sum(axis=1) / (run**2).sum(axis=1))
    below = by_depth(below)
    # The sum of v² dt is that of v dz, which a noisy step in time cannot turn negative.
    known = np.isfinite(interval)
    speeds = np.interp(depth, depth[known], interval[known]) if known.any() else interval
    steps = np.append(below[0] ** 2 / _positive(vertical[:1]), np.diff(depth) * (speeds[1:] + speeds[:-1]) / 2)
    rms = np.sqrt(np.cumsum(steps) / _positive(vertical))
    return TimeDepth(depth, by_depth(times[used]), vertical, below / _positive(vertical), interval, rms)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
