"""Sparse-spike deconvolution: L1-regularised least squares by FISTA (Beck and Teboulle 2009)."""

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.dsp import fourier
from su_py.dsp.spectrum import cosine_taper

# Each round after the first eases the penalty on the spikes found so far, which gives them their true size.
_ROUNDS = 4
_THRESHOLD_IN_NOISE = 1.0
_NO_SIGNAL = 1e-4


class Sparse:
    """Takes the records themselves, whose first sample is sample `origin` of the convolution.

    Noise is `pnoise` times a trace's power or, with `measure_noise`, what lies outside the wavelet's band if more.
    """

    def __init__(self, wavelet: Array, ns: int, origin: int, pnoise: float, measure_noise: bool, niter: int) -> None:
        self._ns, self._pnoise, self._steps = ns, pnoise, niter // _ROUNDS
        self._nfft = fourier.fast_length(ns + len(wavelet))
        self._norm = float(np.linalg.norm(wavelet))
        spectrum = np.fft.rfft(np.roll(fourier.padded(wavelet / self._norm, self._nfft), -origin))
        power = np.abs(spectrum) ** 2
        self._step = np.float32(1 / power.max())
        self._forward = spectrum.astype(np.complex64)
        self._adjoint = (spectrum.conj() * self._step).astype(np.complex64)
        self._noise_band = (power < _NO_SIGNAL * power.max()) & measure_noise

    def _noise(self, traces: Array) -> Array:
        power = self._pnoise * np.mean(np.square(traces), axis=1, keepdims=True)
        if self._noise_band.sum() >= 16:
            taper = cosine_taper(self._ns, 0.2)
            outside = np.ascontiguousarray(fourier.forward(traces * taper, self._nfft)[:, self._noise_band])
            measured = np.mean(np.abs(outside) ** 2, axis=1, keepdims=True) * self._nfft / (taper @ taper)
            power = np.maximum(power, measured)
        return np.sqrt(power).astype(np.float32)

    def __call__(self, records: Array) -> Array:
        traces, scale = unit_peak(records)
        traces = traces.astype(np.float32)
        noise = self._noise(traces)
        spikes, weights = np.zeros_like(traces), np.ones_like(traces)
        for _ in range(_ROUNDS):
            spikes = self._descend(traces, spikes, _THRESHOLD_IN_NOISE * self._step * noise * weights)
            weights = 3 * divide(2 * noise, 2 * noise + np.abs(spikes))
        return spikes * scale / self._norm

    def _descend(self, traces: Array, spikes: Array, thresholds: Array) -> Array:
        ahead = spikes
        for number in range(self._steps):
            misfit = traces - fourier.apply_response(ahead, self._forward, self._nfft)
            moved = ahead + fourier.apply_response(misfit, self._adjoint, self._nfft)
            moved -= np.clip(moved, -thresholds, thresholds)
            ahead, spikes = moved + np.float32(number / (number + 3)) * (moved - spikes), moved
        return spikes
