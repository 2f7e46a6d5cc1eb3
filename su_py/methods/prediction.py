"""Wiener filters from the normal equations: spiking and predictive deconvolution, and wavelet shaping."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp.convolution import autocorrelate, convolve, window
from su_py.dsp.rounding import nearest, nearest_sample
from su_py.dsp.toeplitz import prediction_error_filter, solve_toeplitz
from su_py.errors import DataError, ParameterError

PNOISE = 0.001
# A tail below this share of a filter's peak changes nothing, and its subnormal products are very slow.
_NEGLIGIBLE = 1e-15
_LONGEST_WITHOUT_SCIPY = 2500
_WIDEST_BAND = 128


def default_last_lag(ns: int) -> int:
    return max(int(nearest(0.05 * ns)), 1)


def check_lags(gap: int, last: int, ns: int, dt: float) -> None:
    if gap < 1:
        raise ParameterError(f"minlag= must be at least one sample, {dt:g} s; a trace predicts itself at lag 0")
    if max(gap, last) > ns:
        name, lag = ("minlag", gap) if gap > ns else ("maxlag", last)
        raise ParameterError(
            f"{name}={lag * dt:g} is longer than the traces, which last {ns * dt:g} s; times are in seconds"
        )
    if last < gap:
        raise ParameterError(f"maxlag={last * dt:g} is less than minlag={gap * dt:g}; give a longer maxlag=")


def mix_autocorrelations(autocorrelations: Array, weights: Sequence[float]) -> Array:
    """Each row times the first weight, plus the row before it times the second, and so on."""
    mixed = weights[0] * autocorrelations
    for back, weight in enumerate(weights[1:], 1):
        mixed[back:] += weight * autocorrelations[:-back]
    return mixed


def error_filters(autocorrelations: Array, gap: int, last: int, pnoise: ArrayLike = PNOISE) -> Array:
    """For each row the filter (1, 0, ..., 0, -p), where p predicts a sample from those `gap` to `last` before it."""
    whitened = autocorrelations[:, : last + 1].copy()
    whitened[:, 0] *= 1 + pnoise
    if gap == 1:
        return prediction_error_filter(whitened)
    operators = np.zeros_like(whitened)
    operators[:, 0] = 1
    operators[:, gap:] = -solve_toeplitz(whitened[:, : last - gap + 1], whitened[:, gap:])
    return operators


def predictive_deconvolve(
    samples: ArrayLike,
    dt: float,
    *,
    minlag: float | None = None,
    maxlag: float | None = None,
    pnoise: float = PNOISE,
    design: tuple[float, float] | None = None,
    mix: Sequence[float] = (1.0,),
) -> Array:
    """Remove from each trace what its own past, from `minlag` to `maxlag` seconds back, can predict.

    The default gap of one sample is spiking deconvolution, which takes the wavelet to be minimum phase; a longer
    one removes reverberations of that period. `maxlag` is by default a twentieth of the trace. The filter comes
    from the autocorrelation between the two times of `design`, counted from the first sample, averaged with
    those of the traces before by the weights `mix`.
    """
    traces = as_traces(samples)
    ns = traces.shape[1]
    gap = 1 if minlag is None else int(nearest_sample(minlag, dt))
    last = default_last_lag(ns) if maxlag is None else int(nearest_sample(maxlag, dt))
    check_lags(gap, last, ns, dt)
    first, final = (0, ns - 1) if design is None else nearest_sample(design, dt).tolist()
    if not 0 <= first <= min(final, ns - 1):
        raise ParameterError(f"design={design} is not a window within the traces, which last {ns * dt:g} s")
    if pnoise < 0:
        raise ParameterError(f"pnoise={pnoise:g} must be at least 0")
    autocorrelations = mix_autocorrelations(autocorrelate(traces[:, first : final + 1], last + 1), mix)
    return convolve(traces, error_filters(autocorrelations, gap, last, pnoise), 0, ns).reshape(np.shape(samples))


def shaping_filter(wavelet: ArrayLike, desired: ArrayLike, length: int, pnoise: float = PNOISE) -> Array:
    """The filter of `length` samples that best turns `wavelet` into `desired`, where both start at time zero."""
    known, wanted = (as_traces(each, np.float64)[:1] for each in (wavelet, desired))
    if not known.any():
        raise DataError("the wavelet is all zeros, so no filter can shape it")
    autocorrelation = autocorrelate(known, length)
    autocorrelation[:, 0] *= 1 + pnoise
    cross = convolve(wanted, known[:, ::-1], known.shape[1] - 1, length)
    shaper = _solve_one(autocorrelation[0], cross[0], known.shape[1])
    shaper[np.abs(shaper) < _NEGLIGIBLE * np.abs(shaper).max()] = 0
    return shaper


def _solve_one(autocorrelation: Array, right_side: Array, band: int) -> Array:
    """One system, whose lags are zero from `band` on. A long one is worth the time that SciPy takes to import."""
    if len(right_side) <= _LONGEST_WITHOUT_SCIPY:
        return solve_toeplitz(autocorrelation, right_side)
    from scipy import linalg

    try:
        if band > _WIDEST_BAND:
            return np.asarray(linalg.solve_toeplitz(autocorrelation, right_side))
        diagonals = np.repeat(autocorrelation[:band, np.newaxis], len(right_side), axis=1)
        return np.asarray(linalg.solveh_banded(diagonals, right_side, lower=True))
    except np.linalg.LinAlgError:
        raise DataError("the wavelet lacks some frequencies, so the filter is undefined; raise pnoise=") from None


def apply_shaper(traces: Array, shaper: Array, advance: int = 0) -> Array:
    """Filter, keeping the traces' length, and move the result `advance` samples earlier."""
    taps = max(len(np.trim_zeros(shaper, "b")), 1)
    return convolve(traces, window(shaper[np.newaxis], 0, taps), advance, traces.shape[1])


def shape_wavelet(
    samples: ArrayLike, wavelet: ArrayLike, desired: ArrayLike, *, length: int | None = None, pnoise: float = PNOISE
) -> Array:
    """Turn each `wavelet` in the traces into `desired`, starting at the same time, by a filter of `length` samples."""
    traces = as_traces(samples)
    shaper = shaping_filter(wavelet, desired, length or traces.shape[1], pnoise)
    return apply_shaper(traces, shaper).reshape(np.shape(samples))
