"""Seeded noise at a stated signal-to-noise ratio."""

import math

import numpy as np

from su_py.arrays import Array
from su_py.dsp.classic_fourier import PolygonFilter


def add_noise(signal: Array, snr: float | None, random: "np.random.Generator") -> Array:
    """Add white Gaussian noise whose energy is `snr` dB below the signal's. None adds none."""
    if snr is None:
        return signal
    noise = random.standard_normal(signal.shape)
    ratio = np.sum(np.square(signal, dtype=np.float64)) / np.sum(noise**2)
    return signal + noise * np.sqrt(ratio) * 10 ** (-snr / 20)


class Noise:
    """Traces of noise, which depend on the seed but not on how many are drawn at a time."""

    def __init__(self, seed: int, kind: str, ns: int, band: PolygonFilter | None) -> None:
        self._random = np.random.default_rng(seed % 2**64)
        self._kind, self._ns, self._band = kind, ns, band
        self._energy, self._count = 0.0, 0

    def draw(self, count: int) -> Array:
        if self._kind == "flat":
            white = 2 * self._random.random((count, self._ns), np.float32) - 1
        else:
            white = self._random.standard_normal((count, self._ns), np.float32)
        return self._band(white) if self._band else white

    def measure(self, count: int) -> None:
        """Draw traces only for their energy."""
        for energy in np.square(self.draw(count)).sum(axis=1).tolist():
            self._energy += energy
        self._count += count * self._ns

    def scale(self, peak: float, sn: float) -> float:
        """What brings the rms of the measured traces to peak / (sn sqrt 2); 1 if either is silent."""
        return peak / (sn * math.sqrt(2 * self._energy / self._count)) if peak and self._energy else 1.0
