"""Where each trace grows suddenly louder than it has been."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, peaks
from su_py.dsp.median import running_median
from su_py.dsp.running import running_sum
from su_py.methods.picking.curves import row_medians
from su_py.methods.picking.record import Record

_AHEAD, _BEHIND = 0.6, 4.0  # periods: short to keep a rise sharp, long to steady the noise
_APART = 0.5  # periods within which a rise belongs to a time
_FORESTALLED = 3.0  # the cost of an earlier rise: more keeps to a weak first arrival, and to bursts of noise
_SIDE_BY_SIDE = 5  # traces, of which most must have an earlier rise for it to count
_QUIETEST, _USUAL = 0.1, 0.4  # quantiles of a trace's energy, low enough to be its noise
_MEAN_OVER_MEDIAN = 1.4  # of the energy of noise in so short a window
_OVER_START = 10  # the noise is at most about this times the first samples' energy, or a quiet start is lost
# Natural logarithms of energy ratios: what noise often reaches, and what it never does.
CHANCE, CERTAIN = 1.5, 4.0
_LOUD_START = 0.03  # of the peak's energy: a trace that starts louder than this starts in its arrival


class Rises(NamedTuple):
    """The logarithm of the energy just after each sample over that before it, on the record's time axis."""

    record: Record
    values: Array

    def take(self, rows: Array) -> "Rises":
        return Rises(self.record.take(rows), self.values[rows])

    def near(self, times: Array, before: bool = False) -> Array:
        """The greatest rise within half a period of each trace's time; for a peak, also further `before` it."""
        return self.record._replace(samples=self.values).windows(times, -_APART * (1 + 2 * before), _APART).max(axis=1)


def energy_rises(record: Record, floor: float) -> Rises:
    """Amplitudes under `floor` times a trace's peak count as silence."""
    period = record.period / record.dt
    whole, ahead, behind = (max(round(length * period), 1) for length in (1, _AHEAD, _BEHIND))
    count = np.arange(record.samples.shape[1], dtype=np.float32)
    missing = np.maximum(whole - count, 0)
    # Taking off the mean of the last period removes drift, and moves nothing earlier.
    level = running_sum(record.samples, whole, 0) + record.samples[:, :1] * missing
    power = np.square(record.samples - level / (whole + 1))
    after = running_sum(power, 0, ahead - 1) / ahead
    loudest = peaks(after)
    # Nothing precedes the first sample, so a guess at the noise stands in for a period of it.
    sampled = after[:, :: max(ahead // 2, 1)]
    least, usual = np.sort(sampled).T[[int(share * sampled.shape[1]) for share in (_QUIETEST, _USUAL)], :, np.newaxis]
    guess = np.maximum(usual, np.minimum(after[:, :whole].max(axis=1, keepdims=True), _LOUD_START * loudest))
    guess = np.minimum(guess, least + _OVER_START * power[:, : max(ahead // 2, 2)].mean(axis=1, keepdims=True))
    before = np.zeros_like(power)
    before[:, 1:] = running_sum(power, behind - 1, 0)[:, :-1]
    before = (before + missing * guess) / (np.minimum(count, behind) + missing)
    if record.is_stacked:  # steady noise is better known from the whole trace
        before = np.maximum(before, row_medians(sampled)[:, np.newaxis] * _MEAN_OVER_MEDIAN)
    silence = floor**2 * loudest + np.float32(1e-30)
    return Rises(record, np.log((after + silence) / (before + silence)))


def merits_of(values: Array, period: float, side_by_side: bool = True) -> Array:
    """A rise counts for less the greater the one before it, because the arrival that is wanted is the first.

    `period` is in samples. Noise earns about nothing, so a path may cross it.
    """
    apart = max(round(period), 1)
    worth = CERTAIN * np.tanh(np.maximum(values, 0) / CERTAIN)
    merits = worth.copy()
    earlier = np.maximum.accumulate(worth, axis=1)[:, :-apart]
    if side_by_side and len(earlier) >= _SIDE_BY_SIDE:
        # A burst of noise is on a trace or two, and an arrival on its neighbours as well.
        own, earlier = earlier[-(_SIDE_BY_SIDE // 2) :], running_median(earlier, _SIDE_BY_SIDE)
        earlier[-len(own) :] = np.minimum(earlier[-len(own) :], own)  # the last have only earlier neighbours
    merits[:, apart:] -= _FORESTALLED * np.maximum(earlier - CHANCE, 0)
    return merits
