"""Levinson's recursion, run across a whole block of Toeplitz systems at once."""

from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array, ArrayLike

# Once the prediction error has fallen this far, a further order would fit only rounding.
_SINGULAR = 1e-14


def solve_toeplitz(autocorrelation: ArrayLike, right_side: ArrayLike) -> Array:
    """Solve `sum_j autocorrelation[|i - j|] x[j] = right_side[i]`, in double precision, along the last axis.

    Both are (systems, lags), or broadcast against each other, so one matrix may serve many right sides.
    Complex systems are Hermitian, with `autocorrelation` as the first column. A system that turns singular
    keeps the solution of the last order that was not, so an all-zero one gives zeros.
    """
    shape = np.broadcast_shapes(np.shape(autocorrelation), np.shape(right_side))
    kind = np.result_type(np.asarray(autocorrelation), np.asarray(right_side), np.float64)
    one_matrix = np.size(autocorrelation) == shape[-1]
    lags = _columns(autocorrelation if one_matrix else np.broadcast_to(autocorrelation, shape), kind)
    wanted = _columns(np.broadcast_to(right_side, shape), kind)
    solution, step = np.zeros_like(wanted), np.empty_like(wanted)
    used = slice(0, 1) if one_matrix else slice(None)
    for order, (error_filter, weight) in enumerate(_orders(lags)):
        backward = error_filter[order::-1, used].conj()
        share = np.einsum("ij,ij->j", backward.conj(), wanted[: order + 1]) * weight[used]
        solution[: order + 1] += np.multiply(backward, share, out=step[: order + 1])
    return _rows(solution, shape)


def prediction_error_filter(autocorrelation: ArrayLike) -> Array:
    """The filter (1, -p) whose output is the error of predicting one sample ahead; half the work of a solve."""
    lags = _columns(autocorrelation, np.result_type(np.asarray(autocorrelation), np.float64))
    *_, (error_filter, _) = _orders(lags)
    return _rows(error_filter, np.shape(autocorrelation))


def _orders(lags: Array) -> Iterator[tuple[Array, Array]]:
    """For each order, the prediction-error filters (updated in place) and 1 / their error, or 0 once singular."""
    error_filter, step = np.zeros_like(lags), np.empty_like(lags)
    error_filter[0] = 1
    error = lags[0].real.copy()
    floor = _SINGULAR * np.abs(error)
    for order in range(1, len(lags) + 1):
        error[error <= floor] = np.inf
        weight = 1 / error
        yield error_filter, weight
        if order < len(lags):
            reflection = np.einsum("ij,ij->j", error_filter[:order], lags[order:0:-1])
            reflection *= weight
            np.multiply(error_filter[order - 1 :: -1].conj(), reflection, out=step[:order])
            error_filter[1 : order + 1] -= step[:order]
            error *= 1 - (reflection * reflection.conj()).real


def _columns(systems: ArrayLike, kind: np.dtype) -> Array:
    """A column a system, so that each step is one long vector operation."""
    rows = np.reshape(systems, (-1, np.shape(systems)[-1]))
    # NumPy sums a lone column in another order, and rounding must not depend on the size of the block.
    columns = np.empty((rows.shape[1], max(len(rows), 2)), kind)
    columns[:] = rows.T
    return columns


def _rows(columns: Array, shape: tuple[int, ...]) -> Array:
    return np.ascontiguousarray(columns[:, : np.prod(shape[:-1], dtype=int)].T).reshape(shape)
