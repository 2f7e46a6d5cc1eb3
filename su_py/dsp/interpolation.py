"""Read traces between their samples, at places that differ for every sample."""

from functools import lru_cache

import numpy as np

from su_py.arrays import Array
from su_py.dsp.convolution import convolve, window

_REACH = 6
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
    width = ns + 2 * margin
    values = window(traces, -margin, width).ravel()
    whole = np.floor(shifts)
    fraction = shifts - whole
    whole += np.arange(margin, margin + ns, dtype=np.float32)
    places = np.clip(whole, 0, width - 2, out=whole).astype(np.intp)
    places += width * np.arange(count)[:, np.newaxis]

    def bend(operator: Array) -> Array:
        return convolve(traces, operator, _REACH - margin, width).ravel().take(places, mode="wrap")

    level, slope = _bend_filters()
    before = values.take(places, mode="wrap")
    result = bend(slope)
    result *= fraction
    result += bend(level)
    result *= 1 - fraction
    result += values[1:].take(places, mode="wrap")
    result -= before
    result *= fraction
    result += before
    return result
