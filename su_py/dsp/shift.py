"""Shift traces by fractions of a sample, with band-limited interpolation."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp import fourier

_PHASE_STEP = 64


def delay_response(delays: Array, nfft: int, dtype: "np.dtype | type" = np.complex64) -> Array:
    """exp(-i w delay) at the real FFT's frequencies, a row for each delay in samples."""
    # An outer product of coarse and fine steps needs some sixty times fewer exponentials.
    count = nfft // 2 + 1
    angle = (-2j * np.pi / nfft) * np.asarray(delays, dtype=np.float64)[:, np.newaxis]
    coarse = np.exp(angle * np.arange(0, count, _PHASE_STEP)).astype(dtype)
    fine = np.exp(angle * np.arange(_PHASE_STEP)).astype(dtype)
    return np.asarray((coarse[:, :, np.newaxis] * fine[:, np.newaxis, :]).reshape(len(angle), -1)[:, :count])


def shift(traces: Array, delays: ArrayLike, ns: int | None = None) -> Array:
    """Each trace later by its delay in samples, on `ns` samples (by default as many as came in). Nothing wraps."""
    ns = ns or traces.shape[1]
    delays = np.broadcast_to(np.asarray(delays, dtype=np.float64), len(traces))
    whole = np.rint(delays).astype(np.int64)
    fraction = delays - whole
    moved = traces
    if (inexact := np.abs(fraction) > 1e-6).any():
        nfft = fourier.fast_length(traces.shape[1] + 32)
        response = delay_response(fraction, nfft, np.result_type(traces, np.complex64))
        moved = np.where(inexact[:, np.newaxis], fourier.apply_response(traces, response, nfft), traces)
    shifted = np.zeros((len(traces), ns), traces.dtype)
    for row, step in enumerate(whole.tolist()):
        start, end = max(step, 0), min(ns, traces.shape[1] + step)
        if start < end:
            shifted[row, start:end] = moved[row, start - step : end - step]
    return shifted
