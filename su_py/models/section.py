"""Zero-offset sections: reflectivity on the sample grid, absorption, and a wavelet."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.errors import ParameterError
from su_py.models.layers import Layers, reflection_response

MOST_ABSORBED_SAMPLES = 16384
_MOST_LAYER_STEPS = 10**9
_WRAP_DAMPING = 1e-8
_TIMES_AT_ONCE = 256


def layer_reflectivity(layers: Layers, nt: int, dt: float, multiples: bool) -> Array:
    """The impulse response of flat layers. Each interface moves to its nearest sample, so that events are spikes."""
    samples = np.maximum(np.rint(2 * np.cumsum(layers.one_way_times) / dt), 1)
    # Of interfaces that share a sample the deepest stands for all, which keeps the whole step in impedance.
    kept = np.flatnonzero((np.diff(samples, append=np.inf) > 0) & (samples < nt))
    if len(kept) * nt > _MOST_LAYER_STEPS:
        raise ParameterError(f"{len(kept)} interfaces on {nt} samples are too many; raise dt= or lower nt=")
    below = np.concatenate([[0], kept + 1])
    velocity = layers.velocity[below]
    snapped = Layers(np.diff(samples[kept], prepend=0) * dt / 2 * velocity[:-1], velocity, layers.density[below])
    # A complex frequency damps the multiples that would wrap round; the damping is undone afterwards.
    nfft = fourier.fast_length(2 * nt)
    decay = -np.log(_WRAP_DAMPING) / (nfft * dt)
    response = reflection_response(snapped, 2 * np.pi * np.fft.rfftfreq(nfft, dt) - 1j * decay, multiples)
    series = np.fft.irfft(response, nfft)[:nt] * np.exp(decay * dt * np.arange(nt))
    return np.where(np.abs(series) > 1e-10, series, 0)


def log_layers(depth: Array, velocity: Array, density: Array, dt: float) -> Layers:
    """A log as layers of one sample each in two-way time. Its first values reach up to the surface."""
    depth, velocity, density = np.append(0, depth), np.append(velocity[0], velocity), np.append(density[0], density)
    times = np.append(0, np.cumsum(2 * np.diff(depth) / velocity[:-1]))
    mass = np.append(0, np.cumsum(np.diff(depth) * density[:-1]))
    grid = dt * np.arange(min(int(times[-1] / dt), 1 << 16) + 1)
    thickness = np.diff(np.interp(grid, times, depth))
    mean_density = np.diff(np.interp(grid, times, mass)) / thickness
    return Layers(thickness, np.append(2 * thickness / dt, velocity[-1]), np.append(mean_density, density[-1]))


def random_reflectivity(places: Array, nt: int, fraction: float, seed: int) -> Array:
    """Gently folded reflectors at `fraction` of the samples. `places` runs from 0 to 1 across the section."""
    random = np.random.default_rng(seed)
    count = max(1, round(fraction * nt))
    times = np.sort(random.choice(np.arange(nt // 20, nt), min(count, nt - nt // 20), replace=False))
    strengths = random.laplace(0, 0.05, len(times)).clip(-0.4, 0.4)
    phases = random.uniform(0, 2 * np.pi, 2)
    fold = np.sin(2 * np.pi * places + phases[0]) + 0.4 * np.sin(5 * np.pi * places + phases[1])
    moved = np.rint(times * (1 + 0.02 * fold[:, np.newaxis])).astype(int)
    series = np.zeros((len(places), nt))
    rows, columns = np.nonzero(moved < nt)
    np.add.at(series, (rows, moved[rows, columns]), strengths[columns])
    return series


def absorb(series: Array, q: float, dispersion: bool) -> Array:
    """Give each sample the loss exp(-pi f t / Q) of its own time; with `dispersion`, the causal delay too.

    The result is longer than the input, and starts half the input's length early.
    """
    nt = series.shape[1]
    if nt > MOST_ABSORBED_SAMPLES:
        raise ParameterError(f"q= is limited to traces of {MOST_ABSORBED_SAMPLES} samples")
    nfft = fourier.fast_length(2 * nt)
    cycles = np.fft.rfftfreq(nfft)
    slowing = 1 - np.log(np.maximum(cycles, cycles[1]) / 0.5) / (np.pi * q) if dispersion else 1
    rate = -np.pi * cycles * (1 / q + 2j * slowing)
    spectra = np.zeros((len(series), len(cycles)), complex)
    live = np.flatnonzero(series.any(axis=0))
    for first in range(0, len(live), _TIMES_AT_ONCE):
        times = live[first : first + _TIMES_AT_ONCE]
        spectra += series[:, times] @ np.exp(times[:, np.newaxis] * rate)
    return np.roll(np.fft.irfft(spectra, nfft), nt // 2, axis=1)


def seismogram(series: Array, wavelet: Array, origin: int, q: float | None = None, dispersion: bool = False) -> Array:
    """Reflectivity through absorption and a wavelet whose time zero is at index `origin`."""
    nt = series.shape[1]
    if q is not None:
        series, origin = absorb(series, q, dispersion), origin + nt // 2
    if len(wavelet) == 1:
        return series[:, origin : origin + nt] * wavelet[0]
    return fourier.convolve(series, wavelet)[:, origin : origin + nt]
