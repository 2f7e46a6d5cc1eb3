"""Part a shot's first arrivals into the direct wave and the refraction."""

import numpy as np

from su_py.arrays import Array
from su_py.methods.refraction.lines import robust_line

_LEAST_REFRACTED, _LOCAL = 3, 5  # arrivals: to test a line at all, and for a line that follows the relief
_MOST_TRIALS, _MOST_FITTED = 60, 100  # crossovers, and about the points in each one's line, to bound the time
_MIDDLE = (0.3, 0.5, 0.7)  # the weighted median and either side of it, so that two arrivals give their mean
_LEAST_CONTRAST = 1.25  # in velocity; less may be a slower stretch of refractor
# A direct wave's own slope lies some share of the way from the refraction's to that through the origin. Soil stiffens
# downward and curves it, so less is asked at a greater contrast: _SHARE + _SHARE_SLOPE / contrast, or _LEAST_SHARE.
_LEAST_SHARE, _SHARE, _SHARE_SLOPE = 0.4, 0.25, 1.3
_NO_INTERCEPT, _ON_LINE = 0.1, 0.02  # an intercept and a misfit, as shares of the time, that picking errors explain
_OUTLIER, _WELL_AHEAD = 4, 0.15  # times the median misfit, and a share of the time, that they do not


def direct_slowness(offsets: Array, times: Array) -> float:
    """Of the line through the origin with the least absolute misfit."""
    order = np.argsort(times / offsets)
    weight = np.cumsum(offsets[order])
    middle = np.searchsorted(weight, weight[-1] * np.array(_MIDDLE))
    return float((times / offsets)[order][middle].mean())


def split(offsets: Array, times: Array, v1: float | None = None) -> tuple[int, float | None]:
    """How many of the picks, at rising offsets above zero, are not refracted; and the direct wave's slowness, if known.

    The direct wave is a line through the origin. A shot far off the end has none, and a slower stretch of refractor
    beside it must not be taken for one.
    """
    total = len(offsets)
    if total < 2:
        return total, None
    counts = np.unique(np.linspace(0, max(total - _LEAST_REFRACTED, 0), _MOST_TRIALS).astype(int))
    count = int(counts[np.argmin([_misfit(offsets, times, count) for count in counts])])
    count = _nearer_to_direct(offsets, times, count)
    slope, intercept = robust_line(offsets[count:], times[count:])
    slowness = None
    if count >= 2 and _is_direct(offsets[:count], times[:count], slope):
        slowness = direct_slowness(offsets[:count], times[:count])
    elif intercept < _NO_INTERCEPT * np.median(times) and _on_one_line(offsets, times):
        return total, direct_slowness(offsets, times)
    else:
        # One arrival well ahead of the refraction is direct, but too little to measure a velocity from.
        ahead = intercept + slope * offsets - times
        count = int(np.argmin(ahead > np.maximum(_OUTLIER * np.median(np.abs(ahead)), _WELL_AHEAD * times)))
    if v1 and slowness is None:
        count = max(count, int(np.argmin(np.append(times > (1 - _ON_LINE) * offsets / v1, False))))
    return count, slowness


def _misfit(offsets: Array, times: Array, count: int) -> float:
    near, far, fitted = slice(count), slice(count, None), slice(count, None, 1 + len(offsets) // _MOST_FITTED)
    slope, intercept = robust_line(offsets[fitted], times[fitted])
    misfit = np.abs(times[far] - intercept - slope * offsets[far]).sum()
    if count:
        misfit += np.abs(times[near] - direct_slowness(offsets[near], times[near]) * offsets[near]).sum()
    return float(misfit)


def _nearer_to_direct(offsets: Array, times: Array, count: int) -> int:
    """Relief bends the refraction off its long line, so settle the crossover by the arrivals just past it."""
    while 1 <= count < len(offsets) - _LEAST_REFRACTED:
        direct = direct_slowness(offsets[:count], times[:count]) * offsets[count]
        slope, intercept = robust_line(offsets[count + 1 :][:_LOCAL], times[count + 1 :][:_LOCAL])
        if abs(times[count] - direct) >= abs(times[count] - intercept - slope * offsets[count]):
            break
        count += 1
    return count


def _is_direct(offsets: Array, times: Array, refracted_slope: float) -> bool:
    """True if the arrivals' own slope points to the origin, more nearly than along the refraction."""
    through_origin, own = direct_slowness(offsets, times), robust_line(offsets, times)[0]
    if not through_origin > _LEAST_CONTRAST * refracted_slope:
        return False
    share = max(_LEAST_SHARE, _SHARE_SLOPE * refracted_slope / through_origin + _SHARE)
    return own > refracted_slope + share * (through_origin - refracted_slope)


def _on_one_line(offsets: Array, times: Array) -> bool:
    return bool(np.median(np.abs(times - direct_slowness(offsets, times) * offsets)) < _ON_LINE * np.median(times))
