"""Levinson's recursion, run across a whole block of Toeplitz systems at once."""

from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array, ArrayLike

# Once the prediction error has fallen this far, a further order would fit only rounding.
_SINGULAR = 1e-14


def solve_toeplitz(autocorrelation: ArrayLike, right_side: ArrayLike) -> Array:
    """Solve `sum_j autocorrelation[|i - j|] x[j] = right_side[i]`, in double precision, along the last axis.

    Both are (systems, lags), or one system. A system that turns singular keeps the solution of the last order that
    was not, so an all-zero one gives zeros.
    """
    wanted = _columns(right_side)
    solution, step = np.zeros_like(wanted), np.empty_like(wanted)
    for order, (error_filter, weight) in enumerate(_orders(_columns(autocorrelation))):
        backward = error_filter[order::-1]
        share = np.einsum("ij,ij->j", backward, wanted[: order + 1]) * weight
        solution[: order + 1] += np.multiply(backward, share, out=step[: order + 1])
    return _rows(solution, np.shape(right_side))


def prediction_error_filter(autocorrelation: ArrayLike) -> Array:
    """The filter (1, -p) whose output is the error of predicting one sample ahead; half the work of a solve."""
    *_, (error_filter, _) = _orders(_columns(autocorrelation))
    return _rows(error_filter, np.shape(autocorrelation))


def _orders(lags: Array) -> Iterator[tuple[Array, Array]]:
    """For each order, the prediction-error filters (updated in place) and 1 / their error, or 0 once singular."""
    error_filter, step = np.zeros_like(lags), np.empty_like(lags)
    error_filter[0] = 1
    error = lags[0].copy()
    floor = _SINGULAR * np.abs(error)
    for order in range(1, len(lags) + 1):
        error[error <= floor] = np.inf
        weight = 1 / error
        yield error_filter, weight
        if order < len(lags):
            reflection = np.einsum("ij,ij->j", error_filter[:order], lags[order:0:-1])
            reflection *= weight
            np.multiply(error_filter[order - 1 :: -1], reflection, out=step[:order])
            error_filter[1 : order + 1] -= step[:order]
            error *= 1 - reflection**2


def _columns(systems: ArrayLike) -> Array:
    """A column a system, so that each step is one long vector operation."""
    rows = np.reshape(systems, (-1, np.shape(systems)[-1]))
    # NumPy sums a lone column in another order, and rounding must not depend on the size of the block.
    columns = np.empty((rows.shape[1], max(len(rows), 2)))
    columns[:] = rows.T
    return columns


def _rows(columns: Array, shape: tuple[int, ...]) -> Array:
    return np.ascontiguousarray(columns[:, : np.prod(shape[:-1], dtype=int)].T).reshape(shape)
