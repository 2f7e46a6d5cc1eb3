"""The f-k slope filter, in three steps, so that a long line can wait on disk between them."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.classic_fourier import prime_factor_length
from su_py.errors import ParameterError

# At 0 Hz every slope but that of a constant is as good as infinite.
_NEAR_ZERO = 1e-12


class SlopeFilter:
    """Scales each plane wave by `amps`, interpolated between `slopes` (time over distance) and constant beyond.

    Of the slopes that alias onto one another, a wave is taken to have the one nearest to `bias`.
    """

    def __init__(
        self, ns: int, dt: float, dx: float, slopes: Sequence[float], amps: Sequence[float], bias: float = 0.0
    ) -> None:
        if len(slopes) != len(amps):
            raise ParameterError(f"slopes= has {len(slopes)} values and amps= has {len(amps)}; give one amp a slope")
        if any(np.diff(slopes) <= 0):
            raise ParameterError("slopes= must rise from each value to the next")
        if dx == 0:
            raise ParameterError("dx=0: give the distance between traces")
        self.ns, self.dx, self.slopes, self.amps, self.bias = ns, dx, slopes, amps, bias
        self.nfft = 2 * prime_factor_length((ns + 1) // 2)
        self.freqs = np.fft.rfftfreq(self.nfft, dt)

    def spectra(self, traces: Array) -> Array:
        """A row for each frequency and a column for each trace."""
        return np.ascontiguousarray(fourier.forward(traces, self.nfft).T)

    def filter(self, spectra: Array, rows: slice = slice(None)) -> Array:
        """Filter some rows of `spectra`, which must span all of the traces."""
        count, freqs = spectra.shape[1], self.freqs[rows]
        length = prime_factor_length(count)
        if self.bias:
            moveout = np.exp(2j * np.pi * self.bias * self.dx * np.outer(freqs, np.arange(count))).astype(np.complex64)
            spectra = spectra * moveout
        waves = np.fft.fft(fourier.padded(spectra, length), norm="ortho")
        slopes = np.outer(-1 / np.maximum(freqs, _NEAR_ZERO * self.freqs[1]), np.fft.fftfreq(length, self.dx))
        waves *= np.interp(slopes, np.subtract(self.slopes, self.bias), self.amps).astype(np.float32)
        filtered = np.fft.ifft(waves, norm="ortho", out=waves)[:, :count]
        return np.asarray(filtered * moveout.conj() if self.bias else filtered)

    def traces(self, spectra: Array) -> Array:
        return fourier.inverse(np.ascontiguousarray(spectra.T), self.nfft, self.ns)
