"""A gather as the picker sees it: smoothed, thinned, and cut into windows that are measured in periods."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, rms
from su_py.dsp import fourier

STEPS = 24  # points a period in every window
BLUR = 1 / 24  # the smoothing's standard deviation, in periods
LEAST_PERIOD = 4  # samples, which is half the Nyquist frequency
_BEFORE = 0.1  # periods before an arrival's rough time, up to which a trace holds only noise
_TAILS, _SPARE = 4, 8  # padding against wrap-round: standard deviations of the smoothing, and samples more


class Record(NamedTuple):
    """Smoothed traces, with the time of each one's first sample, and the first arrival's period in seconds.

    `is_stacked` marks traces that were mostly steady noise, and have each been stacked with their neighbours.
    """

    samples: Array
    dt: float
    start: Array
    period: float
    is_stacked: bool = False

    @classmethod
    def of(cls, traces: Array, dt: float, start: Array, period: float, blur: float) -> "Record":
        margin = int(_TAILS * blur * period / dt) + _SPARE
        ns = traces.shape[1]
        thinning = max(int(blur * period / dt), 1)
        # Coarse sampling is refined instead, so that straight lines between samples are true enough.
        refining = int(np.ceil(dt / (blur * period))) if thinning == 1 else 1
        nfft = thinning * fourier.fast_length(-(-(ns + 2 * margin) // thinning))
        extended = np.empty((len(traces), nfft), np.float32)
        extended[:, :ns], extended[:, ns:], extended[:, (ns + nfft) // 2 :] = traces, traces[:, -1:], traces[:, :1]
        spectra = fourier.forward(extended, nfft)
        spectra *= np.exp(-2 * (np.pi * blur * period * np.fft.rfftfreq(nfft, dt)) ** 2).astype(np.float32)
        smooth = fourier.inverse(spectra, nfft * refining // thinning, (ns - 1) * refining // thinning + 1)
        return cls(np.ascontiguousarray(smooth), dt * thinning / refining, start, period)

    def around(self, times: Array, first: float, last: float, blur: float) -> "Record":
        """Only the stretch from `first` to `last` periods after each time, smoothed afresh."""
        begins = np.rint((times + first * self.period - self.start) / self.dt).astype(int)
        columns = begins[:, np.newaxis] + np.arange(int((last - first) * self.period / self.dt) + 2)
        # Silence before the first sample would make the noise look like an arrival, so that noise is mirrored there.
        quiet = np.maximum((times - _BEFORE * self.period - self.start) / self.dt, 0).astype(int)[:, np.newaxis]
        columns = np.where(columns < 0, quiet - np.abs(columns % np.maximum(2 * quiet, 1) - quiet), columns)
        cut = np.take_along_axis(self.samples, np.clip(columns, 0, self.samples.shape[1] - 1), axis=1)
        return Record.of(cut, self.dt, self.start + self.dt * begins, self.period, blur)

    def take(self, rows: Array) -> "Record":
        return self._replace(samples=self.samples[rows], start=self.start[rows])

    def windows(self, times: Array, first: float, last: float) -> Array:
        """Each trace from `first` to `last` periods after its time. A trace holds its end values beyond its ends."""
        place = (times - self.start)[:, np.newaxis] + self.period * window_axis(first, last)
        place = np.clip(place / self.dt, 0, self.samples.shape[1] - 1)
        left = np.minimum(place.astype(int), self.samples.shape[1] - 2)
        samples, index = self.samples.ravel(), left + self.samples.shape[1] * np.arange(len(left))[:, np.newaxis]
        below = samples[index]
        return below + (place - left) * (samples[index + 1] - below)


def window_axis(first: float, last: float) -> Array:
    return np.arange(round(first * STEPS), round(last * STEPS) + 1) / STEPS


def balanced(pieces: Array) -> Array:
    """Rows with no mean and an rms of 1."""
    pieces = pieces - pieces.mean(axis=-1, keepdims=True)
    return divide(pieces, rms(pieces))
