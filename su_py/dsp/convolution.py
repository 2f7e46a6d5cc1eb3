"""Convolution and autocorrelation in the time domain, as one small matrix product a trace.

For operators of the usual length this is quicker than the FFT. It also rounds each sample by its own neighbours
and not by the trace's peak, so a mute stays exactly zero and a quiet stretch keeps its precision.
"""

import numpy as np

from su_py.arrays import Array, divide, slices, unit_peak
from su_py.dsp import fourier

_TILE = 16
_LONGEST_FOR_SMALL_TILES = 128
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
    tile = _TILE if taps <= _LONGEST_FOR_SMALL_TILES else 2 * _TILE
    span = tile + taps - 1
    # The stretches behind every so-manyth tile do not overlap, so BLAS can read them where they lie.
    turns = -(-span // tile)
    rounds = -(-count // (turns * tile))
    padded = window(traces, first - taps + 1, (rounds + 1) * turns * tile)
    stretches = _view(padded, 0, (turns, rounds, span), (tile, turns * tile, 1))
    # Row i of a band holds what input sample i adds to each sample of an output tile.
    bands = _view(
        window(operator.astype(traces.dtype), 1 - tile, span + tile - 1), span - 1, (1, span, tile), (0, -1, 1)
    )
    result = np.empty((len(traces), rounds, turns, tile), traces.dtype)
    step = len(traces) if len(operator) == 1 else _CACHE_SAMPLES // (span * tile)
    for rows in slices(len(traces), step):
        np.matmul(stretches[rows], np.ascontiguousarray(bands[rows]), out=result[rows].transpose(0, 2, 1, 3))
    return result.reshape(len(traces), rounds * turns * tile)[:, :count]


def autocorrelate(traces: Array, lags: int) -> Array:
    """Lags 0 to `lags - 1`, not normalised, in float64 so that no amplitude overflows."""
    traces, scale = unit_peak(traces)
    if lags > _LONGEST_DIRECT:
        found = window(_convolve_long(traces, traces[:, ::-1]), traces.shape[1] - 1, lags)
    else:
        found = np.empty((len(traces), lags), traces.dtype)
        tiles, reach = -(-traces.shape[1] // _TILE), -(-(_TILE + lags - 1) // _TILE)
        for rows in slices(len(traces), _CACHE_SAMPLES // traces.shape[1]):
            later = _view(window(traces[rows], 0, (tiles + reach) * _TILE), 0, (reach, tiles, _TILE), (_TILE, _TILE, 1))
            products = np.empty((len(later), _TILE, reach, _TILE), traces.dtype)
            np.matmul(
                np.ascontiguousarray(later[:, :1].transpose(0, 1, 3, 2)), later, out=products.transpose(0, 2, 1, 3)
            )
            # Each lag lies along a diagonal of the products.
            diagonals = _view(products.reshape(len(later), -1), 0, (_TILE, lags), (reach * _TILE + 1, 1))
            np.matmul(np.ones(_TILE, traces.dtype), diagonals, found[rows])
    return found * np.square(scale, dtype=np.float64)


def autocorrelogram(traces: Array, count: int, centred: bool, normalised: bool) -> Array:
    """`count` lags, with lag zero first or `centred`, and scaled to 1 there if `normalised`."""
    lags = np.abs(np.arange(count) - ((count - 1) // 2 if centred else 0))
    found = autocorrelate(traces, int(lags.max()) + 1)
    return (divide(found, found[:, :1]) if normalised else found)[:, lags]


def window(traces: Array, first: int, count: int) -> Array:
    """A copy of `count` samples from index `first`, with zeros beyond the ends."""
    cut = np.zeros((len(traces), count), traces.dtype)
    start, end = max(first, 0), min(first + count, traces.shape[1])
    if start < end:
        cut[:, start - first : end - first] = traces[:, start:end]
    return cut


def _view(rows: Array, first: int, shape: tuple[int, ...], steps: tuple[int, ...]) -> Array:
    """Each row of a contiguous array seen in this shape, from index `first` and with these steps in samples."""
    size = rows.itemsize
    strides = (rows.shape[1] * size, *(step * size for step in steps))
    return np.ndarray((len(rows), *shape), rows.dtype, rows.data, first * size, strides)


def _convolve_long(traces: Array, operator: Array) -> Array:
    """By FFT in double precision; what is no more than its rounding becomes the zero that it stands for."""
    traces, operator = traces.astype(np.float64), operator.astype(np.float64)
    full = fourier.convolve(traces, operator)
    bound = np.linalg.norm(traces, axis=1, keepdims=True) * np.linalg.norm(operator, axis=1, keepdims=True)
    full[np.abs(full) < _FFT_ROUNDING * bound] = 0
    return full
