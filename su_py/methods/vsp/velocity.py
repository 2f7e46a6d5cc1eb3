"""First breaks into vertical times and velocities."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.median import running_median, window_starts
from su_py.errors import DataError, listed, warn
from su_py.methods.vsp.levels import filled
from su_py.options import Options, option

_LEVELS, _SPAN, _PRECISION = 3, 50.0, 0.03  # for an interval velocity: the least levels, most metres, and error sought
_MAD, _AROUND, _LEAST_FOR_ERRORS = 1.48, 31, 6
_BAD, _OF_STEP, _OF_END = 6.0, 0.15, 1.0  # standard errors, and shares of the step from level to level, of a bad pick
_SLOWEST, _FASTEST = 100.0, 7500.0  # m/s, as a mean from the surface down


class _Columns(NamedTuple):
    depth: Array
    time: Array
    vertical_time: Array
    average_velocity: Array
    interval_velocity: Array
    rms_velocity: Array


class TimeDepth(_Columns):
    """A row for each depth that has a pick, from the top, in metres and seconds. Velocities count from the source.

    The standard errors, and the marks of picks that were left out, are attributes and no part of the tuple.
    """

    ERRORS = "average_velocity_error", "interval_velocity_error", "rms_velocity_error"
    average_velocity_error: Array
    interval_velocity_error: Array
    rms_velocity_error: Array
    is_bad: Array


class IntervalVelocity(Options):
    levels: int | None = option(
        "levels over which an interval velocity is measured", low=2, high=10001, unset="3; more for close, noisy ones"
    )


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
    table = velocities(depths, times, options, offsets, source_depths)
    if table.is_bad.any():
        places = listed(f"{depth:.6g} m" for depth in table.depth[table.is_bad])
        warn(
            f"the first break at {places} is off its neighbours' line, and is left out; check that pick and that depth"
        )
    return table


def velocities(
    depths: ArrayLike, times: ArrayLike, options: IntervalVelocity, offsets: ArrayLike, source_depths: ArrayLike
) -> TimeDepth:
    """The same, with no word of bad picks."""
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
    is_bad, errors = _bad_picks(depth, vertical), _scatter(depth, vertical)
    vertical = filled(np.where(is_bad, np.nan, vertical), depth)
    levels = min(options.levels or _enough_levels(depth, vertical, errors), len(depth))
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
    table = TimeDepth(depth, by_depth(times[used]), vertical, average, interval, rms)
    table.is_bad, table.average_velocity_error = is_bad, average * errors / _positive(vertical)
    table.interval_velocity_error = interval**2 * errors / np.sqrt((run**2).sum(axis=1))
    # The errors of neighbouring intervals cancel in the sum, but for what a change of velocity leaves.
    kept = np.cumsum(np.append(0, np.diff(speeds**2) * errors[1:]) ** 2) / rms**4 / 4
    table.rms_velocity_error = rms * np.sqrt(((1 + (speeds / rms) ** 2) * errors / 2) ** 2 + kept) / _positive(vertical)
    return table


def _enough_levels(depth: Array, times: Array, errors: Array) -> int:
    """The slope through n levels has a relative error of √(12 / n³) errors over the time from one to the next."""
    ratio = np.nan_to_num(np.median(errors)) / (_PRECISION * max(np.ptp(times) / (len(times) - 1), 1e-12))
    return max(_LEVELS, int(min(np.cbrt(12 * ratio**2), _SPAN / np.median(np.diff(depth)))) | 1)


def _off_line(depth: Array, times: Array, one: int, other: int) -> Array:
    """Each time less the line through the levels so many before or after it; NaN where there are none."""
    z, t = (np.pad(values, 2, constant_values=np.nan) for values in (depth, times))
    (z1, z2), (t1, t2) = ([values[2 + step :][: len(depth)] for step in (one, other)] for values in (z, t))
    return np.asarray(times - t1 - (t2 - t1) * (depth - z1) / (z2 - z1))


def _scatter(depth: Array, times: Array) -> Array:
    """The picks' standard error round each level. A median passes over the bends at interfaces."""
    if len(depth) < _LEAST_FOR_ERRORS:
        return np.full(len(depth), np.nan)
    bends = np.abs(_off_line(depth, times, -1, 1))[1:-1] * _MAD / np.sqrt(1.5)
    # On a fibre neighbours share their errors, which only a longer step shows.
    if (step := int(_SPAN / 4 / np.median(np.diff(depth)))) > 1 and len(depth) > _LEAST_FOR_ERRORS * step:
        bends = np.maximum(bends, np.median(_scatter(depth[::step], times[::step])))
    return np.pad(running_median(bends[:, np.newaxis], _AROUND)[:, 0], 1, "edge")


def _bad_picks(depth: Array, times: Array) -> Array:
    """A change of velocity bends the curve, but leaves each pick on the line from one side at least."""
    offs = np.array([_off_line(depth, times, *steps) for steps in ((-1, 1), (-2, -1), (1, 2))])
    least = np.maximum(_BAD * _scatter(depth, times), _OF_STEP * np.abs(np.gradient(times)))
    # An end has one side only, so more is asked of it.
    least[[0, -1]] = np.maximum(least, _OF_END * np.median(np.abs(np.diff(times))))[[0, -1]]
    sizes = np.maximum(np.nanmin(offs, axis=0, initial=np.inf), np.nanmin(-offs, axis=0, initial=np.inf))
    is_bad = (sizes > least) & np.isfinite(sizes)
    is_bad[[0, -1]] &= ~(is_bad[[1, -2]] | is_bad[[2, -3]]) if len(depth) > 2 else False
    is_bad[0] &= bool(times[0] > times[1] or offs[2, 0] > 0)  # slow ground at the top is no fault
    return np.asarray(is_bad)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
