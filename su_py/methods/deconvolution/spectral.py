"""Spectral deconvolution: divide each trace by its own smoothed amplitude spectrum, within a band."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, rms, unit_peak
from su_py.dsp import filters, fourier, mutes
from su_py.dsp.spectrum import BAND_TRACES, choose_band
from su_py.errors import DataError, ParameterError, require_choice

PHASES = ("zero", "minimum")
PNOISE = 0.001
_DETAILS_IN_BAND = 12


class SpectralDeconvolver:
    """Designed once for traces of `ns` samples. See `spectral_deconvolve`."""

    def __init__(self, ns: int, dt: float, f: Sequence[float], phase: str, smooth: float | None, pnoise: float) -> None:
        require_choice("phase", phase, PHASES)
        filters.check_frequencies(f, dt)
        corners = filters.full_corners(f, "band", None)
        self.smooth = smooth or float(f"{max((corners[2] - corners[1]) / _DETAILS_IN_BAND, 4 / (ns * dt)):.3g}")
        if pnoise <= 0 or self.smooth <= 0:
            raise ParameterError("pnoise= and smooth= must be above 0")
        self._dt, self._phase, self._pnoise = dt, phase, pnoise
        self._nfft = fourier.fast_length(2 * ns)
        self._band = filters.band_response(np.fft.rfftfreq(self._nfft, dt), corners, "smooth")
        # A bell over the lags smooths the power by a bell whose width at half height is `smooth`.
        lags = np.fft.fftfreq(self._nfft, 1 / (self._nfft * dt))
        self._lag_window = np.exp(-((np.pi * self.smooth * lags) ** 2) / (4 * np.log(2)))

    def __call__(
        self,
        traces: Array,
        start: ArrayLike = 0.0,
        tmin: float | None = None,
        tmax: float | None = None,
        keep_mutes: bool = True,
    ) -> Array:
        unit = unit_peak(traces)[0].astype(np.float64)
        spectra = design = fourier.forward(unit, self._nfft)
        if tmin is not None or tmax is not None:
            design = fourier.forward(unit * self._design_window(traces.shape[1], start, tmin, tmax), self._nfft)
        lags = fourier.inverse((np.abs(design) ** 2).astype(complex), self._nfft) * self._lag_window
        power = np.maximum(fourier.forward(lags, self._nfft).real, 0)
        floor = self._pnoise * power.mean(axis=1, keepdims=True)
        amplitude = np.sqrt(np.where(floor > 0, power + floor, 1))
        wavelet = fourier.minimum_phase(amplitude, self._nfft) if self._phase == "minimum" else amplitude
        result = fourier.inverse(spectra * self._band / wavelet, self._nfft, traces.shape[1])
        result = mutes.keep_mutes(traces, result) if keep_mutes else result
        return (result * divide(rms(traces), rms(result))).astype(np.float32)

    def _design_window(self, ns: int, start: ArrayLike, tmin: float | None, tmax: float | None) -> Array:
        times = np.reshape(start, (-1, 1)) + self._dt * np.arange(ns)
        first = np.maximum(times[:, :1], -np.inf if tmin is None else tmin)
        last = np.minimum(times[:, -1:], np.inf if tmax is None else tmax)
        if (last - first).min() < 8 * self._dt:
            raise DataError("tmin= and tmax= leave under 8 samples of some trace to design on; times are in seconds")
        ramp = np.minimum(times - first, last - times) / (0.1 * (last - first))
        return np.asarray(np.sin(np.pi / 2 * np.clip(ramp, 0, 1)) ** 2)


def spectral_deconvolve(
    samples: ArrayLike,
    dt: float,
    *,
    f: Sequence[float] | None = None,
    phase: str = "zero",
    smooth: float | None = None,
    pnoise: float = PNOISE,
    tmin: float | None = None,
    tmax: float | None = None,
    start: ArrayLike = 0.0,
    keep_mutes: bool = True,
) -> Array:
    """Flatten each trace's spectrum within `f` (two or four corners in Hz; by default from the data), keeping its rms.

    The wavelet is taken to have the "zero" or "minimum" `phase` that goes with the spectrum between `tmin` and
    `tmax`, smoothed over `smooth` Hz.
    """
    traces = as_traces(samples)
    band = choose_band(traces[:BAND_TRACES], dt) if f is None else f
    design = SpectralDeconvolver(traces.shape[1], dt, band, phase, smooth, pnoise)
    return design(traces, start, tmin, tmax, keep_mutes).reshape(np.shape(samples))
