"""The phase that makes whitened traces spikiest, and how sure it is."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array

ANGLES = np.radians(np.arange(-90, 90.1, 0.5))
_BLOCKS = 16  # in time, since neighbouring traces hold the same reflectors and prove nothing of each other


class Scan(NamedTuple):
    """The kurtosis at each of `ANGLES`, for all the data and then without each block in turn."""

    kurtosis: Array
    sums: Array

    @classmethod
    def of(cls, analytic: Array, live: Array) -> "Scan":
        """With z the analytic trace, a rotation is Re(z exp(-i a)), whose fourth power has only three terms."""
        power, square = np.abs(analytic) ** 2 * live, analytic**2 * live
        terms = np.array([each.sum(axis=0) for each in (live, power, power**2, power * square, square**2)])
        edges = np.searchsorted(np.cumsum(terms[0].real), terms[0].real.sum() * np.arange(_BLOCKS) / _BLOCKS)
        sums = np.add.reduceat(terms, edges, axis=1)
        count, second, level, twice, four = np.hstack([total := sums.sum(axis=1, keepdims=True), total - sums])[
            ..., np.newaxis
        ]
        fourth = 3 / 8 * level + twice * np.exp(-2j * ANGLES) / 2 + four * np.exp(-4j * ANGLES) / 8
        return cls((fourth * count / (second / 2) ** 2).real, sums[3])

    @property
    def angle(self) -> float:
        return float(ANGLES[self.kurtosis[0].argmax()])

    @property
    def error(self) -> float:
        """Of the angle. The blocks' terms would all point one way if it were sure."""
        total = self.sums.sum()
        across = (self.sums * np.exp(-1j * np.angle(total))).imag
        return float(np.sqrt(np.sum(across**2) * _BLOCKS / (_BLOCKS - 2)) / (2 * abs(total) + 1e-30))

    @property
    def significance(self) -> float:
        """How far the blocks agree on an angle, in what chance would give."""
        return float(abs(self.sums.sum()) / np.sqrt(np.sum(np.abs(self.sums) ** 2) + 1e-30))


def lead(one: Array, other: Array) -> tuple[float, float]:
    """By how much a kurtosis exceeds another, and the jackknife's error of that."""
    leads = one - other
    return float(leads[0]), float(np.std(leads[1:]) * np.sqrt(_BLOCKS - 1))
