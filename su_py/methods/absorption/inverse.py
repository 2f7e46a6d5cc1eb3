"""Inverse Q: a filter for each output time, applied as small matrices that all traces share."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, per_trace, unit_peak
from su_py.dsp import fourier, mutes
from su_py.dsp.convolution import window
from su_py.dsp.running import triangle_mean
from su_py.dsp.spectrum import noise_floor, power_spectra
from su_py.errors import ParameterError, report, warn
from su_py.methods.absorption.measure import QWindows, of_section
from su_py.options import Idle, Options, option

_TILE = 64  # output samples
_GROUP = 16  # traces a product, always, side by side: BLAS then rounds each alike, wherever it stands in a block
_LOST = 1e-6  # of a filter's energy, which may be cut off its ends
_LONGEST = 1 << 14
_LEAST_GAIN, _GAIN = 6.0, 40.0  # dB
_NOISE_UNDER = 17.0  # dB from the spectrum's peak, where white noise must stay


class InverseQ(Options):
    q: Sequence[float] | float | None = option(
        "the quality factor, or one from each of tq=", low=5, count=(1, 100), unset="measured"
    )
    tq: Sequence[float] | None = option(
        "two-way times at which each q= after the first takes over", None, "s", count=(1, 99), above=0
    )
    mode: str = option("what to undo", "both", choices=("both", "phase", "amplitude"))
    gain: float | None = option(
        "the most by which any frequency is raised",
        None,
        "dB",
        low=0,
        high=100,
        unset="40, or less to suit the noise where Q is measured",
    )
    fref: float | None = option("the frequency whose times are true", None, "Hz", above=0, unset="Nyquist")
    keep_mutes: bool = mutes.KEEP_MUTES

    def check(self) -> None:
        if len(self.tq or ()) != np.size(self.q or 0) - 1:
            raise ParameterError("tq= takes one time fewer than q= has values")
        if (np.diff(self.tq or []) <= 0).any():
            raise ParameterError("the times in tq= must rise")

    def idle(self) -> Idle:
        return {"phase": [("gain", "with mode=phase")], "amplitude": [("fref", "with mode=amplitude")]}.get(
            self.mode, []
        )


class Restorer:
    """`q` holds from time zero and from each of `changes`. NaN in it is no absorption."""

    def __init__(self, dt: float, q: ArrayLike, changes: ArrayLike, options: InverseQ) -> None:
        self._dt, self._options, self._inverse = dt, options, np.nan_to_num(1 / np.atleast_1d(np.asarray(q, float)))
        self._tops = np.append(0, changes)
        self._tile = lru_cache(maxsize=2048)(self._make_tile)

    def _make_tile(self, number: int) -> tuple[int, Array]:
        """The first input sample that this tile of the output needs, counted from time zero, and its matrix."""
        options, places = self._options, number * _TILE + np.arange(_TILE)
        spent = np.clip(self._dt * places[:, np.newaxis] - self._tops, 0, np.diff(self._tops, append=np.inf))
        losses = (spent @ self._inverse / self._dt)[:, np.newaxis]  # ∫ dt / Q, in samples
        nfft = min(fourier.fast_length(int(256 + 24 * losses.max())), _LONGEST)
        cycles, response = np.fft.rfftfreq(nfft), np.ones((_TILE, nfft // 2 + 1), np.complex64)
        if options.mode != "amplitude":
            reference = options.fref * self._dt if options.fref else 0.5
            response = fourier.phasors(-cycles * losses / np.pi * np.log(reference / np.maximum(cycles, cycles[1])))
        if options.mode != "phase" and options.gain != 0:
            kept, most = np.exp(-np.pi * cycles * losses), 10 ** ((options.gain or _GAIN) / 20)
            least = 1 / (4 * most * (most - 1))  # at which the gain below peaks at `most`
            response = response * ((kept + least) / (kept**2 + least)).astype(np.float32)
        filters = np.fft.fftshift(np.fft.irfft(response, nfft), axes=1)
        energy = np.cumsum(np.square(filters, dtype=float), axis=1)
        low = int(np.min(np.sum(energy < _LOST * energy[:, -1:], axis=1)))
        high = int(np.max(np.sum(energy <= (1 - _LOST) * energy[:, -1:], axis=1))) + 1
        matrix = np.zeros((_TILE, high - low + _TILE - 1), np.float32)
        rows = np.arange(_TILE)[:, np.newaxis]
        matrix[rows, rows + np.arange(high - low)] = filters[:, low:high]
        return number * _TILE + low - nfft // 2, matrix

    def __call__(self, traces: Array, start: ArrayLike) -> Array:
        firsts, result = np.rint(per_trace(start, len(traces)) / self._dt).astype(int), np.empty_like(traces)
        for first in np.unique(firsts).tolist():
            rows = slice(None) if (firsts == first).all() else firsts == first
            result[rows] = self._apply(traces[rows], first)
        return mutes.keep_mutes(traces, result) if self._options.keep_mutes else result

    def _apply(self, traces: Array, first: int) -> Array:
        (count, ns), lowest = traces.shape, first // _TILE
        tiles = [self._tile(number) for number in range(lowest, (first + ns - 1) // _TILE + 1)]
        begin, end = min(at for at, _ in tiles), max(at + matrix.shape[1] for at, matrix in tiles)
        padded = np.zeros((-(-count // _GROUP) * _GROUP, end - begin), np.float32)
        padded[:count] = window(traces, begin - first, end - begin)
        groups = np.ascontiguousarray(padded.reshape(-1, _GROUP, end - begin).swapaxes(1, 2))
        result = np.empty((len(groups), len(tiles), _TILE, _GROUP), np.float32)
        for index, (at, matrix) in enumerate(tiles):
            np.matmul(matrix, groups[:, at - begin : at - begin + matrix.shape[1]], out=result[:, index])
        return np.moveaxis(result, 3, 1).reshape(len(padded), -1)[:count, first - lowest * _TILE :][:, :ns]


def inverse_q(samples: ArrayLike, dt: float, options: InverseQ, *, start: ArrayLike = 0.0) -> Array:
    """Undo constant-Q absorption: its loss of high frequencies, its delay, or both.

    Returns
    -------
    ndarray
        The traces in float32; unchanged, with a warning, if no `q` is given and none can be measured.

    Notes
    -----
    At time t, each frequency is advanced by (t / pi Q) ln(fref / f), and its loss b = exp(-pi f t / Q) is undone by
    (b + s²) / (b² + s²), where s sets the greatest gain.

    Examples
    --------
    >>> f = np.fft.rfftfreq(500, 0.002)
    >>> absorbed = np.fft.irfft(np.exp(-np.pi * f * 0.4 / 200 - 2j * np.pi * f * 0.4))
    >>> print(f"{inverse_q(absorbed, 0.002, q=200, mode='amplitude')[200]:.1f}")
    1.0
    """
    traces = as_traces(samples)
    return restorer_for(traces, dt, start, options)(traces, start).reshape(np.shape(samples))


def restorer_for(traces: Array, dt: float, start: ArrayLike, options: InverseQ) -> Callable[[Array, ArrayLike], Array]:
    """With the given Q, or else that of these traces."""
    if options.q is not None:
        return Restorer(dt, options.q, options.tq or [], options)
    measured = of_section(traces, dt, per_trace(start, len(traces)), QWindows())
    (q,), (error,) = measured.absorption[1:]
    if measured.doubt:
        warn(measured.doubt + "; the traces pass unchanged unless q= is given" * bool(np.isnan(q)))
    if np.isnan(q):
        return lambda samples, _: samples.copy()
    gain = _gain_under_noise(traces, dt) if options.gain is None else options.gain
    report(f"q={q:.3g}, with a standard error of {error:.2g}; gain={gain:g}")
    return Restorer(dt, float(f"{q:.3g}"), [], options.but(gain=gain))


def _gain_under_noise(traces: Array, dt: float) -> float:
    """More would raise the noise at late times until it hid the wavelet."""
    power = triangle_mean(power_spectra(unit_peak(traces)[0], dt)[1].sum(axis=0, keepdims=True), 4)
    span = 10 * np.log10(power.max() / (noise_floor(power).item() + 1e-30))
    return float(np.clip(np.rint(span - _NOISE_UNDER), _LEAST_GAIN, _GAIN))
