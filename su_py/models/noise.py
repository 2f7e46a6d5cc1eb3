"""Seeded noise at a stated signal-to-noise ratio."""

import numpy as np

from su_py.arrays import Array


def add_noise(signal: Array, snr: float | None, random: "np.random.Generator") -> Array:
    """Add white Gaussian noise whose energy is `snr` dB below the signal's. None adds none."""
    if snr is None:
        return signal
    noise = random.standard_normal(signal.shape)
    ratio = np.sum(np.square(signal, dtype=np.float64)) / np.sum(noise**2)
    return np.asarray(signal + noise * np.sqrt(ratio) * 10 ** (-snr / 20))
