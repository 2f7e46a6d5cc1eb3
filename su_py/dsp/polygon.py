"""A zero-phase filter through given (frequency, gain) points, joined by sine-squared ramps."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.dsp import filters, fourier


def polygon_response(freqs: Array, corners: Sequence[float], gains: Sequence[float]) -> Array:
    """Constant beyond the ends. Two points at one frequency make a step."""
    response = np.full(len(freqs), float(gains[0]))
    for start, end, rise in zip(corners, corners[1:], np.diff(gains), strict=False):
        response += rise * np.sin(np.pi / 2 * filters.rising_edge(freqs, start, end, "trapezoid")) ** 2
    return response


class PolygonFilter:
    """Designed once for traces of `ns` samples, and padded so that its ringing does not wrap round."""

    def __init__(self, ns: int, dt: float, corners: Sequence[float], gains: Sequence[float]) -> None:
        filters.check_frequencies(corners, dt)
        ramps = np.diff(corners)[np.diff(gains) != 0]
        self.nfft = filters.padded_length(ns, dt, float(ramps.min(initial=np.inf)))
        self.response = polygon_response(np.fft.rfftfreq(self.nfft, dt), corners, gains).astype(np.complex64)

    def __call__(self, traces: Array) -> Array:
        return fourier.apply_response(traces, self.response, self.nfft)
