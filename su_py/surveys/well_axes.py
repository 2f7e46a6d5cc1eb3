"""Move a well's gather from one time axis to another."""

import math

import numpy as np

from su_py.arrays import Array
from su_py.dsp.shift import shift
from su_py.errors import DataError, warn
from su_py.methods.vsp.levels import filled
from su_py.surveys.channels import components, name_traces
from su_py.surveys.well import depths
from su_py.traces import MAX_SAMPLES, Traces, alignment, timeaxis


def with_gaps_filled(gather: Traces, times: Array) -> Array:
    """A first break for every level, with those that are missing taken from the trend of the others."""
    at, whole = depths(gather.headers), np.array(times)
    at = at if np.ptp(at) else np.arange(len(gather), dtype=np.float64)
    for rows in components(gather):
        whole[rows] = filled(times[rows], at[rows])
    if (guessed := np.isnan(times) & ~gather.dead).any():
        warn(f"no first break on {name_traces(gather, guessed)}; the neighbours' trend is used")
    return filled(whole, at) if np.isfinite(whole).any() else np.zeros(len(gather))


def aligned(gather: Traces, times: Array, dt: float, axis: str, ns: int | None = None) -> Traces:
    """The gather on another of `alignment.SHIFTS`' axes, by default on traces long enough to lose nothing."""
    present = alignment.of(gather)
    if present == axis and ns in (None, gather.ns):
        return gather
    recorded_ns, recorded_starts = alignment.recorded_axis(gather)
    moved = gather.start_times + (alignment.SHIFTS[axis] - alignment.SHIFTS[present]) * times
    # The recorded samples' grid, which every axis keeps.
    grid = float(gather.start_times[0])
    if axis == "record":
        starts = grid + dt * np.rint((recorded_starts - grid) / dt)
    else:
        earliest = float((recorded_starts + alignment.SHIFTS[axis] * times).min())
        first = earliest if axis == "down" else recorded_starts.min() + max(recorded_starts.min(), 0)
        starts = np.full(len(gather), _round_start(min(first, earliest), grid, dt))
    count = ns or (recorded_ns if axis == "record" else min(2 * recorded_ns, MAX_SAMPLES))
    if not ns and axis != "record" and (moved - starts).max() / dt + recorded_ns > count + 1 and present == "record":
        raise DataError("the shifted traces do not fit in twice their length, or in SU's; cut them on purpose with nt=")
    result = gather.with_samples(shift(gather.samples, (moved - starts) / dt, count))
    timeaxis.set_start_times(result.headers, starts, gather.first)
    alignment.mark(result, axis, gather)
    return result


def _round_start(time: float, grid: float, dt: float) -> float:
    """A time on the grid at or just before this one; a whole millisecond if possible, since SU reads only delrt."""
    times = grid + dt * (math.floor((time - grid) / dt + 1e-6) - np.arange(min(math.ceil(0.001 / dt) * 2, 64)))
    return round(float(times[np.argmax(np.abs(times * 1e3 - np.rint(times * 1e3)) < 1e-6)]), 12)
