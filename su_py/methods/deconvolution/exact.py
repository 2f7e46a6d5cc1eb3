"""Undoing a convolution with no approximation: long division, and Tuncer's exact deconvolution."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, ParameterError
from su_py.methods.deconvolution.zeros import leja_order, zeros_of

_MOST_GROWTH = 100.0
_SEPARABLE = 1e-6


def outgrows(radius: float, count: int, growth: float) -> bool:
    return bool(count * np.log(max(radius, 1.0)) > np.log(growth))


def _recursion(series: Array, divisor: ArrayLike) -> Array:
    """The quotient of a long division from the first term, without its remainder."""
    from scipy.signal import lfilter

    kept = series[:, : series.shape[1] - len(divisor) + 1]
    return np.asarray(lfilter([1.0], divisor, kept) if len(divisor) > 1 else kept / divisor[0])


class Division:
    """Polynomial long division of full convolutions that have `ns` unknowns."""

    def __init__(self, wavelet: Array, ns: int) -> None:
        self._wavelet = wavelet
        radius = float(np.abs(zeros_of(wavelet)).max(initial=0))
        if outgrows(radius, ns, _MOST_GROWTH):
            raise ParameterError(
                f"method=division would diverge, as the wavelet is not minimum phase (it has a zero at radius "
                f"{radius:.4g}); use method=exact on clean data, or method=lsq"
            )

    def __call__(self, full: Array) -> Array:
        return _recursion(full, self._wavelet)


class Exact:
    """Divides out one factor at a time, forward in time or backward, whichever way its series dies away."""

    def __init__(self, wavelet: Array, ns: int) -> None:
        self._scale = float(wavelet[0])
        self._factors: list[tuple[Array, bool]] = []
        for zero in leja_order(zeros_of(wavelet)):
            factor = np.array([1, -2 * zero.real, abs(zero) ** 2] if zero.imag else [1, -zero.real])
            self._factors.append((factor, outgrows(abs(zero), ns, 1.1)))

    def __call__(self, full: Array) -> Array:
        for factor, backward in self._factors:
            full = _recursion(full[:, ::-1], factor[::-1])[:, ::-1] if backward else _recursion(full, factor)
        return full / self._scale


def separate(kernel: ArrayLike) -> list[Array]:
    """One series for each axis, whose outer product is the kernel."""
    weights = np.asarray(kernel, dtype=np.float64)
    if not np.isfinite(weights).all() or not weights.any():
        raise DataError("the kernel must hold finite numbers, not all zero")
    peak = np.unravel_index(np.argmax(np.abs(weights)), weights.shape)
    lines = [np.moveaxis(weights, axis, -1)[peak[:axis] + peak[axis + 1 :]] for axis in range(weights.ndim)]
    factors = [line / weights[peak] for line in lines[:-1]] + lines[-1:]
    product = np.ones(())
    for factor in factors:
        product = np.multiply.outer(product, factor)
    if np.abs(product - weights).max() > _SEPARABLE * abs(weights[peak]):
        raise DataError("the kernel is not separable into one series an axis, so its inverse need not be stable")
    return factors
