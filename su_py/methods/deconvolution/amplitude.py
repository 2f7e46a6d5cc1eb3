"""The wavelet's amplitude spectrum, from that of traces whose reflectivity is white."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.running import triangle_mean
from su_py.dsp.spectrum import cosine_taper, noise_floor

_CLEAR = 2.0  # times the noise, above which the spectrum is the wavelet's
_DEEPEST, _FLOOR = 3e-5, 1e-8  # of the peak's power: what can be measured, and where an extrapolation ends
_LEAST_DAMPING = 0.002  # of the peak's power; a smoothed spectrum is not to be trusted further down
_STEEPER = 1.4  # the low flank's order at 0 Hz, over that where it is measured, which is already on the bend
_DULLER = 0.8  # the last third's band over the first's, under which only the first shows the source
_LEAST_LENGTHS = 2  # wavelets in a third


class Spectrum(NamedTuple):
    """The data's smoothed `power`, and the wavelet's share of it, which is carried on under the `noise`."""

    power: Array
    noise: float
    wavelet: Array

    @classmethod
    def of(cls, traces: Array, half: int, nfft: int) -> "Spectrum":
        """For a wavelet of `half` samples each way."""
        power = _smooth_power(traces, half, nfft)
        noise = source_noise = _noise(power)
        source, held = power, np.flatnonzero(np.mean(traces != 0, axis=0) > 0.5)
        if (third := len(held) // 3) > 2 * _LEAST_LENGTHS * half:
            early, late = (_smooth_power(traces[:, part], half, nfft) for part in (held[:third], held[-third:]))
            if _width(late) < _DULLER * _width(early):
                source, source_noise = early, _noise(early)
        return cls(power, noise, _carried_on(source, source_noise))

    @property
    def damping(self) -> float:
        return max(self.noise, _LEAST_DAMPING)


def _smooth_power(traces: Array, half: int, nfft: int) -> Array:
    """With a peak of 1. It is smoothed in logarithms, since a plain mean would fill in the steep flanks."""
    raw = np.mean(np.abs(fourier.forward(traces * cosine_taper(traces.shape[1], 0.1), nfft)) ** 2, axis=0)
    reach = max(round(nfft / half / 2), 1)
    fine = triangle_mean(raw, max(reach // 3, 1))
    logs = np.log(fine + 1e-12 * fine.max())
    smooth = triangle_mean(logs, reach)
    smooth += triangle_mean(logs - smooth, reach)
    return np.asarray(np.exp(smooth - smooth.max()))


def _noise(power: Array) -> float:
    floor = float(noise_floor(power)[0])
    return floor if floor < 0.1 else 0.0  # else the wavelet fills the band


def _width(power: Array) -> int:
    """The last line that is within 20 dB of the peak, and clear of the noise."""
    return int(np.flatnonzero(power > max(0.01, (1 + _CLEAR) * _noise(power)))[-1])


def _carried_on(power: Array, noise: float) -> Array:
    """Minimum phase depends on the whole spectrum, so each flank is continued as it was going."""
    peak, lines = int(power.argmax()), np.arange(len(power))
    clear = np.flatnonzero(power - noise > max(_CLEAR * noise, _DEEPEST))
    logs, high = np.log(np.maximum(power - noise, 1e-12)), clear[-1]
    if high - peak > 6:
        flank = slice((2 * peak + high) // 3, high + 1)
        bend, slope, _ = np.polyfit(lines[flank] - high, logs[flank], 2)
        beyond = lines[high:] - high
        logs[high:] = logs[high] + min(slope, 0) * beyond + min(bend, 0) * beyond**2
    # Smoothing fills the notch at 0 Hz, toward which a wavelet falls as a power of frequency.
    if (low := int(np.argmax(power > 0.1))) >= 2:
        order = (
            max((logs[round(1.4 * low)] - logs[low]) / np.log(round(1.4 * low) / low), 0)
            if 1.4 * low < len(logs) - 1
            else 0
        )
        logs[:low] = np.minimum(logs[:low], logs[low] + _STEEPER * order * np.log(np.maximum(lines[:low], 0.3) / low))
    return np.asarray(np.exp(logs - logs.max()) + _FLOOR)
