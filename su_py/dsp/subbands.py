"""Level each band of a filter bank by its own envelope, at the low sampling rate that the band needs."""

import numpy as np

from su_py.arrays import Array, divide, fade_in
from su_py.dsp import fourier, gains
from su_py.dsp.convolution import window
from su_py.dsp.running import triangle_sum

_NEGLIGIBLE = 1e-3  # of a response's peak
_SPARE = 1.6  # room for the width that the gain adds to a band
_LEAST_HALF = 8  # short samples in half a window


class BandLeveller:
    """`responses` are at the frequencies of a real FFT of `nfft`, and the window reaches `half` samples each way."""

    def __init__(self, responses: Array, weights: Array, ns: int, nfft: int, half: int) -> None:
        spans = [np.flatnonzero(row > _NEGLIGIBLE * row.max())[[0, -1]] if row.any() else [0, 0] for row in responses]
        lows, highs = np.array(spans).T
        wanted = max(_SPARE * (np.max(highs - lows) + 1), _LEAST_HALF * nfft / half)
        self._short = short = min(fourier.fast_length(int(wanted) + 1), nfft)
        self._ns, self._nfft, self._half = ns, nfft, max(int((half + 1) * short / nfft) - 1, 1)
        self._firsts = (lows + highs + 1) // 2 - short // 2
        bins = self._firsts[:, np.newaxis] + np.arange(short)
        self._bins = bins.clip(0, nfft // 2)
        ends = np.where((bins == 0) | (bins == nfft // 2), 0.5, bins == self._bins)
        self._responses = (np.take_along_axis(responses, self._bins, axis=1) * ends).astype(np.complex64)
        self._weights = (weights * (nfft / short) ** 0.5 / 2).astype(np.float32)[:, np.newaxis]
        # The trace lies amid its padding, so that neither end's gain meets the other's ringing.
        self._lead = (nfft - ns) // 2
        places = np.rint(np.arange(short) * nfft / short).astype(int) - self._lead
        self._nearest = places.clip(0, ns - 1)
        self._inside = places == self._nearest
        self._usual = self._shares(self._inside[np.newaxis])

    def _shares(self, live: Array) -> tuple[Array, Array, Array]:
        """The live samples, one over their count in each window, and the weights, which fade out beyond them."""
        counts = triangle_sum(ones := live.astype(np.float32)[:, np.newaxis], self._half)
        whole = (self._half + 1) ** 2
        fade = np.maximum(ones, fade_in(4 * counts / whole)).astype(np.float32)
        return ones, divide(np.float32(1), counts), fade * self._weights

    def __call__(self, traces: Array, dead: "Array | None") -> Array:
        nfft, short, count = self._nfft, self._short, len(traces)
        live, share, weights = self._usual if dead is None else self._shares(~dead[:, self._nearest] & self._inside)
        bands = fourier.forward(window(traces, -self._lead, nfft), nfft).take(self._bins, axis=1, mode="wrap")
        bands *= self._responses
        bands = np.fft.ifft(bands, norm="ortho")
        sizes = np.abs(bands)
        sizes *= live
        levels = gains.guarded(triangle_sum(sizes, self._half) * share)
        # A dead trace's floor is the least float, and the weight over that would overflow.
        bands *= np.divide(weights, np.maximum(levels, np.float32(1e-30), out=levels), out=levels)
        bands = np.fft.fft(bands, norm="ortho")
        spectra = np.zeros((count, nfft // 2 + 1), np.complex64)
        for band, first in zip(bands.swapaxes(0, 1), self._firsts.tolist(), strict=True):
            low, high = max(first, 0), min(first + short, nfft // 2 + 1)
            spectra[:, low:high] += band[:, low - first : high - first]
            if first <= 0:  # what spills past either end folds back
                spectra[:, : 1 - first] += band[:, -first::-1].conj()
            if (over := first + short - nfft // 2) > 0:
                spectra[:, -over:] += band[:, : -over - 1 : -1].conj()
        return fourier.inverse(spectra, nfft)[:, self._lead : self._lead + self._ns]
