"""Read traces between their samples, at places that differ for every sample."""

import math
from functools import lru_cache

import numpy as np

from su_py.arrays import Array, each_times
from su_py.dsp.convolution import convolve, window
from su_py.dsp.shift import shift

_REACH = 4
_MARGIN = _REACH + 1
# Rows of a multiple of this length come out of `convolve` contiguous.
_ROUND = 32
_BAND_OF_NYQUIST = 0.066 + 0.265 * math.log(2 * _REACH)  # Larner's choice for a short sinc, which SU shares


def short_sinc(fractions: Array) -> Array:
    """For each, the eight taps that best read a trace that far past a sample: by least squares, within the band."""
    lags = np.arange(_REACH, -_REACH, -1)
    inverse = np.linalg.inv(np.sinc(_BAND_OF_NYQUIST * (lags - lags[:, np.newaxis])))
    return each_times(np.sinc(_BAND_OF_NYQUIST * (lags - fractions[:, np.newaxis])), inverse)


def read_later(traces: Array, shifts: Array) -> Array:
    """Each trace read its own number of samples later, by the short sinc. A whole shift is exact."""
    ns, whole = traces.shape[1], np.floor(shifts + 1e-6)
    margin = np.zeros((len(traces), ns + 2 * _REACH), traces.dtype)
    margin[:, _REACH:-_REACH] = traces
    if (inexact := np.abs(shifts - whole) > 1e-6).any():
        margin[inexact] = convolve(traces[inexact], short_sinc((shifts - whole)[inexact]), 0, ns + 2 * _REACH)
    return shift(margin, -whole - _REACH, ns)


@lru_cache(maxsize=1)
def _cubic_filters() -> Array:
    """The terms in f³, f² and f of x0 + f (x1 - x0) + f (1 - f) (a + b f), with a and b fitted to the short sinc."""
    f, unit = np.linspace(0, 1, 33)[:, np.newaxis], np.eye(2 * _REACH)
    taps = short_sinc(f[:, 0])
    missed = taps / taps.sum(axis=1, keepdims=True) - (1 - f) * unit[_REACH] - f * unit[_REACH - 1]
    a, b = np.linalg.lstsq(f * (1 - f) * np.hstack([f**0, f]), missed)[0]
    return np.array([-b, b - a, a + unit[_REACH - 1] - unit[_REACH]], np.float32)


def _width(ns: int) -> int:
    return -(-(ns + 2 * _MARGIN) // _ROUND) * _ROUND


def locate(shifts: Array) -> tuple[Array, Array]:
    """For `read_at`: the gap in which sample i lies when read `shifts[:, i]` samples later, and how far across it."""
    whole = np.floor(shifts)
    fraction = shifts - whole
    whole += np.arange(_MARGIN, _MARGIN + shifts.shape[1], dtype=np.float32)
    return np.clip(whole, 0, _width(shifts.shape[1]) - 2, out=whole).astype(np.int32), fraction


def read_at(traces: Array, gaps: Array, fraction: Array) -> Array:
    """The traces at the places that `locate` found. Zeros lie beyond the ends.

    A whole shift is exact, and the error is under 1% up to 60% of the Nyquist frequency. Each gap between
    samples gets a cubic from eight neighbours, so one output costs four look-ups and not eight.
    """
    width = _width(traces.shape[1])
    places = gaps.astype(np.intp)
    places += np.arange(0, len(traces) * width, width)[:, np.newaxis]

    def look_up(table: Array, out: "Array | None" = None) -> Array:
        return np.asarray(table.ravel().take(places, mode="wrap", out=out))  # the quickest mode; nothing wraps

    # By Horner's rule, whose coefficients are each a filter of the trace.
    first, *rest = _cubic_filters()
    result = look_up(convolve(traces, first, _REACH - _MARGIN, width))
    work = np.empty_like(result)
    for taps in rest:
        result *= fraction
        result += look_up(convolve(traces, taps, _REACH - _MARGIN, width), work)
    result *= fraction
    result += look_up(window(traces, -_MARGIN, width), work)
    return result


def between(knots: Array, values: Array) -> tuple[Array, Array]:
    """The two knots round each value, and their shares of it."""
    place = np.interp(values, knots, np.arange(len(knots)))
    left = np.minimum(place.astype(int), len(knots) - 2)
    return np.column_stack([left, left + 1]), np.column_stack([1 + left - place, place - left])


def shares_of(knots: Array, values: Array) -> Array:
    """The same as a (values, knots) matrix."""
    matrix = np.zeros((len(values), len(knots)))
    np.put_along_axis(matrix, *between(knots, values), axis=1)
    return matrix
