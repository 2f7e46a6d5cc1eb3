"""The damped inverses: least squares, Wiener's filter and spectral division.

Each is designed for `ns` unknowns, and takes the full convolutions. `damping` is absolute.
"""

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.convolution import convolve
from su_py.errors import ParameterError

LONGEST_FILTER = 4000
# The normal equations lose their sign to rounding below this share of the spectrum's peak.
_LEAST_DAMPING = 1e-14
_SPECTRAL_ZERO = 1e-7  # float32 rounding


def _damped_autocorrelation(wavelet: Array, damping: float, count: int) -> Array:
    lags = fourier.padded(np.correlate(wavelet, wavelet, "full")[len(wavelet) - 1 :], count).copy()
    lags[0] += max(damping, _LEAST_DAMPING * np.abs(wavelet).sum() ** 2)
    return lags


class LeastSquares:
    """Solves (H'H + damping) x = H'y. The matrix is banded, and is factored once."""

    def __init__(self, wavelet: Array, ns: int, damping: float) -> None:
        from scipy.linalg import cholesky_banded

        self.wavelet, self.ns = wavelet, ns
        lags = _damped_autocorrelation(wavelet, damping, min(len(wavelet), ns))
        self._factor = cholesky_banded(np.tile(lags, (ns, 1)).T, lower=True, overwrite_ab=True)

    def solve(self, right_sides: Array) -> Array:
        from scipy.linalg import cho_solve_banded

        return np.asarray(cho_solve_banded((self._factor, True), right_sides.T, check_finite=False).T)

    def __call__(self, full: Array) -> Array:
        return self.solve(convolve(full, self.wavelet[::-1], len(self.wavelet) - 1, self.ns))


class Wiener:
    """A finite filter that shapes the wavelet to a spike `delay` samples late; by default the best delay.

    `error` is the energy by which it misses the spike.
    """

    def __init__(self, wavelet: Array, ns: int, damping: float, length: int | None, delay: int | None) -> None:
        from scipy.linalg import convolution_matrix, solve, toeplitz

        length = length or int(np.clip(4 * len(wavelet), 64, LONGEST_FILTER // 2))
        if len(wavelet) > LONGEST_FILTER:
            raise ParameterError(f"method=wiener takes up to {LONGEST_FILTER} samples of wavelet and of nf=")
        matrix = convolution_matrix(wavelet, length)
        filters = solve(toeplitz(_damped_autocorrelation(wavelet, damping, length)), matrix.T, assume_a="pos").T
        # Row d is the filter for delay d, and its output at that delay is 1 less its error.
        self.delay = int(np.argmax(np.round((filters * matrix).sum(axis=1), 9))) if delay is None else delay
        if not 0 <= self.delay < len(matrix):
            raise ParameterError(f"delay= must lie within the {len(matrix)} samples of the filtered wavelet")
        self.filter, self._ns = filters[self.delay], ns
        self.error = float(np.sum((matrix @ self.filter - (np.arange(len(matrix)) == self.delay)) ** 2))

    def __call__(self, full: Array) -> Array:
        return convolve(full, self.filter, self.delay, self._ns)


class SpectralDivision:
    """Y conj(H) / (|H|² + damping)."""

    def __init__(self, wavelet: Array, ns: int, damping: float) -> None:
        self._ns, self._nfft = ns, fourier.fast_length(2 * (ns + len(wavelet)))
        spectrum = np.fft.rfft(wavelet, self._nfft)
        power = np.abs(spectrum) ** 2 + damping
        if power.min() <= _SPECTRAL_ZERO**2 * power.max():
            raise ParameterError(
                "method=fourier would divide by zero, as the wavelet's spectrum has a notch; "
                "give pnoise= above 0, or use method=exact on clean data"
            )
        self._response = spectrum.conj() / power

    def __call__(self, full: Array) -> Array:
        return fourier.apply_response(full, self._response, self._nfft)[:, : self._ns]
