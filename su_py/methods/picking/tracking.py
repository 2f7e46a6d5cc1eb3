"""Line up the arrival from trace to trace by its waveform, and stack each trace with its neighbours."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, divide
from su_py.dsp.lags import refine_peaks
from su_py.methods.picking.curves import neighbours
from su_py.methods.picking.record import STEPS, Record, balanced, window_axis

ALIKE = 0.6  # the least correlation of one waveform with itself under noise
_REACH = 4  # neighbours each way: more average the noise down, fewer follow a changing waveform
_MOST_LAG = 0.25  # periods; further, and a trace could lock on the next swing
_LAG_COST = 1.5  # correlation for a squared period of lag, so that noise stays on the curve
_REVERSED = 0.85  # the correlation that a trace needs upside down, to count as wired so
_NOISE_WINDOW = (-2.25, -0.25)  # periods before the arrival
_SHARED_CLARITY = 8.0  # a neighbour counts as no clearer than this, because its waveform is not quite the same


class Track(NamedTuple):
    """The same phase on each trace, the trace's sign, its correlation with its neighbours, and its signal-to-noise."""

    times: Array
    polarity: Array
    likeness: Array
    clarity: Array

    def stacked(self, pieces: Array) -> Array:
        """Each of the traces' windows with its neighbours', so far as they are like it and it is noisy."""
        rows, weights = neighbours(len(pieces), _REACH)
        alike = np.clip((self.likeness - ALIKE / 2) / (1 - ALIKE / 2), 0, 1)
        weights = weights * (np.minimum(self.clarity, _SHARED_CLARITY) ** 2 * alike)[rows]
        weights[:, _REACH] = self.clarity**2
        weights *= self.polarity[rows] / weights.sum(axis=1, keepdims=True)
        return np.matmul(weights[:, np.newaxis], pieces[rows])[:, 0]


def follow(record: Record, seeds: Array, first: float, last: float, turns: int = 2) -> Track:
    """Match each trace, from `first` to `last` periods after its seed, to the stack of its neighbours."""
    count, length, reach = len(seeds), len(window_axis(first, last)), round(_MOST_LAG * STEPS)
    taper = np.sqrt(np.hanning(length + 2)[1:-1])
    trials = balanced(sliding_window_view(record.windows(seeds, first - _MOST_LAG, last + _MOST_LAG), length, axis=1))
    trials *= taper
    trials = divide(trials, np.sqrt(np.einsum("ijk,ijk->ij", trials, trials))[..., np.newaxis])
    rows, weights = neighbours(count, _REACH)
    weights[:, _REACH] = 1e-6
    costs = _LAG_COST * (np.arange(-reach, reach + 1) / STEPS) ** 2
    each, best, polarity, likeness = np.arange(count), np.full(count, reach), np.ones(count), np.ones(count)
    for _ in range(turns):
        shares = weights * (np.maximum(likeness, 0.1) ** 2 * polarity)[rows]
        pilots = np.matmul(shares[:, np.newaxis], trials[each, best][rows])[:, 0]
        match = np.matmul(trials, divide(pilots, np.linalg.norm(pilots, axis=1, keepdims=True))[..., np.newaxis])[
            ..., 0
        ]
        upright, inverted = (match - costs).max(axis=1), (-match - costs).max(axis=1)
        polarity = np.where((inverted > _REVERSED) & (upright < ALIKE), -1.0, 1.0)
        best = np.argmax(match * polarity[:, np.newaxis] - costs, axis=1)
        likeness = match[each, best] * polarity
    times = seeds + (refine_peaks(match, best) - reach) / STEPS * record.period
    noise = record.windows(times, *_NOISE_WINDOW).std(axis=1)
    signal = record.windows(times, 0, last).std(axis=1)
    return Track(times, polarity, likeness, np.maximum(signal / np.maximum(noise, 1e-3 * signal + 1e-30), 1e-3))
