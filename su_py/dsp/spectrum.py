"""Mean spectra, and the band in which a record has usable energy."""

import numpy as np

from su_py.arrays import Array, divide, fade_in, unit_peak
from su_py.dsp import fourier
from su_py.dsp.running import triangle_mean, triangle_sum
from su_py.errors import DataError

BAND_TRACES = 256
_BAND_DEPTH_DB = 30
_QUIETEST = 1e-3  # of the loudest time's power: what is weaker is not raised in full
_ABOVE_NOISE_DB = 6
_HIGHEST_OF_NYQUIST = 0.8


def cosine_taper(length: int, fraction: float) -> Array:
    """A window whose two cosine ramps together take `fraction` of it, and whose ends are above zero."""
    edge = np.minimum(np.arange(1, length + 1), np.arange(length, 0, -1)) / (length + 1)
    return fade_in(2 * edge / max(fraction, 1e-12))


def power_spectra(traces: Array, dt: float) -> tuple[Array, Array]:
    """Frequencies, and each trace's power, with the ends lightly tapered against leakage."""
    ns = traces.shape[1]
    nfft = fourier.fast_length(max(ns, 64))
    spectra = fourier.forward(traces.astype(np.float64) * cosine_taper(ns, 0.05), nfft)
    return np.fft.rfftfreq(nfft, dt), np.abs(spectra) ** 2


def usable_band(traces: Array, dt: float) -> tuple[float, float] | None:
    """The band round the peak that is within 30 dB of it and 6 dB clear of any flat noise floor.

    Every live trace counts alike. None if there is none.
    """
    if not traces.any():
        return None
    traces = unit_peak(traces[traces.any(axis=1)])[0]
    freqs, power = power_spectra(traces - traces.mean(axis=1, keepdims=True), dt)
    mean = divide(power, power.sum(axis=1, keepdims=True)).mean(axis=0)
    if not mean.any():
        return None
    # Smooth in proportion to the band that holds the energy, which may be a small part of the whole.
    half = max(2, int(np.searchsorted(np.cumsum(mean), 0.95 * mean.sum())) // 10)
    level = triangle_mean(10 * np.log10(mean + 1e-14 * mean.max()), half)
    top = int(_HIGHEST_OF_NYQUIST * (len(freqs) - 1))
    peak = 1 + int(np.argmax(level[1:top]))
    threshold = level[peak] - _BAND_DEPTH_DB
    noise = np.percentile(level[peak:top], 25)
    if np.mean(np.abs(level[peak:top] - noise) < 1.5) > 0.3 and level[peak] - noise > 2 * _ABOVE_NOISE_DB:
        threshold = max(threshold, noise + _ABOVE_NOISE_DB)
    weak = np.flatnonzero(level < threshold)
    low = max(weak[weak < peak], default=0) + 1
    high = min([*weak[weak > peak], top])
    # Two octaves and more below the peak lie swell, drift and the skirt of the smoothing, not reflections.
    return _rounded(max(freqs[low], min(freqs[peak], freqs[high] / 3) / 4)), _rounded(freqs[high])


def choose_band(traces: Array, dt: float) -> tuple[float, float]:
    band = usable_band(traces[:BAND_TRACES], dt)
    if band is None:
        raise DataError("the first traces are all dead, so no band can be chosen; give f=")
    return band


def _rounded(frequency: float) -> float:
    return float(f"{frequency:.3g}")


def evened(traces: Array, reach: int) -> Array:
    """The live traces with no mean, at one level in time and from trace to trace, as statistics need them.

    The gain in time is the same for all, and is smoothed over `reach` samples each way. Mutes stay zero.
    """
    traces = unit_peak(traces[np.ptp(traces, axis=1) > 0])[0].astype(np.float64)
    if not len(traces):
        raise DataError("every trace is dead or constant")
    live = traces != 0
    traces -= live * traces.sum(axis=1, keepdims=True) / live.sum(axis=1, keepdims=True)
    for _ in range(2):
        traces = divide(traces, np.sqrt(np.sum(traces**2, axis=1, keepdims=True) / live.sum(axis=1, keepdims=True)))
        power = divide(
            triangle_sum(np.sum(traces**2, axis=0), reach), triangle_sum(live.sum(axis=0, dtype=float), reach)
        )
        traces /= np.sqrt(power + _QUIETEST * power.max())
    return traces


def noise_floor(power: Array) -> Array:
    """The level of white noise in (..., frequencies) mean spectra: that of their quietest tenth."""
    return np.asarray(np.quantile(power[..., 1:-1], 0.1, axis=-1, keepdims=True))
