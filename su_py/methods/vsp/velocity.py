"""First breaks into vertical times and velocities."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.median import window_starts
from su_py.errors import DataError, warn
from su_py.options import Options, option

_SLOWEST, _FASTEST = 100.0, 7500.0  # m/s, as a mean from the surface down


class TimeDepth(NamedTuple):
    """A row for each depth that has a pick, from the top, in metres and seconds. Velocities count from the source."""

    depth: Array
    time: Array
    vertical_time: Array
    average_velocity: Array
    interval_velocity: Array
    rms_velocity: Array


class IntervalVelocity(Options):
    levels: int = option("levels over which an interval velocity is measured", 3, low=2, high=10001)


def time_depth(
    depths: ArrayLike,
    times: ArrayLike,
    options: IntervalVelocity,
    *,
    offsets: ArrayLike = 0.0,
    source_depths: ArrayLike = 0.0,
) -> TimeDepth:
    """Turn first breaks in a well into vertical times and velocities.

    Parameters
    ----------
    depths, times : array_like
        Each level's depth (m) and first break (s), NaN for none.
    offsets, source_depths : float or array_like, default 0.0
        The source's distance from the well, and its depth (m).

    Returns
    -------
    TimeDepth
        The columns of `suvspvel` by name. An interval velocity is NaN where time does not grow with depth.

    Notes
    -----
    Along a straight ray from a source x away and z higher, the vertical time is t z / sqrt(z² + x²).

    Examples
    --------
    >>> time_depth([300, 400], [0.25, 0.25], offsets=[400, 300]).average_velocity.round().tolist()
    [2000.0, 2000.0]
    """
    depths, times, offsets, source = np.broadcast_arrays(
        *(np.asarray(values, dtype=np.float64) for values in (depths, times, offsets, source_depths))
    )
    used = np.isfinite(times) & (depths > source)
    depth, row = np.unique(depths[used].round(3), return_inverse=True)
    if len(depth) < 2:
        raise DataError("velocities need first breaks at two depths or more below the source; depth is -gelev")

    if (above := np.isfinite(times) & (depths < source)).any():
        warn(f"{above.sum()} level(s) lie above the source and are left out; check gelev, selev and sdepth")

    def by_depth(values: Array) -> Array:
        return np.bincount(row, values) / np.bincount(row)

    below = (depths - source)[used]
    vertical = by_depth(times[used] * below / np.hypot(below, offsets[used]))
    levels = min(options.levels, len(depth))
    windows = window_starts(len(depth), levels)[:, np.newaxis] + np.arange(levels)
    run = depth[windows] - depth[windows].mean(axis=1, keepdims=True)
    interval = 1 / _positive((run * vertical[windows]).sum(axis=1) / (run**2).sum(axis=1))
    below = by_depth(below)
    # The sum of v² dt is that of v dz, which a noisy step in time cannot turn negative.
    known = np.isfinite(interval)
    speeds = np.interp(depth, depth[known], interval[known]) if known.any() else interval
    steps = np.append(below[0] ** 2 / _positive(vertical[:1]), np.diff(depth) * (speeds[1:] + speeds[:-1]) / 2)
    rms = np.sqrt(np.cumsum(steps) / _positive(vertical))
    average = below / _positive(vertical)
    if not _SLOWEST < (usual := np.median(np.nan_to_num(average))) < _FASTEST:
        warn(f"no ground has a velocity of {usual:.4g} m/s; check the depths' unit and scalel, and the time zero")
    return TimeDepth(depth, by_depth(times[used]), vertical, average, interval, rms)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
