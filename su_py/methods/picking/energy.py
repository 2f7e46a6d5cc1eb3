"""Where each trace grows suddenly louder than it has been: the candidates for its first break."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, peaks
from su_py.dsp.lags import refine_peaks
from su_py.dsp.running import running_sum
from su_py.methods.picking.record import Record

CANDIDATES = 6  # for each trace; the path's cost goes as the cube of this
_AHEAD, _BEHIND = 0.6, 4.0  # periods: short to keep a rise sharp, long to steady the noise
_APART = 0.5  # periods within which two rises are one
_FORESTALLED = 1.2  # the cost of an earlier rise: more keeps to a weak first arrival, and to bursts of noise
_QUIETEST, _USUAL = 0.1, 0.4  # quantiles of a trace's energy, low enough to be its noise
_OVER_START = 10  # the noise is at most about this times the first samples' energy, or a quiet start is lost
# Natural logarithms of energy ratios: what noise often reaches, and what it never does.
CHANCE, CERTAIN = 1.5, 4.0
_LOUD_START = 0.03  # of the peak's energy: a trace that starts louder than this starts in its arrival


class Rises(NamedTuple):
    """The logarithm of the energy just after each sample over that before it, on the record's time axis."""

    record: Record
    values: Array

    def near(self, times: Array) -> Array:
        """The greatest rise within half a period of each trace's time."""
        return np.asarray(self.record._replace(samples=self.values).windows(times, -_APART, _APART).max(axis=1))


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
    least, usual = np.quantile(sampled, [_QUIETEST, _USUAL], axis=1, keepdims=True).astype(np.float32)
    guess = np.maximum(usual, np.minimum(after[:, :whole].max(axis=1, keepdims=True), _LOUD_START * loudest))
    guess = np.minimum(guess, least + _OVER_START * power[:, : max(ahead // 2, 2)].mean(axis=1, keepdims=True))
    before = np.zeros_like(power)
    before[:, 1:] = running_sum(power, behind - 1, 0)[:, :-1]
    before = (before + missing * guess) / (np.minimum(count, behind) + missing)
    silence = floor**2 * loudest + np.float32(1e-30)
    return Rises(record, np.log((after + silence) / (before + silence)))


def candidates(rises: Rises, earliest: Array, latest: Array) -> tuple[Array, Array]:
    """The (traces, CANDIDATES) times of the best rises, and their merits, which are -inf where there are fewer.

    A rise counts for less the greater the one before it, because the arrival that is wanted is the first.
    """
    record, values = rises
    times = record.start[:, np.newaxis] + record.dt * np.arange(values.shape[1])
    values = np.where((times >= earliest[:, np.newaxis]) & (times <= latest[:, np.newaxis]), values, -CERTAIN)
    apart = max(round(_APART * record.period / record.dt), 1)
    earlier = np.zeros_like(values)
    earlier[:, 2 * apart :] = np.maximum.accumulate(values, axis=1)[:, : -2 * apart]
    merit = _worth(values) - _FORESTALLED * np.maximum(_worth(earlier) - float(_worth(CHANCE)), 0)
    edged = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
    merit[(values < edged[:, :-2]) | (values <= edged[:, 2:]) | (values < CHANCE / 2)] = -np.inf
    rows = np.arange(len(values))
    found, merits = np.empty((2, len(values), CANDIDATES))
    for rank in range(CANDIDATES):
        best = np.argmax(merit, axis=1)
        found[:, rank], merits[:, rank] = record.start + record.dt * refine_peaks(values, best), merit[rows, best]
        taken = np.clip(best[:, np.newaxis] + np.arange(-apart, apart + 1), 0, merit.shape[1] - 1)
        merit[rows[:, np.newaxis], taken] = -np.inf
    return found, merits


def _worth(rise: ArrayLike) -> Array:
    return CERTAIN * np.tanh(rise / CERTAIN)
