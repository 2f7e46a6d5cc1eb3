"""The traveltime curve: the best path through the traces' candidates, and what neighbours predict for a trace."""

import numpy as np

from su_py.arrays import Array, divide

_LONGEST_STEP = 5  # traces; past this the path starts afresh
_FRESH_START = 7.0  # its cost: more than one trace's merit, so that a lone rise cannot draw the path away
_BEND, _FIRST_SLOPE = 1.5, 0.3  # costs: higher ones resist noise, lower ones follow relief and a steep start
_FLATTER, _STEEPER, _EITHER = 0.6, 0.15, 0.3  # slack, as shares of the expected step; first arrivals flatten outward
_BACKWARD = 1.5  # slacks by which a time may cheaply fall outward, as over a rising refractor
_LEAST_RUN = 0.5  # spacings, so that two traces at one place give no wild slope
_LEAP, _SLOWER = 2, 3  # a later wave steps this many periods more than this many times the mean slope would
_LEAST_KNOWN, _PREDICTORS = 3, 4  # times that show a trend; and neighbours, few enough to lie on one line


def best_path(positions: Array, times: Array, merits: Array, period: float, outward: bool, least_slack: float) -> Array:
    """One candidate time for each trace, or NaN, with the most merit less a cost for each bend.

    A time may be `least_slack` periods off its forerunners' line at little cost.
    Positions rise. If they lead `outward` from the source, the curve should rise and flatten.
    This is Viterbi's method, with a state for each pair of a candidate and the one before it.
    """
    count, width = times.shape
    reach = _LONGEST_STEP * width
    gaps = np.diff(positions)
    spacing = float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0
    # Nodes are numbered trace by trace, after some that can never be chosen.
    x = np.concatenate([np.full(reach, positions[0]), np.repeat(positions, width)]) / spacing
    t = np.concatenate([np.zeros(reach), times.ravel()]) / period
    total = np.full((len(t), reach + 1), -np.inf)  # the last state of a node starts a path
    slope = np.zeros((len(t), reach))
    came_from = np.zeros((len(t), reach), np.int16)
    best, best_state = 0.0, (-1, 0)
    before_start = []
    for trace in range(count):
        old = slice(trace * width, trace * width + reach)
        new = slice(old.stop, old.stop + width)
        run, rise = x[new.start] - x[old], t[new, np.newaxis] - t[old]
        expected = slope[old] * run[:, np.newaxis]
        miss = rise[:, :, np.newaxis] - expected
        give = np.where(miss < 0, _FLATTER, _STEEPER) if outward else _EITHER
        slack = least_slack * np.sqrt(np.maximum(run, 1))[:, np.newaxis] + give * np.abs(expected)
        onward = np.empty((width, reach, reach + 1))
        onward[:, :, :reach] = total[old, :reach] - _BEND * np.log1p(np.square(miss / slack))
        onward[:, :, reach] = total[old, reach] - _FIRST_SLOPE * np.log1p(np.abs(rise) / np.maximum(run, 1))
        came_from[new] = onward.argmax(axis=2)
        backward = np.log1p(np.square(np.minimum(rise, 0) / (_BACKWARD * least_slack))) if outward else 0.0
        total[new, :reach] = onward.max(axis=2) - backward + merits[trace, :, np.newaxis]
        total[new, reach] = max(best - _FRESH_START, 0) + merits[trace]
        slope[new] = rise / np.maximum(run, _LEAST_RUN)
        before_start.append(best_state if best > _FRESH_START else (-1, 0))
        node, state = divmod(int(total[new].argmax()), reach + 1)
        if total[new.start + node, state] > best:
            best, best_state = total[new.start + node, state], (new.start + node, state)

    path = np.full(count, np.nan)
    node, state = best_state
    while node >= 0:
        trace = (node - reach) // width
        path[trace] = t[node] * period
        node, state = before_start[trace] if state == reach else (trace * width + state, int(came_from[node, state]))
    return path


def without_later_waves(distances: Array, times: Array, period: float) -> Array:
    """Where the first arrival fades, a path leaps to a slower wave. Those times become NaN."""
    rows = np.flatnonzero(np.isfinite(times))
    x, t = distances[rows], times[rows]
    kept = times.copy()
    slowness = np.maximum(divide(t, x), 0)
    for leap in np.flatnonzero(np.diff(t) > _LEAP * period + _SLOWER * slowness[:-1] * np.diff(x)):
        if leap >= _LEAST_KNOWN and np.isfinite(kept[rows[leap]]):
            kept[rows[(x > x[leap]) & (t > t[leap] + _LEAP * period + slowness[leap] * (x - x[leap]))]] = np.nan
    return kept


def _nearest_others(known: Array, count: int) -> Array:
    """For each trace, the rows of the `count` nearest other traces that are `known`. There must be more than that."""
    rows = np.flatnonzero(known)
    place = np.searchsorted(rows, np.arange(len(known)))
    first = np.clip(place - count // 2, 0, len(rows) - count - known)
    index = first[:, np.newaxis] + np.arange(count)
    return np.asarray(rows[index + (known[:, np.newaxis] & (index >= place[:, np.newaxis]))])


def predicted(positions: Array, times: Array) -> tuple[Array, Array]:
    """Each trace's time by the median of the lines through pairs of its neighbours, and how far those lines differ."""
    known = np.isfinite(times)
    if known.sum() < _LEAST_KNOWN:
        return np.interp(positions, positions[known], times[known]), np.full(len(times), np.inf)
    others = _nearest_others(known, min(_PREDICTORS, int(known.sum()) - 1))
    one, other = (others[:, columns] for columns in np.triu_indices(others.shape[1], 1))
    slopes = divide(times[other] - times[one], positions[other] - positions[one])
    lines = times[one] + slopes * (positions[:, np.newaxis] - positions[one])
    middle = np.median(lines, axis=1)
    return middle, np.median(np.abs(lines - middle[:, np.newaxis]), axis=1)
