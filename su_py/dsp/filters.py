"""Zero-phase filters, singly and in banks, all built from one kind of edge."""

import math
from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, each_times
from su_py.dsp import fourier, mutes
from su_py.errors import ParameterError
from su_py.options import Idle, Options, option

SHAPES = ("ideal", "trapezoid", "smooth", "gauss")
KINDS = ("low", "high", "band", "stop", "notch")
FLANK = 0.1
_FLANK_DIVISOR = 3  # the usual flank is a third of an octave or so: gentle enough not to ring
_LONGEST_PAD = 1 << 16
_MOST_TONES = 40
_erf = np.vectorize(math.erf, otypes=[float])


def rising_edge(freqs: Array, start: float, end: float, shape: str) -> Array:
    """A step from 0 to 1 across a flank, through 1/2 at its middle."""
    middle = (start + end) / 2
    if shape == "ideal" or end == start:
        return 0.5 + 0.5 * np.sign(freqs - middle)
    across = (freqs - middle) / (end - start)
    if shape == "trapezoid":
        return np.clip(across + 0.5, 0, 1)
    if shape == "gauss":  # the flank spans four standard deviations
        return 0.5 + 0.5 * _erf(across * 4 / math.sqrt(2))
    return _hann_smoothed_ramp(across + 0.5) - _hann_smoothed_ramp(across - 0.5)


def _hann_smoothed_ramp(x: Array) -> Array:
    """max(x, 0) convolved with a Hann window of unit area and length 1/2."""
    u = np.clip(2 * x, -0.5, 0.5)
    rounded = ((u + 0.5) ** 2 / 2 - (1 + np.cos(2 * np.pi * u)) / (4 * np.pi**2)) / 2
    return rounded + np.maximum(x - 0.25, 0)


def band_response(freqs: Array, corners: Sequence[float], shape: str) -> Array:
    """A pass band by its four corners. A plateau that starts at 0 Hz makes a low-pass."""
    low_cut = rising_edge(freqs, corners[0], corners[1], shape) if corners[1] > 0 else 1.0
    return low_cut * (1 - rising_edge(freqs, corners[2], corners[3], shape))


def check_frequencies(f: Sequence[float], dt: float, name: str = "f") -> None:
    typed = f"{name}={','.join(f'{value:g}' for value in f)}"
    if min(f) < 0 or any(np.diff(f) < 0) or (len(f) > 1 and f[0] == f[-1]):
        raise ParameterError(f"{typed}: the frequencies must rise from 0 Hz or more")
    if max(f) > 0.5 / dt * (1 + 1e-6):
        raise ParameterError(f"{typed}: {max(f):g} Hz is past the Nyquist frequency, {0.5 / dt:g} Hz")


def bank_corners(lo: float, hi: float, count: int, flank: float = FLANK) -> Array:
    """The (count, 4) corners of filters whose plateaus span lo to hi, and whose neighbours share a flank."""
    unit = (hi - lo) / (count * (1 - 2 * flank) + (count - 1) * flank)
    starts = lo + np.arange(count) * (1 - flank) * unit
    return starts[:, np.newaxis] + unit * np.array([-flank, 0, 1 - 2 * flank, 1 - flank])


def bank_responses(freqs: Array, corners: Array, shape: str) -> Array:
    """One response a row. They sum to 1 across the band."""
    if shape != "gauss":
        return np.array([band_response(freqs, row, shape) for row in corners])
    centres = corners[:, 1:3].mean(axis=1)
    spacing = corners[0, 2] - corners[0, 0]
    # Neighbours cross at half height; dividing by their sum keeps the bank flat, and the outer flanks end it.
    exponents = -4 * math.log(2) * ((freqs - centres[:, np.newaxis]) / spacing) ** 2
    bells = np.exp(exponents - exponents.max(axis=0))
    return bells / bells.sum(axis=0) * band_response(freqs, [*corners[0, :2], *corners[-1, 2:]], "smooth")


def padded_length(ns: int, dt: float, narrowest: float) -> int:
    """An FFT length at which a filter with flanks this narrow, in Hz, does not wrap round."""
    ringing = 4 / (narrowest * dt) if narrowest > 0 else math.inf
    return fourier.fast_length(ns + int(min(ringing, max(4 * ns, _LONGEST_PAD) if narrowest > 0 else 3 * ns)))


class Filtering(Options):
    f: Sequence[float] | float = option("frequencies", unit="Hz", low=0, required=True)
    type: str = option("kind of filter", "band", choices=KINDS)
    shape: str = option("shape of the flanks", "smooth", choices=SHAPES)
    width: float | None = option(
        "width of a flank, or of a notch at half height", None, "Hz", above=0, unset="f / 3; 2 for a notch"
    )
    harmonics: int = option("multiples of each notch frequency to remove; 0 for all", 1, low=0)
    keep_mutes: bool = mutes.KEEP_MUTES

    def idle(self) -> Idle:
        if self.type != "notch":
            yield "harmonics", f"with type={self.type}"
            if np.size(self.f) == (2 if self.type in ("low", "high") else 4):
                yield "width", "when f= gives every corner"


class Filter:
    """One zero-phase filter, designed once for traces of `ns` samples. See `bandpass`."""

    def __init__(self, ns: int, dt: float, options: Filtering) -> None:
        f, kind, shape, width = np.ravel(options.f).tolist(), options.type, options.shape, options.width
        check_frequencies(f, dt)
        self._keep_mutes = options.keep_mutes
        self.bands = (
            _notches(f, dt, width or 2, options.harmonics) if kind == "notch" else [full_corners(f, kind, width)]
        )
        flanks = [end - start for band in self.bands for start, end in (band[:2], band[2:]) if 0 < end < math.inf]
        self.nfft = padded_length(ns, dt, 0 if shape == "ideal" else min(flanks, default=0))
        freqs = np.fft.rfftfreq(self.nfft, dt)
        passed = np.array([band_response(freqs, band, shape) for band in self.bands])
        self.response = (np.prod(1 - passed, axis=0) if kind in ("stop", "notch") else passed[0]).astype(np.complex64)
        self._hum = _steady_tones([(band[1] + band[2]) / 2 for band in self.bands], ns, dt) if kind == "notch" else None

    def __call__(self, traces: Array) -> Array:
        rest = traces
        if self._hum:
            # Hum goes on past the record's ends. Cut off there, it would spill out of a narrow notch.
            rest = (traces - each_times(each_times(traces, self._hum[0]), self._hum[1])).astype(traces.dtype)
        filtered = fourier.apply_response(rest, self.response, self.nfft)
        return mutes.keep_mutes(traces, filtered) if self._keep_mutes else filtered


def _steady_tones(freqs: Sequence[float], ns: int, dt: float) -> tuple[Array, Array] | None:
    """The matrix that fits sinusoids to a trace by least squares, and those sinusoids."""
    resolved = [freq for freq in sorted(freqs) if freq * ns * dt >= 2][:_MOST_TONES]
    if not resolved:
        return None
    phases = 2 * np.pi * dt * np.outer(resolved, np.arange(ns))
    tones = np.vstack([np.cos(phases), np.sin(phases)])
    # The taper keeps a strong wave at another frequency from leaking into the fit.
    weighted = tones * np.hanning(ns + 2)[1:-1]
    return weighted.T @ np.linalg.pinv(tones @ weighted.T, 1e-6), tones


def full_corners(f: Sequence[float], kind: str, width: float | None) -> list[float]:
    edges = 1 if kind in ("low", "high") else 2
    if len(f) not in (edges, 2 * edges):
        raise ParameterError(f"f= takes {edges} or {2 * edges} frequencies for type={kind}, not {len(f)}")
    corners = list(f)
    if len(f) == edges:
        below, above = (width or edge / _FLANK_DIVISOR for edge in (f[0], f[-1]))
        corners = [f[0] - min(below, f[0])] * (kind != "low") + corners + [f[-1] + above] * (kind != "high")
    if kind == "low":
        return [0, 0, *corners]
    return [*corners, math.inf, math.inf] if kind == "high" else corners


def _notches(f: Sequence[float], dt: float, width: float, harmonics: int) -> list[list[float]]:
    if min(f) <= width:
        raise ParameterError(f"f={min(f):g}: a notch must lie more than its width={width:g} above 0 Hz")
    centres = [
        base * multiple for base in f for multiple in range(1, int(0.5 / dt / base + 1e-6) + 1)[: harmonics or None]
    ]
    return [[centre + width * place for place in (-0.85, -0.15, 0.15, 0.85)] for centre in centres]


def bandpass(samples: ArrayLike, dt: float, options: Filtering) -> Array:
    """Zero-phase low-pass, high-pass, band-pass, band-stop and notch filtering.

    Returns
    -------
    ndarray
        The filtered samples, in float32.

    Notes
    -----
    Y(f) = X(f) H(f), where H is real and passes through 1/2 at the middle of each flank. For "band" or "stop", `f` is
    the plateau's two ends or all four corners; for "low" or "high", its end or both corners of the flank.

    Examples
    --------
    >>> hum = np.sin(2 * np.pi * 50 * 0.002 * np.arange(1000))
    >>> print(abs(bandpass(hum, 0.002, f=50, type="notch")).max() < 0.001)
    True
    """
    traces = as_traces(samples)
    return Filter(traces.shape[1], dt, options)(traces).reshape(np.shape(samples))
