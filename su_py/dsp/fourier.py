"""Fourier transforms along the last axis, on NumPy's fast path.

NumPy keeps float32 and works on several traces at once only if the input is already padded and the
scale is a float, so all transforms here are orthonormal. Multiplying by a response between `forward`
and `inverse` is unaffected; the product of two transformed traces is short by sqrt(n).
"""

from functools import lru_cache

import numpy as np

from su_py.arrays import Array


@lru_cache(maxsize=256)
def fast_length(least: int) -> int:
    """The smallest even length from `least` up with no prime factor above 5."""
    # scipy.fft.next_fast_len does this, but importing it would triple a filter's start-up.
    odd_parts = (3**threes * 5**fives for threes in range(7) for fives in range(5))
    return min(odd << max(1, (-(-least // odd) - 1).bit_length()) for odd in odd_parts)


def padded(traces: Array, length: int) -> Array:
    """Cut, or extended with zeros, to `length` samples."""
    if traces.shape[-1] >= length:
        return traces[..., :length]
    longer = np.empty((*traces.shape[:-1], length), traces.dtype)
    longer[..., : traces.shape[-1]] = traces
    longer[..., traces.shape[-1] :] = 0
    return longer


def forward(traces: Array, nfft: int) -> Array:
    return np.fft.rfft(padded(traces, nfft), norm="ortho")


def inverse(spectra: Array, nfft: int, ns: int | None = None) -> Array:
    return np.fft.irfft(padded(spectra, nfft // 2 + 1), nfft, norm="ortho")[..., :ns]


def apply_response(traces: Array, response: Array, nfft: int) -> Array:
    """Filter by a response given at `np.fft.rfftfreq(nfft, dt)`."""
    spectra = forward(traces, nfft)
    spectra *= response.astype(spectra.dtype, copy=False)
    return inverse(spectra, nfft, traces.shape[-1])


def convolve(traces: Array, operator: Array) -> Array:
    """Full convolution with one operator, or with one for each trace."""
    length = traces.shape[-1] + operator.shape[-1] - 1
    nfft = fast_length(length)
    spectra = forward(traces, nfft)
    spectra *= forward(operator.astype(traces.dtype, copy=False), nfft) * traces.dtype.type(nfft**0.5)
    return inverse(spectra, nfft, length)


def correlate(traces: Array, reference: Array) -> Array:
    """Full cross-correlation; lag 0 is at index `len(reference) - 1`, and a later trace peaks after it."""
    return convolve(traces, reference[..., ::-1])


def autocorrelate(traces: Array, lags: int) -> Array:
    """Lags 0 to `lags - 1`, not normalised."""
    nfft = fast_length(traces.shape[-1] + lags - 1)
    spectra = forward(traces, nfft)
    spectra *= spectra.conj()
    return inverse(spectra, nfft, lags) * traces.dtype.type(nfft**0.5)


def quadrature(traces: Array) -> Array:
    """The Hilbert transform."""
    nfft = fast_length(2 * traces.shape[-1])
    response = np.full(nfft // 2 + 1, -1j)
    response[[0, -1]] = 0
    return apply_response(traces, response, nfft)


def envelope(traces: Array) -> Array:
    """The magnitude of the analytic trace."""
    analytic = np.empty(traces.shape, np.result_type(traces, np.complex64))
    analytic.real, analytic.imag = traces, quadrature(traces)
    return np.abs(analytic)


def minimum_phase(amplitude: Array, nfft: int) -> Array:
    """The minimum-phase spectrum with this positive amplitude, by folding its cepstrum onto positive time."""
    cepstrum = inverse(np.log(amplitude).astype(np.result_type(amplitude, np.complex64)), nfft)
    cepstrum[..., 1 : nfft // 2] *= 2
    cepstrum[..., nfft // 2 + 1 :] = 0
    return np.asarray(np.exp(forward(cepstrum, nfft)))


def phasors(cycles: Array) -> Array:
    """exp(2 pi i cycles), in single precision."""
    angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
    turns = np.empty(angles.shape, np.complex64)
    turns.real, turns.imag = np.cos(angles), np.sin(angles)
    return turns
