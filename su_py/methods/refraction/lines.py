"""Lines through times: robust ones, and a broken one with a straight piece for each stretch of refractor."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike

LEAST_STRETCH = 5  # traces; fewer cannot tell a velocity from relief
_PER_TRACE, _MOST_PLACES, _MOST_TRIALS = 4, 999, 160  # places tried for a fault; caps on time, singly and in pairs
_ROUNDS = 4  # of placing each fault anew beside the others
_MOST_LIKENESS = 0.8  # between neighbouring misfits; at 1 the errors would be infinite
_NEAREST = 7  # times in a local line: enough to outvote a wild one or two, few enough to follow relief
_USUAL, _SPIKE, _FALL = 80, 4, 4  # a percentile of the strays; past this multiple of it, weights fall by this power


class BrokenLine(NamedTuple):
    """`slowness` has an entry for each stretch between the `faults`, and `covariance` is that of those entries.

    `scatter` is the rms misfit in seconds. Relief leaves misfits that run on from trace to trace, so the
    traces count as only `independent` measurements.
    """

    origin: float
    intercept: float
    slowness: Array
    faults: Array
    covariance: Array
    scatter: float
    independent: float

    def times(self, x: ArrayLike) -> Array:
        return self.intercept + _stretches(np.atleast_1d(x), self.origin, self.faults) @ self.slowness

    def slowness_at(self, x: ArrayLike) -> Array:
        return np.asarray(self.slowness[np.searchsorted(self.faults, x, side="right")])

    def bend_errors(self) -> Array:
        """The standard error of the change in slowness at each fault."""
        steps = np.diff(np.eye(len(self.slowness)), axis=0)
        return np.asarray(np.sqrt(np.abs(np.sum(steps @ self.covariance * steps, axis=1))))


def _stretches(x: Array, origin: float, faults: Array) -> Array:
    """The distance within each stretch on the way from the origin to each x."""
    low, high = np.append(-np.inf, faults), np.append(faults, np.inf)
    return np.clip(x[:, np.newaxis], low, high) - np.clip(origin, low, high)


def stretch_counts(faults: ArrayLike, g: Array) -> Array:
    return np.bincount(np.searchsorted(faults, g), minlength=len(faults) + 1)


def fit(
    g: Array, times: Array, weights: Array, faults: ArrayLike, slowness: Sequence[float] | None = None
) -> BrokenLine:
    """Weighted least squares, with the faults where they are given; only the intercept, if `slowness` is."""
    faults = np.asarray(faults, dtype=np.float64)
    root = np.sqrt(weights / weights.mean())
    design = np.column_stack([np.ones(len(g)), _stretches(g, g[0], faults)])
    inverse = np.linalg.pinv(design * root[:, np.newaxis])
    solution = inverse @ (times * root)
    if slowness is not None:
        solution = np.array([np.average(times - design[:, 1:] @ slowness, weights=weights), *slowness])
    misfit = (times - design @ solution) * root
    energy = max(float(misfit @ misfit), 1e-30)
    variance = energy / max(len(g) - 2 - 2 * len(faults), 1)
    # A fit to few points hides some of their likeness, which the second term puts back.
    likeness = np.clip(misfit[1:] @ misfit[:-1] / energy + (2 + len(faults)) / len(g), 0, _MOST_LIKENESS)
    inflation = float((1 + likeness) / (1 - likeness))
    covariance = variance * inflation * (inverse @ inverse.T)[1:, 1:]
    return BrokenLine(g[0], solution[0], solution[1:], faults, covariance, variance**0.5, len(g) / inflation)


def find_faults(g: Array, times: Array, weights: Array, count: int) -> "Array | None":
    """The `count` bends that fit best, or None if there are too few traces for so many stretches."""
    if count == 0:
        return np.zeros(0)
    if len(g) < (count + 1) * LEAST_STRETCH:
        return None
    tried = min(_PER_TRACE * (len(g) - 2 * LEAST_STRETCH + 1) + 1, _MOST_PLACES)
    places = np.linspace(LEAST_STRETCH - 1, len(g) - LEAST_STRETCH, tried)
    trials = np.interp(places, np.arange(len(g)), g)
    root = np.sqrt(weights)
    hinges = np.maximum(g[:, np.newaxis] - trials, 0) * root[:, np.newaxis]

    def freed(chosen: list[int], columns: slice) -> tuple[Array, Array, Array]:
        """The trial hinges less what the chosen ones explain, their fit to the times, and which are far enough off."""
        basis = np.linalg.qr(np.column_stack([root, (g - g[0]) * root, hinges[:, chosen]]))[0]
        rest = hinges[:, columns] - basis @ (basis.T @ hinges[:, columns])
        rest /= np.maximum(np.linalg.norm(rest, axis=0), 1e-30)
        apart = (np.abs(places[columns, np.newaxis] - places[chosen]) >= LEAST_STRETCH - 1).all(axis=1)
        return rest, rest.T @ ((times - times[0]) * root), np.asarray(apart)

    def best_beside(chosen: list[int]) -> int | None:
        _, gain, apart = freed(chosen, slice(None))
        return int(np.argmax(np.where(apart, gain**2, -1))) if apart.any() else None

    chosen: list[int] = []
    if count >= 2:
        # The two sides of a narrow slow zone help only together, so the first two bends are sought as a pair.
        coarse = slice(None, None, 1 + len(trials) // _MOST_TRIALS)
        rest, gain, _ = freed([], coarse)
        overlap = rest.T @ rest
        both = (gain**2 + gain[:, np.newaxis] ** 2 - 2 * overlap * np.outer(gain, gain)) / (1 + 1e-12 - overlap**2)
        both[places[coarse] - places[coarse, np.newaxis] < LEAST_STRETCH - 1] = -1
        chosen = [int(index) * coarse.step for index in np.unravel_index(np.argmax(both), both.shape)]
    for step in range(_ROUNDS * count):
        if len(chosen) == count:
            if count == 1 and step:
                break
            chosen.pop(0)
        if (best := best_beside(chosen)) is None:
            return None
        chosen.append(best)
    return np.sort(trials[chosen])


def robust_line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept by Theil and Sen's medians, which a few wild points do not move."""
    run, rise = x - x[:, np.newaxis], y - y[:, np.newaxis]
    slope = float(np.median(rise[run > 0] / run[run > 0])) if (run > 0).any() else 0.0
    return slope, float(np.median(y - slope * x))


def smooth_times(places: Array, times: Array) -> Array:
    """What the nearest times say of each trace, be its own time wild or missing."""
    known = np.flatnonzero(np.isfinite(times))
    smooth = np.empty(len(times))
    for row, place in enumerate(places):
        near = known[np.argsort(np.abs(places[known] - place), kind="stable")[:_NEAREST]]
        smooth[row] = robust_line(places[near] - place, times[near])[1]
    return smooth


def without_spikes(g: Array, times: Array, weights: Array) -> Array:
    """Weights that are near zero for a time far from the line through its neighbours', such as a skipped cycle."""
    stray = np.abs(times - smooth_times(g, times))
    limit = max(_SPIKE * np.percentile(stray, _USUAL), 1e-9)
    return weights / np.maximum(stray / limit, 1) ** _FALL
