"""Shift traces by fractions of a sample, with band-limited interpolation."""

import math

import numpy as np

from su_py.arrays import Array, ArrayLike, per_trace
from su_py.dsp.convolution import convolve

# How many samples a sinc reaches each way, and how steeply it is tapered.
_EXACT, _QUICK = (128, 14.0), (16, 8.5)


def delay_response(delays: Array, nfft: int, dtype: "np.dtype | type" = np.complex64) -> Array:
    """exp(-i w delay) at the real FFT's frequencies, a row for each delay in samples."""
    # An outer product of coarse and fine steps needs far fewer exponentials.
    count = nfft // 2 + 1
    angle = (-2j * np.pi / nfft) * np.asarray(delays, dtype=np.float64)[:, np.newaxis]
    step = math.isqrt(count) + 1
    coarse = np.exp(angle * np.arange(0, count, step)).astype(dtype)
    fine = np.exp(angle * np.arange(step)).astype(dtype)
    return np.asarray((coarse[:, :, np.newaxis] * fine[:, np.newaxis, :]).reshape(len(angle), -1)[:, :count])


def shift(traces: Array, delays: ArrayLike, ns: int | None = None, quick: bool = False) -> Array:
    """Each trace later by its delay in samples, on `ns` samples (by default as many as came in). Nothing wraps.

    A tapered sinc errs by under 3e-6 up to 96% of Nyquist. The `quick` one errs by under 3e-4 up to 81%.
    """
    ns = ns or traces.shape[1]
    delays = per_trace(delays, len(traces))
    whole = np.rint(delays).astype(np.int64)
    fraction = delays - whole
    moved = traces
    if (inexact := np.abs(fraction) > 1e-6).any():
        reach, taper = _QUICK if quick else _EXACT
        moved = convolve(traces, _sinc(fraction, reach, taper), reach, traces.shape[1])
        moved[~inexact] = traces[~inexact]
    shifted = np.zeros((len(traces), ns), traces.dtype)
    for row, step in enumerate(whole.tolist()):
        start, end = max(step, 0), min(ns, traces.shape[1] + step)
        if start < end:
            shifted[row, start:end] = moved[row, start - step : end - step]
    return shifted


def _sinc(fractions: Array, reach: int, taper: float) -> Array:
    lags = np.arange(-reach, reach + 1) - fractions[:, np.newaxis]
    # The exponential of a semicircle is as good a taper as Kaiser's, and much quicker to work out.
    taps = np.sinc(lags) * np.exp(taper * (np.sqrt(np.maximum(1 - (lags / (reach + 0.5)) ** 2, 0)) - 1))
    return taps / taps.sum(axis=1, keepdims=True)
