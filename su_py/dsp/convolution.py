"""Convolution and autocorrelation in the time domain, as one small matrix product a trace.

For operators of the usual length this is quicker than the FFT. It also rounds each sample by its own neighbours
and not by the trace's peak, so a mute stays exactly zero and a quiet stretch keeps its precision.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, unit_peak
from su_py.dsp import fourier

_TILE = 32
_LONGEST_DIRECT = 400
_CACHE_SAMPLES = 1 << 17
_FFT_ROUNDING = 1e-14


def convolve(traces: Array, operator: Array, first: int = 0, count: int | None = None) -> Array:
    """`count` samples of the full convolution from index `first`, with one operator or one for each trace."""
    operator = np.atleast_2d(operator)
    taps = operator.shape[1]
    count = traces.shape[1] + taps - 1 - first if count is None else count
    if taps > _LONGEST_DIRECT:
        return window(_convolve_long(traces, operator), first, count).astype(traces.dtype)
    tiles, span = -(-count // _TILE), _TILE + taps - 1
    # Row i of a band holds what input sample i adds to each sample of an output tile.
    bands = sliding_window_view(window(operator.astype(traces.dtype), 1 - _TILE, span + _TILE - 1), _TILE, axis=1)
    bands = bands[:, ::-1]
    shared = np.ascontiguousarray(bands) if len(operator) == 1 else None
    result = np.empty((len(traces), tiles, _TILE), traces.dtype)
    for rows, stretches in _stretches(traces, first - taps + 1, tiles, span):
        np.matmul(stretches, np.ascontiguousarray(bands[rows]) if shared is None else shared, out=result[rows])
    return result.reshape(len(traces), -1)[:, :count]


def autocorrelate(traces: Array, lags: int) -> Array:
    """Lags 0 to `lags - 1`, not normalised, in float64 so that no amplitude overflows."""
    traces, scale = unit_peak(traces)
    if lags > _LONGEST_DIRECT:
        found = window(_convolve_long(traces, traces[:, ::-1]), traces.shape[1] - 1, lags)
    else:
        found = np.empty((len(traces), lags), traces.dtype)
        span = _TILE + lags - 1
        for rows, stretches in _stretches(traces, 0, -(-traces.shape[1] // _TILE), span):
            products = np.matmul(stretches[:, :, :_TILE].transpose(0, 2, 1), stretches).reshape(len(stretches), -1)
            # Each lag lies along a diagonal of the products.
            np.matmul(
                np.ones(_TILE, traces.dtype), sliding_window_view(products, lags, axis=1)[:, :: span + 1], found[rows]
            )
    return np.asarray(found * np.square(scale, dtype=np.float64))


def window(traces: Array, first: int, count: int) -> Array:
    """A copy of `count` samples from index `first`, with zeros beyond the ends."""
    cut = np.zeros((len(traces), count), traces.dtype)
    start, end = max(first, 0), min(first + count, traces.shape[1])
    if start < end:
        cut[:, start - first : end - first] = traces[:, start:end]
    return cut


def _stretches(traces: Array, first: int, tiles: int, span: int) -> Iterator[tuple[slice, Array]]:
    """For a few traces at a time, (traces, tiles, span) stretches that start a tile apart, from index `first`."""
    overlapping = sliding_window_view(window(traces, first, (tiles - 1) * _TILE + span), span, axis=1)[:, ::_TILE]
    step = max(1, _CACHE_SAMPLES // (tiles * span))
    for start in range(0, len(traces), step):
        rows = slice(start, start + step)
        yield rows, np.ascontiguousarray(overlapping[rows])


def _convolve_long(traces: Array, operator: Array) -> Array:
    """By FFT in double precision; what is no more than its rounding becomes the zero that it stands for."""
    traces, operator = traces.astype(np.float64), operator.astype(np.float64)
    full = fourier.convolve(traces, operator)
    bound = np.linalg.norm(traces, axis=1, keepdims=True) * np.linalg.norm(operator, axis=1, keepdims=True)
    full[np.abs(full) < _FFT_ROUNDING * bound] = 0
    return full
