"""Random noise attenuation by prediction across traces, one frequency at a time (f-x deconvolution).

A straight event is a complex exponential across the traces at each frequency, so a short filter predicts a few
such events and cannot predict noise. A filter is fitted every half window of traces, to forward and backward
prediction together, and is interpolated in between. The output is the mean of the two predictions.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, divide, unit_peak
from su_py.dsp import fourier, mutes
from su_py.dsp.convolution import window
from su_py.dsp.shift import shift
from su_py.errors import ParameterError, warn
from su_py.options import Idle, Options, option

FMAX_OF_NYQUIST = 0.6
_DAMPING = 1e-3
_NEIGHBOUR = 0.5
_PAD = 1.25
_TRACES_A_PIECE = 120
_SAMPLES_A_PIECE = 1 << 19


class FxPrediction(Options):
    fmin: float = option("lowest frequency", 6.0, "Hz", low=0)
    fmax: float | None = option("highest frequency", None, "Hz", above=0, unset=f"{FMAX_OF_NYQUIST:.0%} of Nyquist")
    twlen: float | None = option("length of the time windows", None, "s", above=0, unset="the whole trace")
    taper: float = option("their least overlap, up to half of twlen=", 0.1, "s", low=0, duration=True)
    ntrw: int = option("traces in a window", 10, low=2, high=2000)
    ntrf: int = option("traces in the filter; fewer than ntrw=", 4, low=1, high=32)

    def idle(self) -> Idle:
        return [("taper", "without twlen=")] * (self.twlen is None)


class FxFilter:
    """Works on pieces of a section: `core` traces, with `margin` more on each side wherever the section has them."""

    def __init__(self, ns: int, dt: float, options: FxPrediction) -> None:
        fmin, twlen, ntrw, ntrf = options.fmin, options.twlen, options.ntrw, options.ntrf
        self.fmax = options.fmax or FMAX_OF_NYQUIST * 0.5 / dt
        if self.fmax > 0.5 / dt * (1 + 1e-6):
            warn(f"fmax={self.fmax:g} is past the Nyquist frequency, so {0.5 / dt:g} Hz is taken")
            self.fmax = 0.5 / dt
        if fmin >= self.fmax:
            raise ParameterError(f"fmin={fmin:g} must be from 0 to below fmax={self.fmax:g}")
        if ntrf >= ntrw:
            raise ParameterError(f"ntrf={ntrf} must be from 1 to below ntrw={ntrw}")
        if twlen is not None and twlen < 8 * dt:
            raise ParameterError(f"twlen={twlen:g} is under eight samples of {dt:g} s")
        self._dt, self._fmin, self._ntrw, self._ntrf = dt, fmin, ntrw, ntrf
        self._length, self._overlap = None if twlen is None else round(twlen / dt), round(options.taper / dt)
        self._hop = ntrw // 2
        self.margin = ntrw
        self.core = self._hop * max(min(_TRACES_A_PIECE, _SAMPLES_A_PIECE // ns) // self._hop, 4)

    def pieces(self, blocks: Iterable[Any], join: Callable[[list[Any]], Any]) -> Iterator[tuple[Any, slice]]:
        """Each piece of a stream of blocks, and its core. The cuts do not depend on where the blocks end."""
        held: list[Any] = []
        lead = 0
        for block in itertools.chain(blocks, [None]):
            held += [] if block is None else [block]
            while sum(map(len, held)) > lead + (0 if block is None else self.core + self.margin):
                traces, end = join(held), lead + self.core
                yield traces[: end + self.margin], slice(lead, end)
                held, lead = [traces[end - self.margin :]], self.margin

    def __call__(self, traces: Array, wanted: slice) -> Array:
        """The core of a piece, filtered."""
        if len(traces) == 1:
            return traces.copy()
        live = np.asarray(traces.any(axis=1))
        scaled, scale = unit_peak(traces.reshape(1, -1))
        windows = TimeWindows(traces.shape[1], self._length, self._overlap)
        nfft = fourier.fast_length(int(_PAD * windows.length))
        step = 1 / (nfft * self._dt)
        band = slice(math.ceil(self._fmin / step - 1e-6), int(self.fmax / step + 1e-6) + 1)
        if band.start >= band.stop:
            raise ParameterError(f"fmin= and fmax= must be at least {step:.3g} Hz apart for windows this short")
        spectra = fourier.forward(windows.cut(scaled.reshape(traces.shape)), nfft)
        predictor = Predictor(live, wanted, self._ntrw, self._ntrf, self._hop)
        predicted = np.zeros_like(spectra[wanted])
        predicted[..., band] = predictor(spectra[..., band])
        result = windows.join(fourier.inverse(predicted, nfft, windows.length))
        result *= scale * live[wanted, np.newaxis]
        return mutes.keep_mutes(traces[wanted], result)

    def at_true_times(self, traces: Array, starts: Array, wanted: slice) -> Array:
        """The same, for traces that may start at different times."""
        ns = traces.shape[1]
        # Traces a whole length apart share no time, so more room than that would add nothing.
        delays = np.minimum((starts - starts.min()) / self._dt, ns)
        if not delays.any():
            return self(traces, wanted)
        aligned = shift(traces, delays, ns + int(np.ceil(delays.max())))
        return shift(self(aligned, wanted), -delays[wanted], ns)


class TimeWindows:
    """Evenly spaced windows that overlap by at least `overlap` samples, tapered so that they add back to the trace."""

    def __init__(self, ns: int, length: int | None, overlap: int) -> None:
        self._ns, self.length = ns, min(length or ns, ns)
        hop = self.length - min(overlap, self.length // 2)
        self._starts = np.rint(np.linspace(0, ns - self.length, math.ceil((ns - self.length) / hop) + 1)).astype(int)
        tapers = np.ones((len(self._starts), self.length))
        for number, shared in enumerate((self.length - np.diff(self._starts)).tolist()):
            ramp = np.sin(np.pi / 2 * (np.arange(shared) + 0.5) / max(shared, 1))
            tapers[number, self.length - shared :] *= ramp[::-1]
            tapers[number + 1, :shared] *= ramp
        total = np.zeros(ns)
        for start, taper in zip(self._starts, tapers, strict=True):
            total[start : start + self.length] += taper**2
        self._tapers = (tapers / np.sqrt(total[self._starts[:, np.newaxis] + np.arange(self.length)])).astype("f4")

    def cut(self, traces: Array) -> Array:
        """(traces, windows, samples)."""
        return np.stack([traces[:, start : start + self.length] for start in self._starts], axis=1) * self._tapers

    def join(self, windows: Array) -> Array:
        traces = np.zeros((len(windows), self._ns), np.float32)
        for number, start in enumerate(self._starts):
            traces[:, start : start + self.length] += windows[:, number] * self._tapers[number]
        return traces


class Predictor:
    """Where the filters are fitted and how they are shared out, for traces of which some may be dead."""

    def __init__(self, live: Array, wanted: slice, ntrw: int, ntrf: int, hop: int) -> None:
        count = len(live)
        width, self._taps, self._wanted = min(ntrw, count), min(ntrf, count // 2), wanted
        places = np.arange(count)[wanted]
        nodes = np.arange(places[0], places[-1] + hop, hop)
        self._shares = np.maximum(1 - np.abs(places[:, np.newaxis] - nodes) / hop, 0).astype(np.float32)

        # Equation n ties traces n to n + taps together. One that holds a dead trace would shrink the filter.
        firsts = np.arange(count - self._taps) - np.clip(nodes - width // 2, 0, count - width)[:, np.newaxis]
        inside = (firsts >= 0) & (firsts < width - self._taps)
        whole = inside & (np.convolve(live, np.ones(self._taps + 1), "valid") > self._taps)
        enough = whole.sum(axis=1, keepdims=True) >= min(self._taps, width - self._taps)
        self._equations = np.where(enough, whole, inside).astype(np.float32)

        # A prediction that reaches a dead trace or the section's edge yields to the one from the other side.
        runs = np.convolve(np.pad(live, self._taps), np.ones(self._taps), "valid")
        before, after = runs[places], runs[places + self._taps + 1]
        self._forward = (0.5 + 0.5 * np.sign(before - after)).astype(np.float32)[:, np.newaxis]

    def __call__(self, spectra: Array) -> Array:
        """The wanted traces as their neighbours predict them, from (traces, windows, frequencies)."""
        filters = _solve(self._covariances(spectra)).reshape(self._taps, len(self._equations), -1)
        values = np.zeros((len(spectra) + 2 * self._taps, spectra[0].size), np.complex64)
        values[self._taps : -self._taps].reshape(spectra.shape)[:] = spectra
        count, first = len(self._shares), self._taps + self._wanted.start
        predicted = np.zeros((count, values.shape[1]), np.complex64)
        ahead, behind = self._shares * self._forward, self._shares * (1 - self._forward)
        for lag, tap in enumerate(filters, 1):
            for shares, weights, start in ((ahead, tap, first - lag), (behind, tap.conj(), first + lag)):
                term = _real_product(shares, weights)
                term *= values[start : start + count]
                predicted += term
        return predicted.reshape(count, *spectra.shape[1:])

    def _covariances(self, spectra: Array) -> dict[tuple[int, int], Array]:
        """For each i >= j, the sum over a node's equations of conj(x[n - i]) x[n - j], and its mirror image."""
        count, taps = len(spectra), self._taps
        conjugate = spectra.conj()
        covariances = {}
        for lag in range(taps + 1):
            products = (conjugate[: count - lag] * spectra[lag:]).reshape(count - lag, -1)
            for j in range((taps - lag) // 2 + 1):
                sums = window(self._equations, -j, count - lag) + window(self._equations, lag + j - taps, count - lag)
                raw = _real_product(sums, products).reshape(-1, *spectra.shape[1:])
                # Half of each neighbouring frequency's sum steadies a fit that has few equations.
                smooth = raw.copy()
                raw *= np.float32(_NEIGHBOUR)
                smooth[..., 1:-1] += raw[..., :-2]
                smooth[..., 1:-1] += raw[..., 2:]
                covariances[j + lag, j] = covariances[taps - j, taps - j - lag] = smooth
        return covariances


def _real_product(matrix: Array, values: Array) -> Array:
    """A real matrix times a complex one, at half the cost of making both complex."""
    return np.asarray(matrix @ values.view(np.float32)).view(np.complex64)


def _solve(covariances: dict[tuple[int, int], Array]) -> Array:
    """The damped normal equations of every node and frequency at once, by elimination without pivots."""
    taps = max(covariances)[0]
    power = np.asarray(sum(covariances[i, i].real for i in range(taps + 1))) / (taps + 1)
    weight = divide(np.float32(1), np.where(power > 1e-30, power, 0))
    matrix = {key: value * weight for key, value in covariances.items() if key[0]}
    right = {i: matrix[i, 0] for i in range(1, taps + 1)}
    factors = {}
    for k in range(1, taps + 1):
        inverse = 1 / np.maximum(matrix[k, k].real + _DAMPING, _DAMPING)
        for i in range(k + 1, taps + 1):
            factor = matrix[i, k] * inverse
            factors[i, k] = factor.conj()
            right[i] -= factor * right[k]
            for j in range(k + 1, i + 1):
                matrix[i, j] -= matrix[i, k] * factors[j, k]
        right[k] *= inverse
    for k in range(taps - 1, 0, -1):
        for i in range(k + 1, taps + 1):
            right[k] -= factors[i, k] * right[i]
    return np.array(list(right.values()))


def fx_deconvolve(samples: ArrayLike, dt: float, options: FxPrediction) -> Array:
    """Attenuate random noise, by keeping what the neighbouring traces predict.

    Returns
    -------
    ndarray
        In float32, without the frequencies outside `fmin` to `fmax`.

    Notes
    -----
    At each frequency, X[n] becomes the mean of sum a[k] X[n - k] and sum conj(a[k]) X[n + k], with a by least squares.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal((60, 500))
    >>> print(fx_deconvolve(noise, 0.004, ntrw=30).std() < 0.3)
    True
    """
    traces = as_traces(samples)
    design = FxFilter(traces.shape[1], dt, options)
    parts = [design(piece, core) for piece, core in design.pieces([traces], np.concatenate)]
    return np.concatenate(parts).reshape(np.shape(samples))
