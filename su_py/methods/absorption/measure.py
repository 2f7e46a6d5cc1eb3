"""Q from the fall of the spectrum's slope with time: ln P(t, f) = a(t) + b(f) - 2 pi f ∫ dt / Q."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, ArrayLike, as_traces, divide, per_trace, unit_peak
from su_py.dsp import fourier
from su_py.dsp.running import triangle_mean
from su_py.dsp.shift import shift
from su_py.dsp.spectrum import cosine_taper, evened, noise_floor
from su_py.errors import DataError, warn
from su_py.methods.deconvolution.estimate import usual_half
from su_py.methods.vsp.levels import period_and_lag
from su_py.options import Options, option

_LEAST_WINDOWS, _MOST_WINDOWS, _MOST_LINES = 5, 100, 64
_CLEAR, _DEEPEST = 2.0, 1e-3  # a cell counts where it is so far over the noise, and within this of its window's peak
_BLOCKS = 10
_GROUP, _STEEPEST, _COHERENT = 16, 3, 0.4  # traces of one dip; samples a trace; and the power that they must share
_SURE, _HIGHEST = 2.5, 2000.0  # standard errors of 1 / Q from zero; and the Q beyond which nothing is worth undoing
_FLAT, _FLAT_OCTAVES = 2.0, 2.0  # a whitened spectrum stays within this factor of its peak for so long
_STEADY = 0.09  # the scatter of the logarithm of a window's level, under which an AGC has been at work


class Absorption(NamedTuple):
    """`q` and its standard `error` from each of the two-way `times` (s) to the next; NaN where none can be measured."""

    times: Array
    q: Array
    error: Array


class Measured(NamedTuple):
    """With what a picture needs: the (windows, freqs) spectra, NaN where unused, and each window's ∫ dt / Q."""

    absorption: Absorption
    times: Array
    freqs: Array
    logs: Array
    losses: Array
    fitted: Array
    doubt: str


class QWindows(Options):
    intervals: int = option("equal intervals of time, or of depth in a well, that each get a Q", 1, low=1, high=20)


def of_section(samples: Array, dt: float, starts: Array, options: QWindows) -> Measured:
    if np.ptp(starts):
        delays = np.rint((starts - starts.min()) / dt)
        samples = shift(samples, delays, samples.shape[1] + int(min(delays.max(), 3 * samples.shape[1])))
    half = min(round(1.25 * usual_half(samples, dt, None)), samples.shape[1] // (_LEAST_WINDOWS + 2))
    traces = evened(samples, 2 * half).astype(np.float32)
    hop = max(half, traces.shape[1] // _MOST_WINDOWS)
    windows = sliding_window_view(traces, 2 * half, axis=1)[:, ::hop]
    times = starts.min() + dt * (half + hop * np.arange(windows.shape[1]))
    # A window that a mute cuts has a false spectrum.
    whole = np.mean(windows != 0, axis=2) > 0.9
    used = (whole.mean(axis=0) > 0.2) & (times > 0)
    spectra = fourier.forward(windows * cosine_taper(2 * half, 1).astype(np.float32), 2 * half) * whole[..., np.newaxis]
    # A loud window counts for little more than a quiet one, or one reflector's tuning would stand for all.
    spectra = divide(spectra, np.sqrt(np.linalg.norm(spectra, axis=2, keepdims=True)))[:, used]
    power: Array = np.asarray(np.sum(np.abs(spectra) ** 2, axis=0, dtype=np.float64))
    noise = noise_floor(power) * (power.max(axis=1, keepdims=True) > 10 * noise_floor(power))
    signal, doubt = power - noise, noise
    if len(spectra) > 2 * _GROUP and (shared := _shared_power(spectra)).sum() > _COHERENT * power.sum():
        # Noise that has been filtered like the signal makes no floor, but neighbours do not share it.
        chance = triangle_mean(power, 2) / np.sqrt(_GROUP) / 2
        if np.mean(power - shared > np.maximum(chance, _CLEAR * noise)) > 0.2:
            signal, doubt = shared, chance
    edges = np.linspace(times[used][0], times[used][-1], options.intervals + 1) if used.any() else np.zeros(2)
    measured = _fit(times[used], np.fft.rfftfreq(2 * half, dt), signal, doubt, edges)
    levels = np.sqrt(
        np.mean(np.square(sliding_window_view(samples, 2 * half, axis=1)[:, :: 2 * half], dtype=np.float64), axis=2)
    )
    steps = np.diff(np.log(np.where(levels > 0, levels, np.nan)), axis=1)
    has_agc = bool(np.isfinite(steps).any() and np.sqrt(np.nanmean(steps**2) / 2) < _STEADY)
    return measured._replace(doubt=_doubt(measured, has_agc))


def _shared_power(spectra: Array) -> Array:
    """What each trace has in common with the next, along the dip of each group of them."""
    cross = np.add.reduceat(spectra[1:] * spectra[:-1].conj(), np.arange(0, len(spectra) - _GROUP, _GROUP), axis=0)
    cycles = np.linspace(0, 0.5, cross.shape[2])
    turned = fourier.phasors(np.outer(cycles, np.linspace(-_STEEPEST, _STEEPEST, 20 * _STEEPEST + 1)))
    return np.asarray(np.sum(cross * turned.T[(cross @ turned).real.argmax(axis=2)], axis=0).real, np.float64)


def of_well(samples: Array, dt: float, starts: Array, picks: Array, depths: Array, options: QWindows) -> Measured:
    """From the direct waves. `picks` are one-way times, NaN for none."""
    rows = np.flatnonzero(np.isfinite(picks) & (np.ptp(samples, axis=1) > 0))
    if len(rows) < _LEAST_WINDOWS:
        raise DataError(f"Q needs first breaks on {_LEAST_WINDOWS} levels or more; look at them with sufirstbreak")
    rows = rows[np.argsort(picks[rows], kind="stable")]
    traces, places = unit_peak(samples[rows])[0], (picks - starts)[rows] / dt
    period, lag = period_and_lag(traces, places)
    half = round(2.5 * period)
    waves = shift(traces, half - lag - np.rint(places), 2 * half) * cosine_taper(2 * half, 0.6)
    power = np.abs(fourier.forward(waves, fourier.fast_length(4 * half))) ** 2
    groups = np.array_split(np.arange(len(rows)), min(len(rows), _MOST_WINDOWS))
    times, power = (np.array([each[group].mean(axis=0) for group in groups]) for each in (picks[rows], power))
    at = np.sort(depths[rows])
    edges = np.interp(np.linspace(at[0], at[-1], options.intervals + 1), at, picks[rows])
    noise = np.minimum(2 * noise_floor(triangle_mean(power, 4)), 0.02 * power.max(axis=1, keepdims=True))
    measured = _fit(times, np.fft.rfftfreq(fourier.fast_length(4 * half), dt), power - noise, noise, edges)
    return measured._replace(absorption=measured.absorption._replace(times=2 * edges), doubt=_doubt(measured, False))


def _fit(times: Array, freqs: Array, power: Array, noise: Array, edges: Array) -> Measured:
    """`power` is the signal's alone."""
    if len(times) < max(_LEAST_WINDOWS, 3 * (len(edges) - 1)):
        raise DataError(
            f"{len(times)} windows or levels are too few for {len(edges) - 1} Q; give fewer intervals= or more data"
        )
    smooth = np.maximum(triangle_mean(power, 2), 1e-30)
    weights = np.clip(
        np.log(smooth / np.maximum(_CLEAR * noise, _DEEPEST * smooth.max(axis=1, keepdims=True)) + 1e-30), 0, 1
    )
    weights[:, :2] = 0  # the taper spreads 0 Hz over these
    logs = np.log(np.maximum(power, 0.1 * smooth) + 1e-30)
    lines = np.flatnonzero(weights.any(axis=0))
    if len(lines) < 3:
        raise DataError("no band stands above the noise, so Q cannot be measured")
    lines = lines[:: -(-len(lines) // _MOST_LINES)]
    freqs, logs, weights = freqs[lines], logs[:, lines], weights[:, lines]
    spent = np.clip(times[:, np.newaxis] - edges[:-1], 0, np.diff(edges))
    # Each window's own level is taken out by centring it on its weights.
    columns = np.concatenate(
        [
            -2 * np.pi * spent[:, np.newaxis] * freqs[:, np.newaxis],
            np.broadcast_to(np.eye(len(freqs)), (len(times), len(freqs), len(freqs))),
            logs[..., np.newaxis],
        ],
        axis=2,
    )
    shares = divide(weights, weights.sum(axis=1, keepdims=True))
    columns -= np.einsum("wf,wfk->wk", shares, columns)[:, np.newaxis]
    count, trust = spent.shape[1], np.ones(len(times))
    for _ in range(4):  # a window that a reflection or a thin bed has coloured counts for less
        normals = (columns * (weights * trust[:, np.newaxis])[..., np.newaxis]).swapaxes(1, 2) @ columns
        solution = _solved(normals.sum(axis=0))
        misfits = columns[..., -1] - columns[..., :-1] @ solution
        sizes = np.sum(shares * misfits**2, axis=1)
        trust = 1 / (1 + sizes / (4 * np.median(sizes) + 1e-12))
    blocks = np.array_split(np.arange(len(times)), min(max(_BLOCKS, 3 * count), len(times)))
    without = np.array([_solved(normals.sum(axis=0) - normals[block].sum(axis=0))[:count] for block in blocks])
    inverse, error = solution[:count], without.std(axis=0) * np.sqrt(len(blocks) - 1)
    q = 1 / np.where(inverse > np.maximum(_SURE * error, 1 / _HIGHEST), inverse, np.nan)
    centred = freqs - (shares @ freqs)[:, np.newaxis]
    own = -divide(np.sum(shares * centred * misfits, axis=1), 2 * np.pi * np.sum(shares * centred**2, axis=1))
    shown = np.where(weights > 0, logs - logs.max(axis=1, keepdims=True), np.nan)
    return Measured(Absorption(edges, q, error * q**2), times, freqs, shown, spent @ inverse + own, spent @ inverse, "")


def _solved(normal: Array) -> Array:
    return np.asarray(np.linalg.lstsq(normal[:-1, :-1], normal[:-1, -1], rcond=1e-12)[0])


def _doubt(measured: Measured, has_agc: bool) -> str:
    logs = np.nan_to_num(measured.logs, nan=-np.inf)
    flat = measured.freqs[np.mean(logs > -np.log(_FLAT), axis=0) > 0.5]
    if np.isfinite(measured.absorption.q).any():
        return "a short AGC has blurred the spectra, so Q may be too high; measure it before the gain" * has_agc
    if len(flat) and flat[-1] > 2**_FLAT_OCTAVES * flat[0]:
        return "no absorption can be measured: the spectrum is flat at all times, as after whitening or deconvolution"
    return "no absorption can be measured" + ", and a short AGC may have destroyed the evidence" * has_agc


def estimate_q(
    samples: ArrayLike, dt: float, options: QWindows, *, start: ArrayLike = 0.0, times: ArrayLike = None
) -> Absorption:
    """Measure the quality factor on a section, or from the direct waves in a well.

    Parameters
    ----------
    times : array_like, optional
        For a well, each level's first break (s), NaN for none.

    Returns
    -------
    Absorption
        `q` and its `error` between the two-way `times`; NaN, with a warning, where none can be measured.

    Notes
    -----
    Fits ln P(t, f) = a(t) + b(f) - 2 pi f t / Q over the windows and frequencies that stand above the noise.

    Examples
    --------
    >>> t, f = np.linspace(0.2, 0.8, 20)[:, None], np.fft.rfftfreq(600, 0.002)
    >>> levels = np.fft.irfft(f**2 * np.exp(-((f / 40) ** 2) - np.pi * f * t / 60 - 2j * np.pi * f * t))
    >>> estimate_q(levels, 0.002, times=t[:, 0]).q.round(-1).tolist()
    [60.0]
    """
    traces = as_traces(samples)
    starts = per_trace(start, len(traces))
    if times is None:
        measured = of_section(traces, dt, starts, options)
    elif np.shape(times) != (len(traces),):
        raise DataError(f"{len(traces)} levels need {len(traces)} first breaks")
    else:
        measured = of_well(traces, dt, starts, np.asarray(times, float), np.asarray(times, float), options)
    if measured.doubt:
        warn(measured.doubt)
    return measured.absorption
