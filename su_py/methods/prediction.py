"""Wiener filters from the normal equations: spiking and predictive deconvolution, and wavelet shaping."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp.convolution import autocorrelate, convolve
from su_py.dsp.rounding import nearest, nearest_sample
from su_py.dsp.toeplitz import prediction_error_filter, solve_toeplitz
from su_py.errors import DataError, ParameterError
from su_py.options import Options, option

PNOISE = 0.001
# A tail below this share of a filter's peak changes nothing, and its subnormal products are very slow.
_NEGLIGIBLE = 1e-15
_LONGEST_WITHOUT_SCIPY = 2500
_WIDEST_BAND = 128


class Prediction(Options):
    minlag: float | None = option("the first lag, or gap", None, "s", low=0, unset="one sample")
    maxlag: float | None = option("the last lag", None, "s", low=0, unset="a twentieth of the trace")
    pnoise: float = option("white noise added, as a share of the trace's energy", PNOISE, low=0)
    mix: Sequence[float] = option("weights of this trace's autocorrelation and of those before", (1.0,), low=0)

    def check(self) -> None:
        if not any(self.mix):
            raise ParameterError("mix= needs a weight above 0")


class Shaping(Options):
    length: int | None = option("samples in the filter", key="nshape", low=1, high=65535, unset="as in a trace")
    pnoise: float = option("white noise added, as a share of the wavelet's energy", PNOISE, low=0)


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


def error_filters(autocorrelations: Array, gap: int, last: int, pnoise: ArrayLike) -> Array:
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
    samples: ArrayLike, dt: float, options: Prediction, *, design: tuple[float, float] | None = None
) -> Array:
    """Spiking deconvolution of a minimum-phase wavelet or, with a longer gap, the removal of reverberations.

    Parameters
    ----------
    design : (float, float), optional
        The window of the autocorrelation (s), counted from the first sample; by default the whole trace.

    Returns
    -------
    ndarray
        What each trace's own past cannot predict, in float32.

    Notes
    -----
    The filter is (1, 0, ..., 0, -p), where R p = r[gap:] for the autocorrelation r and its Toeplitz matrix R.

    Examples
    --------
    >>> echoes = np.kron((-0.5) ** np.arange(20), [1, 0, 0, 0, 0])
    >>> print(abs(predictive_deconvolve(echoes, 0.004, minlag=0.02, maxlag=0.02)[1:]).max() < 0.001)
    True
    """
    traces = as_traces(samples)
    ns, minlag, maxlag = traces.shape[1], options.minlag, options.maxlag
    gap = 1 if minlag is None else int(nearest_sample(minlag, dt))
    last = default_last_lag(ns) if maxlag is None else int(nearest_sample(maxlag, dt))
    check_lags(gap, last, ns, dt)
    first, final = (0, ns - 1) if design is None else nearest_sample(design, dt).tolist()
    if not 0 <= first <= min(final, ns - 1):
        raise ParameterError(f"design={design} is not a window within the traces, which last {ns * dt:g} s")
    autocorrelations = mix_autocorrelations(autocorrelate(traces[:, first : final + 1], last + 1), options.mix)
    filters = error_filters(autocorrelations, gap, last, options.pnoise)
    return convolve(traces, filters, 0, ns).reshape(np.shape(samples))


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
    return convolve(traces, shaper[:taps], advance, traces.shape[1])


def shape_wavelet(samples: ArrayLike, wavelet: ArrayLike, desired: ArrayLike, options: Shaping) -> Array:
    """Turn a known wavelet into a desired one, by a causal Wiener filter.

    Parameters
    ----------
    wavelet, desired : array_like
        Their samples, at the traces' interval. Both start at time zero.

    Returns
    -------
    ndarray
        The shaped traces, in float32.

    Notes
    -----
    The filter solves R f = g, for the wavelet's autocorrelation matrix R and its correlation g with the desired one.

    Examples
    --------
    >>> print(shape_wavelet([1, 0], [1, -0.5], [1], length=2, pnoise=0) * 21)
    [20.  8.]
    """
    traces = as_traces(samples)
    shaper = shaping_filter(wavelet, desired, options.length or traces.shape[1], options.pnoise)
    return apply_shaper(traces, shaper).reshape(np.shape(samples))
