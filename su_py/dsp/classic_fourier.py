"""Transforms and filters on the lengths that SU pads to, which decide its frequencies and so its numbers."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, fade_in
from su_py.dsp import fourier
from su_py.dsp.rounding import nearest
from su_py.errors import ParameterError, warn

_PRIME_POWERS = ((1, 2, 4, 8, 16), (1, 3, 9), (1, 5), (1, 7), (1, 11), (1, 13))
# Half of each length that sufft is seen to choose, for traces of over 30 samples, and the choices for shorter ones.
_HALVES = (
    28, 30, 35, 36, 40, 42, 45, 48, 56, 84, 90, 105, 112, 120, 126, 140, 144, 168, 180, 182, 210, 252, 280, 308, 315,
    336, 360, 364, 420, 440, 504, 560, 616, 630, 720, 728, 792, 840, 880, 1008, 1040, 1092, 1260, 1320, 1386, 1456,
    1540, 1584, 1680, 1848, 1872, 1980, 2184, 2520, 2640, 2772, 3080, 3120, 3276, 3465, 3696, 3960, 4004, 4095, 4368,
    4620, 5040, 5544, 6160, 6552, 6930, 7280, 7920, 8008, 8190, 9240, 9360, 11088, 11440, 12012, 13104, 13860, 15015,
    16380, 17160, 18480, 20020, 20592, 21840, 24024, 25740, 27720, 30030, 32760,
)  # fmt: skip
_SHORT = ((2, 2), (6, 6), (8, 8), (10, 16), (14, 22), (30, 30))
_POLYGON_OF_NYQUIST = (0.10, 0.15, 0.45, 0.50)


def prime_factor_length(least: int) -> int:
    """The length that SU's 2-D transforms pad to. A filter wraps round at it, so no other gives SU's numbers."""
    lengths = (math.prod(factors) for factors in itertools.product(*_PRIME_POWERS))
    return min((length for length in lengths if length >= least), default=fourier.fast_length(least))


def chosen_length(ns: int) -> int:
    """The length that SU's trace filters and transforms use."""
    if ns > 2 * _HALVES[-1]:
        return fourier.fast_length(ns)
    return next((length for most, length in _SHORT if ns <= most), 2 * _HALVES[bisect_left(_HALVES, ns / 2)])


def transform(traces: Array, nfft: int, sign: int = 1) -> Array:
    """Unscaled, with `sign` in the exponent."""
    spectra = fourier.forward(traces, nfft)
    spectra *= np.float32(nfft**0.5)
    return np.conjugate(spectra, out=spectra) if sign > 0 else spectra


def bin_width(nfft: int, step: float) -> float:
    """Rounded as SU's headers have it."""
    return 1 / float(np.float32(nfft) * np.float32(step))


class PolygonFilter:
    """Through the points (`f`, `amps`), each at its nearest bin, and constant beyond the ends.

    A ramp is a sine squared, which begins a bin before its first point and ends a bin after its second.
    """

    def __init__(self, ns: int, dt: float, f: Sequence[float] | None, amps: Sequence[float] | None) -> None:
        self.corners = corners = f or [share * 0.5 / dt for share in _POLYGON_OF_NYQUIST]
        self.gains = gains = amps or [float(0 < place < len(corners) - 1) for place in range(len(corners))]
        typed = f"f={','.join(f'{value:g}' for value in corners)}"
        if len(gains) != len(corners):
            raise ParameterError(f"amps= has {len(gains)} values for {len(corners)} frequencies; give one for each")
        if not any(gains):
            raise ParameterError("the filter passes nothing; give amps= a value above 0, or f= four frequencies")
        if any(np.diff(corners) < 0) or (len(corners) > 1 and corners[0] == corners[-1]):
            raise ParameterError(f"{typed}: the frequencies must rise from 0 Hz or more")
        if max(corners) > 0.5 / dt * (1 + 1e-6):
            warn(f"{typed}: {max(corners):g} Hz is past the Nyquist frequency, so {0.5 / dt:g} Hz is taken")
        self._nfft = nfft = chosen_length(ns)
        places = np.array(corners, np.float32) / np.float32(bin_width(nfft, dt))
        bins = np.minimum(nearest(places), nfft // 2).tolist()
        response = np.full(nfft // 2 + 1, float(gains[0]))
        for start, end, before, after in zip(bins, bins[1:], gains, gains[1:], strict=False):
            if before != after:
                shares = np.arange(1, end - start + 2) / (end - start + 2)
                response[start : end + 1] = before + (after - before) * fade_in(shares)
            response[end + 1 :] = after
        self._response = response.astype(np.complex64)

    def __call__(self, traces: Array) -> Array:
        return fourier.apply_response(traces, self._response, self._nfft)
