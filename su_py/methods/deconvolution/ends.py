"""Restore the parts of a convolution that the record's ends cut off.

Padding with zeros would claim that every event had died away, and so shrink and smear those that had not.
"""

import numpy as np

from su_py.arrays import Array, each_times
from su_py.dsp.convolution import window
from su_py.errors import warn
from su_py.methods.deconvolution.linear import LeastSquares

# Reflectivity this much weaker near the ends than elsewhere suggests that nothing was cut.
_QUIET = 0.05
# The record shows some share of each pattern of missing samples, and noise in the pattern grows as 1 / share.
_PLAINLY_SEEN, _SAFELY_SEEN, _BARELY_SEEN, _UNSEEN = 0.2, 1e-3, 1e-6, 1e-12
_ABOVE_NOISE = 3.0


class Completion:
    """Finds the missing samples that let the least-squares fit be best. `origin` of them come before the record.

    `noise_gain` is the power by which the inverse itself amplifies noise.
    """

    def __init__(self, solver: LeastSquares, origin: int, pnoise: float, noise_gain: float) -> None:
        wavelet, ns = solver.wavelet, solver.ns
        self._origin, self._energy = origin, float(wavelet @ wavelet)
        self._missing = np.concatenate([np.arange(origin), np.arange(origin + ns, ns + len(wavelet) - 1)])
        self._solver = solver
        lags = self._missing[:, np.newaxis] - np.arange(ns)
        # Row i holds what each reflector adds to missing sample i.
        rows = np.where((lags >= 0) & (lags < len(wavelet)), wavelet.take(lags, mode="clip"), 0)
        self._near_ends = np.flatnonzero(rows.any(axis=0))
        self._rows = rows[:, self._near_ends]
        explained = solver.solve(rows)[:, self._near_ends] @ self._rows.T
        self._seen, self._patterns = np.linalg.eigh(np.eye(len(rows)) - explained)
        self._least = float(np.clip(_SAFELY_SEEN / noise_gain, _UNSEEN, _BARELY_SEEN))
        # Whoever asks for no damping has data clean enough for the inverse to be of some use.
        self._noise = pnoise or 0.1 / noise_gain
        self._too_short_to_tell = pnoise > 0 and len(self._near_ends) < 16
        self._all_are_safe = not pnoise and self._seen.min() > _SAFELY_SEEN
        self._is_lossy = not pnoise and self._seen.min() < self._least

    def __call__(self, traces: Array) -> Array:
        full = window(traces, -self._origin, traces.shape[1] + len(self._missing))
        ends = self._solver(full)[:, self._near_ends]
        power = np.mean(traces**2, axis=1, keepdims=True)
        cut = np.mean(ends**2, axis=1, keepdims=True) * self._energy > _QUIET * power
        cut |= self._too_short_to_tell
        predicted = each_times(each_times(ends, self._rows.T), self._patterns)
        evident = (predicted**2 > _ABOVE_NOISE**2 * self._noise * power * self._seen) | self._all_are_safe
        if self._is_lossy and (cut & (power > _UNSEEN * power.max())).any():
            warn(
                "the record cuts events short and, with this wavelet's phase, what is left does not determine "
                "them; the result is not exact toward the ends, where method=sparse may do better"
            )
        restored = (self._seen > self._least) & (cut | evident | (self._seen > _PLAINLY_SEEN))
        weights = np.where(restored, predicted / np.maximum(self._seen, self._least), 0)
        full[:, self._missing] = each_times(weights, self._patterns.T)
        return full
