"""Source wavelets."""

import math
from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, fade_in
from su_py.dsp import fourier
from su_py.dsp.filters import check_frequencies
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import ParameterError, report
from su_py.options import Idle, Options, option

KINDS = ("ricker", "ormsby", "gabor", "gaussian", "sweep", "spike")
PHASES = ("zero", "minimum", "maximum")
DEFAULT_FREQUENCIES = {"ormsby": (5.0, 10.0, 60.0, 80.0), "sweep": (10.0, 80.0)}
DEFAULT_FREQUENCY = 30.0
_SWEEP_SECONDS = 2.0
_LONGEST = 65535
# A minimum-phase wavelet cannot have a stop band; this floor, 80 dB down, stands in for one.
_SPECTRAL_FLOOR = 1e-4


def ricker(times: Array, frequency: float) -> Array:
    squared = (np.pi * frequency * times) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def gabor(times: Array, frequency: float) -> Array:
    """A cosine under a bell: exp(-2 f² t²) cos(2 pi f t)."""
    return np.exp(-2 * (frequency * times) ** 2) * np.cos(2 * np.pi * frequency * times)


def gaussian(times: Array, frequency: float) -> Array:
    """The bell exp(-(pi f t)²), whose spectrum has fallen to 1/e at the frequency."""
    return np.asarray(np.exp(-((np.pi * frequency * times) ** 2)))


def ormsby(times: Array, *corners: float) -> Array:
    """The wavelet whose spectrum is the trapezoid with these four corners."""

    def low_pass(start: float, end: float) -> Array:
        return (start + end) * np.sinc((start + end) * times) * np.sinc((end - start) * times)

    return (low_pass(*corners[2:]) - low_pass(*corners[:2])) / (sum(corners[2:]) - sum(corners[:2]))


def sweep(times: Array, start: float, end: float, duration: float) -> Array:
    """A linear sweep from `start` to `end` Hz, tapered over a tenth of its length at each end."""
    ramp = fade_in(np.minimum(times, duration - times) / (0.1 * duration))
    return ramp * np.sin(2 * np.pi * times * (start + (end - start) * times / (2 * duration)))


def to_minimum_phase(samples: Array) -> Array:
    """The wavelet of the same length and amplitude spectrum whose energy comes earliest."""
    nfft = fourier.fast_length(max(64 * len(samples), 4096))
    amplitude = np.abs(np.fft.rfft(samples, nfft))
    spectrum = fourier.minimum_phase(np.hypot(amplitude, _SPECTRAL_FLOOR * amplitude.max()), nfft)
    return np.fft.irfft(spectrum, nfft)[: len(samples)]


class Source(Options):
    type: str = option("kind of wavelet", "ricker", choices=KINDS)
    f: Sequence[float] | float | None = option(
        "its frequency; four corners for ormsby; first and last for sweep", None, "Hz", count=(1, 4), low=0,
        unset=f"{DEFAULT_FREQUENCY:g}; 5,10,60,80; 10,80",
    )  # fmt: skip
    phase: str = option("its phase", "zero", choices=PHASES)
    rotate: float = option("a constant phase to add", 0.0, "degrees", low=-360, high=360)
    length: float | None = option("its length", None, "s", above=0, unset="until it dies away; 2 for sweep")

    def idle(self) -> Idle:
        return [("f rotate length", "with type=spike")] * (self.type == "spike")


def wavelet(dt: float, options: Source) -> tuple[Array, int]:
    """Make a source wavelet.

    Returns
    -------
    samples : ndarray
        In float64. A zero-phase wavelet peaks at 1, and the other phases keep its amplitude spectrum.
    origin : int
        The index of time zero. A sweep starts there.

    Notes
    -----
    Ricker's is (1 - 2a) exp(-a), with a = (pi f t)². Gabor's is exp(-2 f² t²) cos(2 pi f t).

    Examples
    --------
    >>> samples, origin = wavelet(0.002, f=25)
    >>> print(samples[origin])
    1.0
    """
    type, f, phase, rotate = options.type, options.f, options.phase, options.rotate
    if type == "spike":
        return np.ones(1), 0
    usual = DEFAULT_FREQUENCIES.get(type, (DEFAULT_FREQUENCY,))
    freqs = [float(value) for value in np.atleast_1d(usual if f is None else f)]
    if len(freqs) != len(usual) or max(freqs) <= 0:
        raise ParameterError(f"f= takes {len(usual)} positive frequencies for a {type} wavelet")
    check_frequencies(sorted(freqs) if type == "sweep" else freqs, dt)
    length = options.length or _natural_length(type, freqs) * (2 if rotate % 180 and type != "sweep" else 1)
    half = math.ceil(length / dt / 2 - 1e-9)
    if 2 * half >= _LONGEST:
        raise ParameterError(f"a wavelet {length:g} s long has over {_LONGEST} samples; check f=, length= and dt=")
    origin = 0 if type == "sweep" else half
    times = (np.arange(2 * half + 1) - origin) * dt
    if type == "sweep":
        samples = sweep(times, freqs[0], freqs[1], length)
    elif type == "ormsby":
        samples = ormsby(times, *freqs) * cosine_taper(len(times), 0.5)
    else:
        samples = {"ricker": ricker, "gabor": gabor, "gaussian": gaussian}[type](times, freqs[0])
    if phase != "zero":
        samples = to_minimum_phase(samples)
        samples, origin = (samples, 0) if phase == "minimum" else (samples[::-1].copy(), len(samples) - 1)
    if rotate:
        angle = math.radians(rotate)
        samples = math.cos(angle) * samples - math.sin(angle) * fourier.quadrature(samples)
    report(f"the wavelet has {len(samples)} samples, with time zero at sample {origin + 1}")
    return samples, origin


def _natural_length(kind: str, freqs: list[float]) -> float:
    """Long enough for the wavelet to have died away."""
    if kind == "sweep":
        return _SWEEP_SECONDS
    if kind == "ormsby":
        flanks = [flank for flank in (freqs[1] - freqs[0], freqs[3] - freqs[2]) if flank > 0]
        return 3 / min(flanks, default=freqs[3] / 10)
    return (5.5 if kind == "gabor" else 3.0) / freqs[0]
