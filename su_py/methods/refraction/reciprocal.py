"""The reciprocal time, from one shot to the other, where no geophone lies at either."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.methods.refraction.arrivals import Arrivals
from su_py.methods.refraction.lines import BrokenLine

_MOST_POINTS = 100  # nearest the shot; kriging's cost goes as the cube of this
_REACHES, _NUGGETS = 10, (1e-4, 1e-3, 0.01, 0.1, 0.5)  # covariances tried, from clean delays to very noisy ones
_AT_ODDS = 4  # standard errors; wide, since both errors are themselves rough


class Reciprocal(NamedTuple):
    """The time to use and its standard error, and what each shot alone says. `from_xy` is what the optimum XY says."""

    time: float
    error: float
    forward: float
    reverse: float
    from_xy: float | None = None

    def joined(self, time: float, error: float) -> "Reciprocal":
        """With the optimum XY's estimate weighed in, unless the two cannot both be right."""
        variance = self.error**2 + error**2
        if abs(time - self.time) > _AT_ODDS * variance**0.5:
            return self
        mean = self.time + (time - self.time) * self.error**2 / variance
        return self._replace(time=mean, error=self.error * error / variance**0.5, from_xy=time)


def reciprocal_time(
    arrivals: tuple[Arrivals, Arrivals], shots: tuple[float, float], line: BrokenLine, upholes: tuple[float, float]
) -> Reciprocal:
    """Carry each shot's arrivals on to the other shot, at the refractor's own velocity.

    What remains of the times is the delay under each geophone. Under a near shot that is like the last
    geophones' delay, and under a far one nothing better is known than their mean; kriging passes from one to
    the other and says how unsure it is. `upholes` are the delays that burying the shots saves.
    """
    estimates, variances = [], []
    for one, sign, far, uphole in zip(arrivals, (1, -1), shots[::-1], upholes[::-1], strict=True):
        near = np.sort(np.argsort(np.abs(one.geophones - far), kind="stable")[:_MOST_POINTS])
        x = one.geophones[near]
        delay, variance = _krige(x, one.times[near] - sign * line.times(x), far)
        end = -1 if sign > 0 else 0
        variance += line.covariance[end, end] * np.abs(x - far).min() ** 2 + one.calibration_error**2
        estimates.append(float(delay + sign * line.times(far)[0] - uphole))
        variances.append(variance)
    # Neither shot may have all the say, because a trigger's error is in neither variance.
    weights = 1 / (np.array(variances) + np.mean(variances) + 1e-16)
    weights /= weights.sum()
    error = max(float(np.sqrt(weights**2 @ variances)), abs(estimates[0] - estimates[1]) / 2)
    return Reciprocal(float(weights @ estimates), error, *estimates)


def _krige(x: Array, values: Array, target: float) -> tuple[float, float]:
    """Ordinary kriging under the likeliest Matérn covariance: the value at `target`, and its variance."""
    count, ones = len(x), np.ones(len(x))
    level = float(np.median(values))
    values = values - level
    apart = np.abs(np.append(x, target)[:, np.newaxis] - x)
    best = (np.inf, 0.0, 0.0)
    for reach in np.geomspace(np.ptp(x) / count, np.ptp(x) / 2, _REACHES):
        likeness = (1 + apart / reach) * np.exp(-apart / reach)
        for nugget in _NUGGETS:
            matrix = likeness[:-1] + nugget * np.eye(count)
            by_ones, by_values, by_target = np.linalg.solve(matrix, np.column_stack([ones, values, likeness[-1]])).T
            mean = by_values.sum() / by_ones.sum()
            sill = max((values - mean) @ (by_values - mean * by_ones) / (count - 1), 1e-30)
            cost = (count - 1) * np.log(sill) + np.linalg.slogdet(matrix)[1] + np.log(by_ones.sum())
            unknown = 1 + nugget - likeness[-1] @ by_target + (1 - by_target.sum()) ** 2 / by_ones.sum()
            best = min(best, (cost, mean + by_target @ (values - mean), sill * unknown))
    return level + float(best[1]), float(best[2])
