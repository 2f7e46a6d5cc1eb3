"""Part a shot's first arrivals into the direct wave and the refraction."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.methods.refraction.lines import robust_line

_LEAST_REFRACTED = 3
_LEAST_CONTRAST = 1.25


class Branches(NamedTuple):
    """How many of the first arrivals are not refracted. `slowness` is the direct wave's, if it can be measured."""

    unrefracted: int
    slowness: float | None


def direct_slowness(offsets: Array, times: Array) -> float:
    """Of the line through the origin with the least absolute misfit."""
    order = np.argsort(times / offsets)
    weight = np.cumsum(offsets[order])
    # Either side of the weighted median, so that two arrivals give their mean.
    middle = np.searchsorted(weight, weight[-1] * np.array([0.3, 0.5, 0.7]))
    return float((times / offsets)[order][middle].mean())


def split(offsets: Array, times: Array, v1: float | None = None) -> Branches:
    """Find the direct wave among picks at rising offsets above zero.

    It is a line through the origin. A shot far off the end has none, and a slower stretch of refractor
    beside it must not be taken for one.
    """
    total = len(offsets)
    if total < 2:
        return Branches(total, None)
    counts = np.unique(np.linspace(0, max(total - _LEAST_REFRACTED, 0), 60).astype(int))
    count = int(counts[np.argmin([_misfit(offsets, times, count) for count in counts])])
    count = _nearer_to_direct(offsets, times, count)
    slope, intercept = robust_line(offsets[count:], times[count:])
    slowness = None
    if count >= 2 and _is_direct(offsets[:count], times[:count], slope):
        slowness = direct_slowness(offsets[:count], times[:count])
    elif intercept < 0.1 * np.median(times) and _on_one_line(offsets, times):
        return Branches(total, direct_slowness(offsets, times))
    else:
        # One arrival well ahead of the refraction is direct, but too little to measure a velocity from.
        ahead = intercept + slope * offsets - times
        count = int(np.argmin(ahead > np.maximum(4 * np.median(np.abs(ahead)), 0.15 * times)))
    if v1 and slowness is None:
        count = max(count, int(np.argmin(np.append(times > 0.98 * offsets / v1, False))))
    return Branches(count, slowness)


def _misfit(offsets: Array, times: Array, count: int) -> float:
    near, far = slice(count), slice(count, None)
    slope, intercept = robust_line(offsets[far][:: 1 + len(offsets) // 100], times[far][:: 1 + len(offsets) // 100])
    misfit = np.abs(times[far] - intercept - slope * offsets[far]).sum()
    if count:
        misfit += np.abs(times[near] - direct_slowness(offsets[near], times[near]) * offsets[near]).sum()
    return float(misfit)


def _nearer_to_direct(offsets: Array, times: Array, count: int) -> int:
    """Relief bends the refraction off its long line, so settle the crossover by the arrivals just past it."""
    while 1 <= count < len(offsets) - _LEAST_REFRACTED:
        direct = direct_slowness(offsets[:count], times[:count]) * offsets[count]
        slope, intercept = robust_line(offsets[count + 1 : count + 6], times[count + 1 : count + 6])
        if abs(times[count] - direct) >= abs(times[count] - intercept - slope * offsets[count]):
            break
        count += 1
    return count


def _is_direct(offsets: Array, times: Array, refracted_slope: float) -> bool:
    """True if the arrivals' own slope points to the origin, more nearly than along the refraction."""
    through_origin, own = direct_slowness(offsets, times), robust_line(offsets, times)[0]
    # Soil stiffens downward, so a real direct wave is curved, and the more so the greater the contrast.
    return through_origin > _LEAST_CONTRAST * refracted_slope and own > refracted_slope + max(
        0.4, 1.3 * refracted_slope / through_origin + 0.25
    ) * (through_origin - refracted_slope)


def _on_one_line(offsets: Array, times: Array) -> bool:
    return bool(np.median(np.abs(times - direct_slowness(offsets, times) * offsets)) < 0.02 * np.median(times))
