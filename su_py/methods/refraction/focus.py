"""What the optimum XY says of the depths, when the overburden's velocity is known.

The times alone cannot tell a deeper refractor under the spread from a shallower one under the shots. But rays
from one point of the refractor surface 2 z tan(critical angle) apart, so only the true depths bring both
shots' relief into register. That measures the reciprocal time where the shots lie far off the ends.
"""

import numpy as np

from su_py.arrays import Array
from su_py.methods.refraction import lines
from su_py.methods.refraction.arrivals import Arrivals
from su_py.methods.refraction.lines import BrokenLine
from su_py.methods.refraction.velocity import Event

_REACH, _TRIALS = 0.4, 17  # the depths are scaled by up to this share either way, in steps of 5%
_LEAST_ERROR = 0.03  # of the depth, because rays cut corners under a rough refractor
_LEAST_EACH, _LEAST_ALL = 3, 12  # traces in a stretch and in all; with fewer the scatter is mostly chance
_LEAST_RISE = 2  # in variance, from the best trial to the worse end; a shallower minimum may be noise


def focused_event(arrivals: tuple[Arrivals, Arrivals], g: Array, half: Array, per_metre: float) -> Event:
    """The velocity function with an XY of 2 `half` at each G. It is NaN where X or Y is off the spread."""
    forward, reverse = (
        _between(one.geophones, one.times - per_metre * one.elevation, g + sign * half)
        for one, sign in zip(arrivals, (1, -1), strict=True)
    )
    return Event(2 * float(half.mean()), g, (forward - reverse) / 2, np.ones(len(g)))


def _between(x: Array, values: Array, wanted: Array) -> Array:
    """Cubic interpolation. Straight lines would smooth the relief most halfway between geophones, and be favoured."""
    slopes = np.gradient(values, x)
    left = np.clip(np.searchsorted(x, wanted) - 1, 0, len(x) - 2)
    step = x[left + 1] - x[left]
    u, rise = (wanted - x[left]) / step, values[left + 1] - values[left]
    bow = (1 - u) * (slopes[left] * step - rise) - u * (slopes[left + 1] * step - rise)
    return np.where((u >= 0) & (u <= 1), values[left] + u * rise + u * (1 - u) * bow, np.nan)


def time_depth_shift(
    arrivals: tuple[Arrivals, Arrivals], g: Array, time_depths: Array, line: BrokenLine, v1: float, per_metre: float
) -> tuple[float, float] | None:
    """What to add to the time-depths to make the velocity function straightest, and its standard error.

    None if the refractor has too little relief to tell.
    """
    slowness, typical = line.slowness_at(g), float(time_depths.mean())
    if typical <= 0 or slowness.max() * v1 >= 1:
        return None
    shifts = typical * np.linspace(-_REACH, _REACH, _TRIALS)
    sideways = slowness / (1 / v1**2 - slowness**2)
    events = [focused_event(arrivals, g, (time_depths + shift) * sideways, per_metre) for shift in shifts]
    # Near a fault the two rays leave different rocks, at different angles.
    clear = (np.abs(g[:, np.newaxis] - line.faults) > events[-1].xy / 2).all(axis=1)
    rows = clear & np.isfinite([event.times for event in events]).all(axis=0)
    if lines.stretch_counts(line.faults, g[rows]).min() < _LEAST_EACH or rows.sum() < _LEAST_ALL:
        return None
    fits = [lines.fit(g[rows], event.times[rows], event.weights[rows], line.faults) for event in events]
    variances = np.array([fit.scatter**2 for fit in fits])
    best = int(np.argmin(variances))
    if not 1 < best < _TRIALS - 2 or variances[[0, -1]].max() < _LEAST_RISE * variances[best]:
        return None
    near = slice(best - 2, best + 3)
    curve, slope, _ = np.polyfit(shifts[near] / typical, variances[near] / variances[best], 2)
    if curve <= 0:
        return None
    error = np.hypot(np.sqrt(1 / (curve * fits[best].independent)), _LEAST_ERROR)
    return typical * float(-slope / (2 * curve)), typical * float(error)
