"""Read traces between their samples, at places that differ for every sample."""

from functools import lru_cache

import numpy as np

from su_py.arrays import Array
from su_py.dsp.convolution import convolve, window

_REACH = 6
# Rows of a multiple of this length come out of `convolve` contiguous.
_ROUND = 32
_BAND_OF_NYQUIST = 0.65


@lru_cache(maxsize=1)
def _bend_filters() -> Array:
    """Two filters whose outputs a and b make x0 + f (x1 - x0) + f (1 - f) (a + b f) fit a sinusoid between samples."""
    fraction, angle = (
        grid.reshape(-1, 1) for grid in np.meshgrid(np.linspace(0, 1, 17), np.linspace(0, _BAND_OF_NYQUIST * np.pi, 40))
    )
    taps = fraction * (1 - fraction) * np.exp(1j * angle * np.arange(_REACH, -_REACH, -1))
    missed = np.exp(1j * angle * fraction) - (1 - fraction) - fraction * np.exp(1j * angle)
    # Most of a trace's energy lies far below the band's edge, so low frequencies count for more.
    weight = 1 / (0.05 + angle)
    system, wanted = weight * np.hstack([taps, fraction * taps]), weight * missed
    solution = np.linalg.lstsq(np.vstack([system.real, system.imag]), np.vstack([wanted.real, wanted.imag]))[0]
    return solution.reshape(2, -1).astype(np.float32)


def read_ahead(traces: Array, shifts: Array) -> Array:
    """Sample i of each trace, read `shifts[:, i]` samples later. Zeros lie beyond the ends.

    A whole shift is exact, and the error is under 1% up to 60% of the Nyquist frequency. Each gap between
    samples gets a cubic from twelve neighbours, so one output costs four look-ups and not twelve.
    """
    count, ns = traces.shape
    margin = _REACH + 1
    width = -(-(ns + 2 * margin) // _ROUND) * _ROUND
    work = np.floor(shifts)
    fraction = shifts - work
    work += np.arange(margin, margin + ns, dtype=np.float32)
    places = np.clip(work, 0, width - 2, out=work).astype(np.int32)
    places += np.arange(0, count * width, width, dtype=np.int32)[:, np.newaxis]
    places = places.astype(np.intp)

    def look_up(table: Array, out: "Array | None" = None) -> Array:
        return np.asarray(table.ravel().take(places, mode="wrap", out=out))  # the quickest mode; nothing wraps

    level, slope = _bend_filters()
    result = look_up(convolve(traces, slope, _REACH - margin, width))
    result *= fraction
    result += look_up(convolve(traces, level, _REACH - margin, width), work)
    result *= np.subtract(1, fraction, out=work)
    values = window(traces, -margin, width).ravel()
    result += look_up(values[1:], work)
    result -= look_up(values, work)
    result *= fraction
    result += work
    return result
