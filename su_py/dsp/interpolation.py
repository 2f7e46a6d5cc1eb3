"""Read traces between their samples, at places that differ for every sample."""

import math
from functools import lru_cache

import numpy as np

from su_py.arrays import Array, each_times
from su_py.dsp.convolution import convolve, window
from su_py.dsp.shift import shift

_REACH = 4
_MARGIN = _REACH + 1
_TILE, _TERMS = 2 * _REACH, 4  # gaps whose cubics come from one row of a product, and the terms of each
_ROUND = 2 * _TILE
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
def _cubic_matrix() -> Array:
    """From two tiles of samples to the first one's terms in f³, f², f and 1, a term at a time.

    The cubic is x0 + f (x1 - x0) + f (1 - f) (a + b f), with a and b fitted to sinusoids.
    """
    fraction, angle = (
        grid.reshape(-1, 1) for grid in np.meshgrid(np.linspace(0, 1, 17), np.linspace(0, _BAND_OF_NYQUIST * np.pi, 40))
    )
    taps = fraction * (1 - fraction) * np.exp(1j * angle * np.arange(_REACH, -_REACH, -1))
    missed = np.exp(1j * angle * fraction) - (1 - fraction) - fraction * np.exp(1j * angle)
    # Most of a trace's energy lies far below the band's edge, so low frequencies count for more.
    weight = 1 / (0.05 + angle)
    system, wanted = weight * np.hstack([taps, fraction * taps]), weight * missed
    solution = np.linalg.lstsq(np.vstack([system.real, system.imag]), np.vstack([wanted.real, wanted.imag]))[0]
    (a, b), unit = solution.reshape(2, -1), np.eye(_TILE)
    filters = np.array([-b, b - a, a + unit[_REACH - 1] - unit[_REACH], unit[_REACH]])[:, ::-1]
    matrix = np.zeros((_ROUND, _TERMS, _TILE), np.float32)
    for gap in range(_TILE):
        matrix[gap : gap + _TILE, :, gap] = filters.T
    return matrix.reshape(_ROUND, -1)


def _width(ns: int) -> int:
    return -(-(ns + 2 * _MARGIN) // _ROUND) * _ROUND


def locate(shifts: Array) -> tuple[Array, Array]:
    """For `read_at`: for sample i read `shifts[:, i]` samples later, where its gap's cubic is, and how far across."""
    whole = np.floor(shifts)
    fraction = shifts - whole
    whole += np.arange(_MARGIN, _MARGIN + shifts.shape[1], dtype=np.float32)
    gaps = np.clip(whole, 0, _width(shifts.shape[1]) - 2, out=whole).astype(np.int32)
    gaps += gaps // _TILE * ((_TERMS - 1) * _TILE)
    return gaps, fraction


def read_at(traces: Array, gaps: Array, fraction: Array) -> Array:
    """The traces at the places that `locate` found. Zeros lie beyond the ends.

    A whole shift is exact, and the error is under 1% up to 60% of the Nyquist frequency. Each gap between
    samples gets a cubic from eight neighbours, so one output costs four look-ups and not eight.
    """
    count, width = len(traces), _width(traces.shape[1])
    padded = window(traces, 1 - _REACH - _MARGIN, width + _TILE)
    terms = np.empty((count, width // _ROUND, 2, _TERMS * _TILE), np.float32)
    for half in (0, 1):  # every other tile, since those do not overlap and BLAS can read them where they lie
        stretches = padded[:, half * _TILE :][:, :width].reshape(count, -1, _ROUND)
        np.matmul(stretches, _cubic_matrix(), out=terms[:, :, half])
    table, places = terms.ravel(), gaps + np.arange(0, terms.size, terms[0].size)[:, np.newaxis]
    result = table.take(places, mode="wrap")  # the quickest mode; nothing wraps
    work = np.empty_like(result)
    for term in range(1, _TERMS):  # Horner's rule
        result *= fraction
        result += table[term * _TILE :].take(places, mode="wrap", out=work)
    return np.asarray(result)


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
