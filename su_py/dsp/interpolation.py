"""Read traces between their samples, at places that differ for every sample."""

from functools import lru_cache

import numpy as np

from su_py.arrays import Array
from su_py.dsp.convolution import convolve, window

_REACH = 6
_MARGIN = _REACH + 1
# Rows of a multiple of this length come out of `convolve` contiguous.
_ROUND = 32
_BAND_OF_NYQUIST = 0.65


@lru_cache(maxsize=1)
def _cubic_filters() -> Array:
    """The terms in f³, f² and f of x0 + f (x1 - x0) + f (1 - f) (a + b f), with a and b fitted to sinusoids."""
    fraction, angle = (
        grid.reshape(-1, 1) for grid in np.meshgrid(np.linspace(0, 1, 17), np.linspace(0, _BAND_OF_NYQUIST * np.pi, 40))
    )
    taps = fraction * (1 - fraction) * np.exp(1j * angle * np.arange(_REACH, -_REACH, -1))
    missed = np.exp(1j * angle * fraction) - (1 - fraction) - fraction * np.exp(1j * angle)
    # Most of a trace's energy lies far below the band's edge, so low frequencies count for more.
    weight = 1 / (0.05 + angle)
    system, wanted = weight * np.hstack([taps, fraction * taps]), weight * missed
    solution = np.linalg.lstsq(np.vstack([system.real, system.imag]), np.vstack([wanted.real, wanted.imag]))[0]
    (a, b), unit = solution.reshape(2, -1), np.eye(2 * _REACH)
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
    samples gets a cubic from twelve neighbours, so one output costs four look-ups and not twelve.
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
