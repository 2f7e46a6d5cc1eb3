"""The levels of a well: their first breaks, and the exact time and size of the direct wave at each."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, unit_peak
from su_py.dsp import fourier
from su_py.dsp.median import running_mean, running_median
from su_py.dsp.period import settled_period
from su_py.dsp.running import triangle_mean
from su_py.dsp.shift import delay_response, shift
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import DataError

_PASSES = 3
_MOST_LINGERING = 50
_RIDGE = 1e-3
_PILOT_LEVELS = 9
_FIRST_PILOT = 5
_SAMPLED_LEVELS = 32
_LEAST_LIKENESS, _CLEAR = 0.6, 0.9
_CLOSE = 10  # levels to a period


class DirectWave(NamedTuple):
    """At each level: its time in samples, its signed size, and whether it is like its neighbours'."""

    times: Array
    sizes: Array
    sound: Array


def filled(times: Array, depths: Array) -> Array:
    """First breaks with each NaN replaced from the trend of the others."""
    known = np.flatnonzero(np.isfinite(times))
    if not len(known):
        raise DataError("no level has a first break; check with sufirstbreak and suplot, or give picks=")
    known = known[np.argsort(depths[known], kind="stable")]
    z, t = depths[known], times[known]
    guess = np.interp(depths, z, t)
    for end, near, beyond in ((0, slice(5), depths < z[0]), (-1, slice(-5, None), depths > z[-1])):
        if beyond.any() and np.ptp(z[near]) > 0:
            guess[beyond] = t[end] + np.polyfit(z[near], t[near], 1)[0] * (depths[beyond] - z[end])
    return np.where(np.isfinite(times), times, guess)


def top_down(depths: Array, times: Array) -> Array:
    """The levels' order from the top, even if the depths count upward or are only the traces' numbers."""
    order = np.argsort(depths, kind="stable")
    known = times[order][np.isfinite(times[order])]
    half = len(known) // 2
    return order[::-1] if half and np.median(known[:half]) > np.median(known[-half:]) else order


def period_and_lag(traces: Array, times: Array) -> tuple[float, int]:
    """The direct wave's period, and how long after the picks it is strongest. Both are in samples."""
    some = slice(None, None, -(-len(traces) // _SAMPLED_LEVELS))
    traces, firsts, ns = traces[some], np.rint(times[some]), traces.shape[1]

    def windows(period: float) -> Array:
        half = round(1.5 * period)
        pieces = unit_peak(shift(traces, half - firsts, 3 * half))[0]
        return (pieces - pieces.mean(axis=1, keepdims=True)) * cosine_taper(3 * half, 0.3)

    period = settled_period(windows, ns / 16, 3, ns / 4)
    return period, int(np.argmax(fourier.envelope(windows(period)).mean(axis=0))) - round(1.5 * period)


class DirectWaveFit:
    """Matches each level's direct wave to the median of its neighbours'. Levels come in order of depth.

    `times` count samples from each trace's first, which lies at `starts`.
    """

    def __init__(self, traces: Array, times: Array, starts: Array) -> None:
        period, lag = period_and_lag(traces, times)
        step = max(float(np.ptp(times + starts)) / (len(times) - 1), 1e-9)
        # An upgoing wavelet lingers at one flattened time for this many levels.
        self.lingering = int(min(np.ceil(period / step), _MOST_LINGERING))
        self.period, self.lag, self._times, self._starts = period, lag, times, starts
        half, guard = round(1.5 * period), round(period / 2) + 8
        self._above = np.maximum(np.arange(len(times)) - np.c_[[1, 2, 3]] * -(-self.lingering // 3), 0)
        clock = times + starts
        self._reach = int(np.clip(2 * np.percentile(clock - clock[self._above[-1]], 95), 0, 16 * period))
        self._nfft = fourier.fast_length(2 * (half + guard) + self._reach + 1)
        self._direct = slice(guard, guard + 2 * half + 1)
        self._taper = cosine_taper(2 * half + 1, 0.6).astype(np.float32)
        # A shallow level's wavelet may begin before its record does.
        self._recorded = np.clip((times[:, np.newaxis] + lag + np.arange(-half, half + 1)) / 2, 0, 1).astype(np.float32)
        windows = shift(traces, half + guard - lag - np.rint(times), self._nfft)
        windows, scale = unit_peak(windows * cosine_taper(self._nfft, 2 * guard / self._nfft).astype(np.float32))
        self._spectra, self._scale = fourier.forward(windows, self._nfft), scale[:, 0]

    def _near_direct(self, spectra: Array) -> Array:
        return fourier.inverse(spectra, self._nfft)[..., self._direct] * self._taper * self._recorded

    def __call__(self, refine: bool) -> DirectWave:
        times, sizes = self._times, None
        slope = (2j * np.pi / self._nfft * np.arange(self._spectra.shape[1])).astype(np.complex64)
        for number in range(_PASSES):
            spectra = self._spectra * delay_response(np.rint(self._times) - times, self._nfft)
            aligned = fourier.inverse(spectra, self._nfft)
            own = aligned[:, self._direct] * self._taper * self._recorded
            sizes = np.linalg.norm(own, axis=1) * _polarities(own) if sizes is None else sizes
            balanced = divide(aligned, sizes[:, np.newaxis])
            window = max(2 * self.lingering + 1, _PILOT_LEVELS)
            # A short pilot would wander with rough picks, so the first is a long one.
            down = running_median(balanced, window) if number else running_mean(balanced, _FIRST_PILOT * window)
            pilot = _unit(down[:, self._direct] * self._taper)
            share = np.linalg.norm(pilot * self._recorded, axis=1)
            pilot = _unit(pilot * self._recorded)
            rate = self._near_direct(spectra * slope)
            direct = own
            if number:
                turn = _unit(rate - _dot(rate, pilot)[:, np.newaxis] * pilot) * refine
                direct = own - self._reflection(own, balanced - down, times, sizes, pilot, turn)
            height = _dot(direct, pilot)
            if refine:
                step = divide(_dot(height[:, np.newaxis] * pilot - direct, rate), _dot(rate, rate))
                times = times + np.clip(step, -self.period / 8, self.period / 8)
            sizes = divide(height, share)
        assert sizes is not None
        likeness, sizes = divide(np.abs(height), np.linalg.norm(own, axis=1)), sizes * self._scale
        if self.lingering < _CLOSE or np.median(likeness) > _CLEAR:
            return DirectWave(times, sizes, likeness > _LEAST_LIKENESS)
        # On a fibre each channel's own time and size are mostly noise, and those round it know better.
        sizes, shifts = (triangle_mean(each, self.lingering) for each in (np.abs(sizes), times - self._times))
        return DirectWave(self._times + shifts, sizes, sizes > 0)

    def _reflection(self, own: Array, up: Array, times: Array, sizes: Array, pilot: Array, rate: Array) -> Array:
        """The reflection that overlaps the direct wave just above an interface, and would bias its time and size.

        The levels above foretell it. Just below the interface it is absent, so each level's own misfit decides.
        """
        clock, spectra = times + self._starts, fourier.forward(up, self._nfft)
        lags = 2 * (clock - clock[self._above])
        seen = [
            self._near_direct(spectra[rows] * delay_response(-lag, self._nfft)) * (lag <= self._reach)[:, np.newaxis]
            for rows, lag in zip(self._above, lags, strict=True)
        ]
        foretold = np.clip(seen[0], np.minimum(*seen[1:]), np.maximum(*seen[1:])) * sizes[:, np.newaxis]
        foretold[0] = 0
        telling = foretold - sum(_dot(foretold, basis)[:, np.newaxis] * basis for basis in (pilot, rate))
        share = np.clip(divide(_dot(own, telling), _dot(telling, telling) + _RIDGE * _dot(foretold, foretold)), 0, 1)
        return share[:, np.newaxis] * foretold


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", one, other))


def _unit(rows: Array) -> Array:
    return divide(rows, np.linalg.norm(rows, axis=1, keepdims=True))


def _polarities(aligned: Array) -> Array:
    """1 or -1 for each level, following the waveform down the well so that it may change on the way."""
    units = _unit(aligned)
    signs, memory = np.ones(len(units)), np.zeros(units.shape[1], units.dtype)
    for row, unit in enumerate(units):
        signs[row] = -1.0 if unit @ memory < 0 else 1.0
        memory = 0.8 * memory + signs[row] * unit
    return signs
