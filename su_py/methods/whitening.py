"""Time-variant spectral whitening: split into bands, level each, and add them (Şirin 2009)."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, rms, unit_peak
from su_py.dsp import filters, fourier, gains, mutes
from su_py.dsp.spectrum import choose_band
from su_py.dsp.subbands import BandLeveller
from su_py.errors import ParameterError
from su_py.options import Idle, option

# A window must hold this many independent samples of a band, or its gain follows single events.
_SAMPLES_A_WINDOW = 4


class Whitening(gains.Gain):
    window: float | None = gains.Gain.PARAMS["window"].but(unset="from the band")
    f: Sequence[float] | None = option("the band to whiten: lo,hi", None, "Hz", count=2, low=0, unset="from the data")
    nfilt: int | None = option("number of filters", low=1, high=200, unset="from the band")
    shape: str = option("shape of the filters", "gauss", choices=("gauss", "trapezoid", "smooth"))
    flank: float = option("each flank's share of a filter's width", filters.FLANK, above=0, high=0.5)
    level: str = option("the output's amplitude", "flat", choices=("flat", "rms", "input"))
    keep_mutes: bool = mutes.KEEP_MUTES

    def idle(self) -> Idle:
        return () if self.gain == "time" else super().idle()  # the window still sets nfilt, and level=input


def choose_count(lo: float, hi: float, duration: float, window: float | None) -> int:
    """Eight filters, and fewer (but three at least) where the window could not resolve them.

    More would flatten little further, and begin to level the reflectivity's own spectrum.
    """
    resolved = (hi - lo) * (window or duration / 2) / _SAMPLES_A_WINDOW
    return int(np.clip(resolved, 3, 8))


def choose_window(lo: float, hi: float, count: int, duration: float) -> float:
    """The shortest that measures a band steadily, since a short one follows absorption best."""
    return float(f"{np.clip(_SAMPLES_A_WINDOW * count / (hi - lo), duration / 8, duration / 2):.3g}")


class Whitener:
    """A filter bank and its gains, designed once for traces of `ns` samples. See `whiten`."""

    def __init__(self, ns: int, dt: float, f: Sequence[float], options: Whitening) -> None:
        nfilt, window = options.nfilt, options.window
        filters.check_frequencies(f, dt)
        if (f[1] - f[0]) * ns * dt < (nfilt or 1):
            raise ParameterError(
                f"f={f[0]:g},{f[1]:g}: traces of {ns * dt:g} s cannot resolve {nfilt or 1} filter(s) in that band"
            )
        self.dt, self.gain, self._options = dt, options.gain, options
        self.nfilt = nfilt or choose_count(f[0], f[1], ns * dt, window)
        self.window = window or max(choose_window(f[0], f[1], self.nfilt, ns * dt), 2 * dt)
        self._half = gains.half_window(self.window, dt)
        self.corners = filters.bank_corners(f[0], f[1], self.nfilt, min(options.flank, 0.49))
        self._nfft = min(
            filters.padded_length(ns, dt, 2 * (self.corners[0, 1] - self.corners[0, 0])), fourier.fast_length(2 * ns)
        )
        responses = filters.bank_responses(np.fft.rfftfreq(self._nfft, dt), self.corners, options.shape)
        # Each band ends at the level that its filter gives white noise, so the sum is flat whatever the shape.
        energies = np.square(responses).sum(axis=1)
        mean_to_rms = np.sqrt(2 / np.pi if self.gain == "agc" else np.pi / 2)
        self._weights = mean_to_rms * np.sqrt(energies / np.square(responses.sum(axis=0)).sum())
        self._responses: Array = responses.astype(np.float32)
        self._by_envelope = BandLeveller(responses, self._weights, ns, self._nfft, self._half)

    def __call__(self, traces: Array, start: ArrayLike = 0.0) -> Array:
        ns, options = traces.shape[1], self._options
        dead = mutes.muted(traces) if options.keep_mutes else None
        unit, scale = unit_peak(traces)
        if self.gain == "time":  # the same for every band, so the bank can be summed first
            white = fourier.apply_response(traces, self._responses.sum(axis=0), self._nfft)
            white = white * gains.time_gain(ns, self.dt, start, options.alpha, options.beta)
        else:
            white = (self._by_mean_magnitude if self.gain == "agc" else self._by_envelope)(unit, dead)
        if dead is not None:
            np.copyto(white, 0, where=dead)
        if options.level == "rms":
            return (white * divide(rms(traces), rms(white))).astype(np.float32)
        if options.level == "input":
            before, after = (gains.local_amplitude(x, self._half, "envelope", dead) for x in (unit, white))
            return white / gains.guarded(after) * before * scale
        return white

    def _by_mean_magnitude(self, traces: Array, dead: "Array | None") -> Array:
        ns = traces.shape[1]
        spectra = fourier.forward(traces, self._nfft)
        smooth = gains.Smoother(ns, self._half, self.gain, dead)
        white = np.zeros(traces.shape, np.float32)
        for response, weight in zip(self._responses, self._weights.tolist(), strict=True):
            band = fourier.inverse(spectra * response, self._nfft, ns)
            white += weight * band / gains.guarded(smooth(np.abs(band)))
        return white


def whiten(samples: ArrayLike, dt: float, options: Whitening, *, start: ArrayLike = 0.0) -> Array:
    """Time-variant spectral whitening.

    Returns
    -------
    ndarray
        In float32. With `level` "flat" its rms is near 1 throughout, with "rms" each trace keeps its rms, and with
        "input" it keeps its amplitude through time.

    Notes
    -----
    y = sum over k of w_k b_k / A(b_k), where b_k is the trace through filter k and A its local amplitude (Şirin 2009).

    Examples
    --------
    >>> fading = np.random.default_rng(0).standard_normal(2000) * np.exp(-np.arange(2000) / 400)
    >>> print(whiten(fading, 0.002, f=(10, 80)).reshape(2, -1).std(axis=1).round())
    [1. 1.]
    """
    traces = as_traces(samples)
    whitener = Whitener(traces.shape[1], dt, options.f or choose_band(traces, dt), options)
    return whitener(traces, start).reshape(np.shape(samples))
