"""Phase velocity against frequency on the traces near the source, and the ridges of that picture."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, divide, fade_in, rms
from su_py.dsp import fourier
from su_py.methods.groundroll.spread import Spread

_FASTEST, _SLOWEST = 6000.0, 40.0  # m/s that are scanned
NEAR, _HALF = 48, 12  # stations that are scanned on each side, and each way in a stack
BANDS, _SLOWNESSES, _GATES, _LINES = 6, 24, 2, 6  # to an octave; and frequencies in a band
_LEAST_CYCLES, _SCANNED = 4, 0.9995  # in a trace; and the share of the energy under the highest band
# A wave of phase slowness p arrives between these multiples of p x, and rings for some periods more.
EARLIEST, LATEST, RINGING = 0.85, 2.0, 2.5
_FASTER, _SLOWER = 1, 4  # steps of slowness that a ridge may take from band to band. An alias grows faster than that
_ON_RIDGE, _STEP = 0.1, 0.01  # of a band's power: what a ridge must hold, and what it pays for a step
_OF_ALIAS = 0.35  # the share that aliased reflections may have
_USUAL_SIGNAL = 2500.0  # m/s: a reflection's apparent velocity is seldom under this
_SPENT = 0.003  # of the power inside a cone
_FAINT = 0.02  # of the strongest band's power; lower bands under this hold only what the gates spill


class Ridge(NamedTuple):
    """One wave: in each of a run of bands, its phase slowness, its share of the power, and that power."""

    freqs: Array
    slownesses: Array
    shares: Array
    power: Array


class Dispersion:
    """`shares` is (freqs, slownesses): how much of a band's power travels outward so, and, if `timed`, comes when
    such a wave from the shot would.
    """

    def __init__(self, traces: Array, dt: float, offsets: Array, dx: float, starts: Array, timed: bool = True) -> None:
        self.timed = timed
        rows = np.flatnonzero(np.abs(offsets) < np.abs(offsets).min() + NEAR * dx)
        spread = Spread(offsets[rows], dx, _HALF)
        rows, self._far = rows[spread.order], spread.distances[:, np.newaxis]
        self._times = (starts[rows, np.newaxis] + dt * np.arange(traces.shape[1])).astype(np.float32)
        near = traces[rows] - traces[rows].mean(axis=1, keepdims=True)
        self._near, self._nfft = divide(near, rms(near)).astype(np.float32), fourier.fast_length(2 * near.shape[1])
        self._axis, whole = np.fft.rfftfreq(self._nfft, dt), np.abs(fourier.forward(self._near, self._nfft)) ** 2
        lowest = _LEAST_CYCLES / (near.shape[1] * dt)
        self._period = 1 / max(self._quantile(whole, 0.5), lowest)
        self.freqs = _octaves(lowest, max(min(self._quantile(whole, _SCANNED), 0.4 / dt), 1.2 * lowest), BANDS)
        lines = np.outer(self.freqs, 2 ** (np.linspace(-0.6, 0.6, _LINES) / BANDS)) / self._axis[1]
        self._lines = np.rint(lines).astype(int).clip(max=self._nfft // 2)
        self.slownesses, power = _octaves(1 / _FASTEST, 1 / _SLOWEST, _SLOWNESSES), whole[:, self._lines].mean(axis=2)
        gates = np.array_split(self.slownesses, len(self.slownesses) * _GATES // _SLOWNESSES)
        self.shares = np.hstack([self._shares(gate, spread, power) for gate in gates]).clip(0, 1)
        self.power = power.sum(axis=0)
        cycles = dx * np.outer(self.freqs, self.slownesses)
        width = dx * self.freqs[:, np.newaxis] / _USUAL_SIGNAL + 0.5 / _HALF
        self._is_alias = (np.abs(cycles - np.rint(cycles)) < width) & (cycles > 0.5)

    def _quantile(self, power: Array, share: float) -> float:
        energy = np.cumsum(power.sum(axis=0))
        return float(self._axis[np.searchsorted(energy, share * energy[-1])])

    def _gate(self, least: float, most: float) -> tuple[Array, Array]:
        """Where it opens, and where it closes."""
        if not self.timed:
            return np.ones(1, np.float32), np.ones(1, np.float32)
        opens = fade_in((self._times - np.float32(EARLIEST * least * self._far)) / self._period + 1.5)
        return opens, fade_in(
            (np.float32(LATEST * most * self._far) - self._times) / (2 * self._period) + RINGING / 2 + 1
        )

    def _shares(self, slownesses: Array, spread: Spread, power: Array) -> Array:
        freqs, (opens, closes) = self._axis[self._lines], self._gate(slownesses[0], slownesses[-1])
        spectra = fourier.forward(self._near * opens * closes, self._nfft)[:, self._lines]
        spectra *= fourier.phasors(-self._times[:, :1, np.newaxis] * freqs)
        found, total = np.zeros((len(freqs), len(slownesses))), np.zeros(len(freqs))
        for window in spread.windows(_HALF, 0.6):
            far = self._far[window.rows, 0]
            taper = window.taper * (slownesses[0] * far * self.timed < self._times[window.rows, -1])
            if np.count_nonzero(taper) >= min(_HALF // 2, len(taper)):
                own = spectra[window.rows].transpose(1, 2, 0) * taper
                turns = fourier.phasors(np.multiply.outer(freqs, np.outer(slownesses, far - window.centre)))
                stacks = np.abs(turns @ own[..., np.newaxis])[..., 0] ** 2
                # Less what the traces would give if they had nothing in common.
                found += (stacks - (np.abs(own) ** 2).sum(axis=2, keepdims=True)).mean(axis=1)
                total += (taper.sum() - taper) * taper @ power[window.rows]
        return divide(found, total[:, np.newaxis])

    def ridge(self, slowest: float, fastest: float) -> Ridge | None:
        """The strongest path that starts and ends where it will, and that some ground could give."""
        is_spilt = (self.power < _FAINT * self.power.max()) & (self.freqs < self.freqs[self.power.argmax()])
        allowed = (self.slownesses * slowest <= 1) & (self.slownesses * fastest >= 1) & ~is_spilt[:, np.newaxis]
        # Where a reflection would look the same, a ridge may pass but gains only what no reflection would give it.
        shares = np.where(
            self._is_alias, np.maximum(np.minimum(self.shares, 0.9 * _ON_RIDGE), self.shares - _OF_ALIAS), self.shares
        )
        totals, costs = np.where(allowed, shares - _ON_RIDGE, -np.inf), _STEP * np.abs(np.arange(-_SLOWER, _FASTER + 1))
        origins = np.full(totals.shape, -1)
        for band in range(1, len(totals)):
            before = sliding_window_view(np.pad(totals[band - 1], (_SLOWER, _FASTER)), len(costs)) - costs
            steps = np.arange(len(before)) + before.argmax(axis=1) - _SLOWER
            origins[band] = np.where(before.max(axis=1) > 0, steps, -1)
            totals[band] += before.max(axis=1).clip(min=0)
        if totals.max() <= 0:
            return None
        path = [np.unravel_index(totals.argmax(), totals.shape)]
        while origins[path[-1]] >= 0:
            path.append((path[-1][0] - 1, origins[path[-1]]))
        bands, steps = np.array(path[::-1]).T
        return Ridge(
            self.freqs[bands], self.slownesses[steps], shares[bands, steps], self.power[bands] / self.power.max()
        )

    def ringing(self, last: float) -> float:
        """The seconds for which the record stays loud after the time `last` × offset, as after a long source."""
        steps = np.floor((self._times - last * self._far) / self._period).astype(int).ravel()
        power = np.bincount(steps.clip(min=-1) + 1, np.square(self._near).ravel()) / np.bincount(
            steps.clip(min=-1) + 1
        ).clip(min=1)
        if len(power) < 3:
            return 0.0
        return float(
            np.argmin(np.append(power[1:], 0) > max(2 * np.median(power[1:]), _SPENT * power[0])) * self._period
        )

    def around(self, least: float, most: float) -> tuple[float, float]:
        """For waves of these slownesses: their middle frequency over that of the rest, and the share of the rest's
        power that comes before them.
        """
        opens, closes = self._gate(least, most)
        inside, rest = (
            np.abs(fourier.forward(self._near * gate, self._nfft)) ** 2 for gate in (opens * closes, 1 - opens * closes)
        )
        before = np.sum((self._near * (1 - opens)) ** 2) / (np.sum((self._near * (1 - opens * closes)) ** 2) + 1e-30)
        return self._quantile(inside, 0.5) / max(self._quantile(rest, 0.5), 1e-9), float(before)


def _octaves(low: float, high: float, steps: int) -> Array:
    """At fixed places, so that like records give like answers."""
    return np.asarray(
        2 ** (np.arange(math.ceil(steps * math.log2(low)), math.floor(steps * math.log2(high)) + 1) / steps)
    )
