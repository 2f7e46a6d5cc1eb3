"""Spectral deconvolution: divide each trace by its own smoothed amplitude spectrum, within a band."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, fade_in, rms, unit_peak
from su_py.dsp import filters, fourier, mutes
from su_py.dsp.spectrum import choose_band
from su_py.errors import DataError
from su_py.options import Options, option

_DETAILS_IN_BAND = 12


class SpectralDeconvolution(Options):
    f: Sequence[float] | None = option(
        "the band: lo,hi or four corners", None, "Hz", count=(2, 4), low=0, unset="from the data"
    )
    phase: str = option("the wavelet's phase", "zero", choices=("zero", "minimum"))
    smooth: float | None = option("width of the smoothing", None, "Hz", above=0, unset="a twelfth of the band")
    pnoise: float = option("white noise to add, as a share of the mean power", 0.001, above=0)
    tmin: float | None = option("start of the design window", None, "s", unset="the first sample")
    tmax: float | None = option("end of the design window", None, "s", unset="the last sample")
    keep_mutes: bool = mutes.KEEP_MUTES


class SpectralDeconvolver:
    """Designed once for traces of `ns` samples. See `spectral_deconvolve`."""

    def __init__(self, ns: int, dt: float, f: Sequence[float], options: SpectralDeconvolution) -> None:
        filters.check_frequencies(f, dt)
        corners = filters.full_corners(f, "band", None)
        self.smooth = options.smooth or float(f"{max((corners[2] - corners[1]) / _DETAILS_IN_BAND, 4 / (ns * dt)):.3g}")
        self._dt, self._options = dt, options
        self._nfft = fourier.fast_length(2 * ns)
        self._band = filters.band_response(np.fft.rfftfreq(self._nfft, dt), corners, "smooth")
        # A bell over the lags smooths the power by a bell whose width at half height is `smooth`.
        lags = np.fft.fftfreq(self._nfft, 1 / (self._nfft * dt))
        self._lag_window = np.exp(-((np.pi * self.smooth * lags) ** 2) / (4 * np.log(2)))

    def __call__(self, traces: Array, start: ArrayLike) -> Array:
        options = self._options
        unit = unit_peak(traces)[0].astype(np.float64)
        spectra = design = fourier.forward(unit, self._nfft)
        if options.tmin is not None or options.tmax is not None:
            design = fourier.forward(unit * self._design_window(traces.shape[1], start), self._nfft)
        lags = fourier.inverse((np.abs(design) ** 2).astype(complex), self._nfft) * self._lag_window
        power = np.maximum(fourier.forward(lags, self._nfft).real, 0)
        floor = options.pnoise * power.mean(axis=1, keepdims=True)
        amplitude = np.sqrt(np.where(floor > 0, power + floor, 1))
        wavelet = fourier.minimum_phase(amplitude, self._nfft) if options.phase == "minimum" else amplitude
        result = fourier.inverse(spectra * self._band / wavelet, self._nfft, traces.shape[1])
        result = mutes.keep_mutes(traces, result) if options.keep_mutes else result
        return (result * divide(rms(traces), rms(result))).astype(np.float32)

    def _design_window(self, ns: int, start: ArrayLike) -> Array:
        tmin, tmax = self._options.tmin, self._options.tmax
        times = np.reshape(start, (-1, 1)) + self._dt * np.arange(ns)
        first = np.maximum(times[:, :1], -np.inf if tmin is None else tmin)
        last = np.minimum(times[:, -1:], np.inf if tmax is None else tmax)
        if (last - first).min() < 8 * self._dt:
            raise DataError("tmin= and tmax= leave under 8 samples of some trace to design on; times are in seconds")
        return fade_in(np.minimum(times - first, last - times) / (0.1 * (last - first)))


def spectral_deconvolve(
    samples: ArrayLike, dt: float, options: SpectralDeconvolution, *, start: ArrayLike = 0.0
) -> Array:
    """Flatten each trace's spectrum within a band, with zero or minimum phase.

    Returns
    -------
    ndarray
        In float32. Each trace keeps its rms.

    Notes
    -----
    Y = B X / W, where B is the band, and |W|² is the smoothed |X|² plus white noise (Şirin 2009).

    Examples
    --------
    >>> ringing = np.append(np.zeros(100), 0.8 ** np.arange(400))
    >>> print(spectral_deconvolve(ringing, 0.004, f=(5, 100), phase="minimum").argmax())
    100
    """
    traces = as_traces(samples)
    design = SpectralDeconvolver(traces.shape[1], dt, options.f or choose_band(traces, dt), options)
    return design(traces, start).reshape(np.shape(samples))
