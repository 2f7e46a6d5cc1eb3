"""The wavelet from the data alone: its spectrum is theirs, and its phase is the one that makes them spikiest."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp import fourier
from su_py.dsp.running import triangle_mean
from su_py.dsp.spectrum import cosine_taper, evened, noise_floor, power_spectra
from su_py.errors import DataError, report, warn
from su_py.methods.deconvolution.amplitude import Spectrum
from su_py.methods.deconvolution.phase import Scan, lead
from su_py.options import Options, option

LEAST_SAMPLES = 64
_PERIODS = 7  # in a wavelet, by default
_GAIN_LENGTHS = 2  # wavelets each way, over which amplitudes are evened
_SIGNIFICANT, _SPIKY = 2.0, 4.5  # the blocks' agreement over chance; and a kurtosis that no Gaussian trace has
_NEAR_MINIMUM = math.radians(25)
_ANY_ANGLE = 52.0  # degrees: the standard deviation of an angle that could be anything
_CLEARLY = 3.0  # standard errors
_ROUGH = math.radians(20)


class WaveletEstimation(Options):
    length: float | None = option(
        "the wavelet's length", None, "s", above=0, unset=f"{_PERIODS} periods", duration=True
    )
    phase: str = option("its phase, or which to choose among", "auto", choices=("auto", "minimum", "constant", "zero"))


class EstimatedWavelet(NamedTuple):
    """`samples` have a peak of 1, and time zero at the index `origin`. `phase` is "minimum", "constant", "zero" where
    the data hold none, or "tied".

    `rotation` is the constant phase, or what minimum phase leaves unexplained, in degrees with a standard error.
    `pnoise` is the damping that suits the data.
    """

    samples: Array
    origin: int
    phase: str
    rotation: float
    rotation_error: float
    pnoise: float


class Estimate(NamedTuple):
    wavelet: EstimatedWavelet
    spectrum: Spectrum
    scans: dict[str, Scan]


def usual_half(traces: Array, dt: float, length: float | None) -> int:
    """Half the wavelet's length in samples."""
    if traces.shape[1] < LEAST_SAMPLES:
        raise DataError(f"{traces.shape[1]} samples are too few to show a wavelet; {LEAST_SAMPLES} are needed")
    freqs, power = power_spectra(evened(traces, traces.shape[1] // 8), dt)
    energy = np.cumsum(np.maximum(power.sum(axis=0) - noise_floor(power.sum(axis=0)), 0))
    middle = max(freqs[np.searchsorted(energy, energy[-1] / 2)], freqs[1])
    return int(np.clip(round((length or _PERIODS / middle) / dt / 2), 4, traces.shape[1] // (2 if length else 6)))


def estimate(samples: Array, dt: float, options: WaveletEstimation) -> Estimate:
    half = usual_half(samples, dt, options.length)
    traces = evened(samples, 2 * _GAIN_LENGTHS * half)
    ns, nfft = traces.shape[1], fourier.fast_length(traces.shape[1] + 4 * half)
    spectrum = Spectrum.of(traces, half, nfft)
    amplitude = np.sqrt(spectrum.wavelet)
    minimum = fourier.minimum_phase(amplitude, nfft)
    # More damping than for the result, since noise hides the spikes.
    whitened = (
        fourier.forward(traces * cosine_taper(ns, 0.05), nfft) * amplitude / (spectrum.wavelet + 3 * spectrum.damping)
    )
    # Each trace by itself now, or a few bursts of noise would hold all the kurtosis.
    levels = np.sqrt(triangle_mean(fourier.inverse(whitened, nfft, ns) ** 2, _GAIN_LENGTHS * 2 * half))
    gains = 1 / (levels + 0.1 * levels.mean())
    scans = {
        name: Scan.of(np.fft.ifft(whitened * turn, nfft)[:, :ns] * gains, traces != 0)
        for name, turn in (("constant", 1), ("minimum", minimum.conj() / amplitude))
    }
    phase, is_tie = _likeliest(scans) if options.phase == "auto" else (options.phase, False)
    scan = scans["minimum" if phase == "minimum" else "constant"]
    origin, angle = 0 if phase == "minimum" else half, scan.angle * (phase != "zero")
    whole = np.fft.irfft(minimum if phase == "minimum" else amplitude * np.exp(1j * angle), nfft)
    taper = cosine_taper(4 * half + 1, 0.5)[2 * half :] if phase == "minimum" else cosine_taper(2 * half + 1, 0.5)
    wavelet = np.roll(whole, origin)[: 2 * half + 1] * taper
    pnoise = float(f"{spectrum.damping / spectrum.wavelet.mean():.2g}")
    error = math.degrees(scan.error) if _has_phase(scan) else _ANY_ANGLE
    found = EstimatedWavelet(wavelet / np.abs(wavelet).max(), origin, phase, math.degrees(angle), error, pnoise)
    report(describe(found) + f"; length={2 * half * dt:g} pnoise={pnoise:g}")
    if options.phase == "auto" and phase == "zero" or options.phase == "constant" and not _has_phase(scan):
        warn(
            "the data hold no phase, as where the reflectivity is Gaussian or noise rules"
            + ", so zero phase is taken" * (phase == "zero")
            + "; tie a well with suwavest log=, or give phase=minimum for an impulsive source"
        )
    elif is_tie:
        lag = dt * np.argmax(np.abs(np.fft.ifft(minimum, nfft)))
        warn(
            f"phase=minimum and phase=constant fit alike, and put the reflectors {1e3 * lag:.0f} ms apart; "
            f"{phase} is taken, so give the other if the source or a well says so"
        )
    elif phase == "constant" and scan.error > _ROUGH:
        warn(
            f"the phase is rough, {round(found.rotation)} ± {found.rotation_error:.0f} degrees; "
            "more data or a well would help"
        )
    return Estimate(found, spectrum, scans)


def describe(wavelet: EstimatedWavelet) -> str:
    angle = f"{round(wavelet.rotation)} ± {wavelet.rotation_error:.1f} degrees"
    return f"phase={wavelet.phase}" + {"constant": f", {angle}", "minimum": f", which leaves {angle}"}.get(
        wavelet.phase, ""
    )


def _has_phase(scan: Scan) -> bool:
    """A few strong reflectors may give a sure phase, though too few blocks hold one for the others to agree."""
    return scan.significance > _SIGNIFICANT or bool(scan.kurtosis[0].max() > _SPIKY and scan.error < _ROUGH)


def _likeliest(scans: dict[str, Scan]) -> tuple[str, bool]:
    """And whether the other is as likely. Minimum phase has no angle to fit, so if it needs none, any lead will do."""
    constant, minimum = scans["constant"], scans["minimum"]
    if not _has_phase(constant) and not _has_phase(minimum):
        return "zero", False
    gain, error = lead(*(scan.kurtosis[:, scan.kurtosis[0].argmax()] for scan in (minimum, constant)))
    needs_none = abs(minimum.angle) < _NEAR_MINIMUM
    return "minimum" if gain > _CLEARLY * error * (not needs_none) else "constant", abs(
        minimum.angle
    ) < 2 * _NEAR_MINIMUM and abs(gain) < 1.5 * error


def estimate_wavelet(samples: ArrayLike, dt: float, options: WaveletEstimation) -> EstimatedWavelet:
    """Estimate the wavelet of a section from the data alone. Its sign cannot be known.

    Returns
    -------
    EstimatedWavelet
        `samples` and `origin`, as `deconvolve` takes them; the `phase`, its `rotation`, and the `pnoise` to use.

    Notes
    -----
    Over white reflectivity the mean spectrum is the wavelet's. The phase is that which gives the greatest kurtosis.

    Examples
    --------
    >>> spikes = np.random.default_rng(0).standard_normal((40, 800)) ** 5
    >>> section = [np.convolve(row, wavelet(0.002, f=30, rotate=40)[0], "same") for row in spikes]
    >>> print(round(estimate_wavelet(section, 0.002).rotation, -1))
    40.0
    """
    return estimate(as_traces(samples), dt, options).wavelet
