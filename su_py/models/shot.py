"""A land shot record: hyperbolic reflections, and ground roll that is dispersive or a sweep."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp import fourier, wavelets
from su_py.dsp.filters import band_response, check_frequencies
from su_py.errors import ParameterError, require_choice

ROLLS = ("dispersive", "sweep")
ROLL_BAND = (5.0, 35.0)
ROLL_VELOCITIES = (300.0, 600.0)
REFLECTORS = 7
_LONGEST_TRANSFORM = 1 << 20


def random_reflectors(count: int, duration: float, random: "np.random.Generator") -> tuple[Array, Array]:
    """Zero-offset times, one in each equal slice of the record below its first eighth, and their amplitudes."""
    times = duration * (0.125 + 0.8 * (np.arange(count) + random.uniform(0.2, 0.8, count)) / count)
    return times, random.uniform(0.5, 1, count) * random.choice([-1, 1], count)


def usual_velocities(times: ArrayLike) -> Array:
    """Stacking velocities of ordinary sediments."""
    return np.asarray(1800 + 700 * np.asarray(times, dtype=np.float64))


def reflections(
    offsets: Array, ns: int, dt: float, times: ArrayLike, velocities: ArrayLike, amplitudes: ArrayLike, fpeak: float
) -> Array:
    """Ricker wavelets along t² = t0² + (x / v)²."""
    check_frequencies([fpeak], dt, "fpeak")
    axis = dt * np.arange(ns)
    gather = np.zeros((len(offsets), ns))
    for time, velocity, amplitude in zip(times, velocities, amplitudes, strict=True):
        gather += amplitude * wavelets.ricker(axis - np.hypot(time, offsets / velocity)[:, np.newaxis], fpeak)
    return gather


def phase_velocity(freqs: Array, band: Sequence[float], velocities: Sequence[float]) -> Array:
    """Falling from the faster velocity at 0 Hz to the slower, as for a soft layer on firmer ground."""
    slow, fast = velocities
    return np.asarray(slow + (fast - slow) / (1 + (freqs / np.sqrt(band[0] * band[1])) ** 2))


def ground_roll(
    offsets: Array,
    ns: int,
    dt: float,
    kind: str = "dispersive",
    band: Sequence[float] = ROLL_BAND,
    velocities: Sequence[float] = ROLL_VELOCITIES,
) -> Array:
    """A surface wave that spreads from the source, in `band` Hz, between two velocities in m/s."""
    require_choice("roll", kind, ROLLS)
    check_frequencies(band, dt, "froll")
    if band[0] <= 0 or not 0 < velocities[0] <= velocities[1]:
        raise ParameterError("froll= and vroll= each take two rising values above 0")
    distances = np.abs(offsets)[:, np.newaxis]
    wavelength = velocities[1] / band[0]
    waves = (_sweeps if kind == "sweep" else _dispersed)(distances, ns, dt, band, velocities)
    return np.asarray(waves / np.sqrt(1 + 4 * distances / wavelength))


def _dispersed(distances: Array, ns: int, dt: float, band: Sequence[float], velocities: Sequence[float]) -> Array:
    low, high = band
    # No group velocity is below three quarters of the slowest phase velocity, so nothing wraps round.
    length = ns + (distances.max() / (0.75 * velocities[0]) + 8 / low) / dt
    if length > _LONGEST_TRANSFORM:
        raise ParameterError("the ground roll would last far longer than the record; check vroll=, froll= and dx=")
    nfft = fourier.fast_length(int(length))
    freqs = np.fft.rfftfreq(nfft, dt)
    amplitude = band_response(freqs, [low / 2, 1.5 * low, min(1.5 * low, high / 2), 1.25 * high], "smooth")
    slowness = 1 / phase_velocity(freqs, band, velocities)
    return np.array(
        [
            np.fft.irfft(amplitude * np.exp(-2j * np.pi * freqs * (x * slowness + 0.5 / low)), nfft)[:ns]
            for x in distances
        ]
    )


def _sweeps(distances: Array, ns: int, dt: float, band: Sequence[float], velocities: Sequence[float]) -> Array:
    """The low end of the sweep travels at the faster velocity and the high end at the slower."""
    onsets = distances / velocities[1]
    lengths = 2 / band[0] + distances / velocities[0] - onsets
    axis = dt * np.arange(ns)
    return np.array(
        [wavelets.sweep(axis - onset, band[0], band[1], length) for onset, length in zip(onsets, lengths, strict=True)]
    )


def scaled_above(noise: Array, signal: Array, decibels: float) -> Array:
    """The noise with an energy that many dB above the signal's. Without a signal, it peaks at 1."""
    if not noise.any():
        return noise
    if not signal.any():
        return np.asarray(noise / np.abs(noise).max())
    return np.asarray(noise * np.sqrt(np.sum(signal**2) / np.sum(noise**2)) * 10 ** (decibels / 20))
