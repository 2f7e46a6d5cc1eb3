"""The array types of the whole package."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from su_py.errors import DataError

Array: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"
ArrayLike: TypeAlias = Any


def as_traces(samples: ArrayLike, dtype: type = np.float32) -> Array:
    """A finite (traces, samples) array from one trace or many."""
    traces: Array = np.atleast_2d(np.asarray(samples, dtype=dtype))
    if traces.ndim != 2 or traces.size == 0:
        raise DataError(f"expected one trace or a (traces, samples) array, got shape {np.shape(samples)}")
    if not np.isfinite(traces).all():
        raise DataError(f"trace {np.argmin(np.isfinite(traces).all(axis=1)) + 1} holds NaN or infinity")
    return traces


def divide(numerator: ArrayLike, denominator: ArrayLike) -> Array:
    """The quotient, and zero wherever the denominator is zero (a dead trace, a mute)."""
    shape = np.broadcast_shapes(np.shape(numerator), np.shape(denominator))
    quotient = np.zeros(shape, np.result_type(numerator, denominator, np.float32))
    np.divide(numerator, denominator, out=quotient, where=np.not_equal(denominator, 0))
    return quotient


def each_times(rows: Array, matrix: Array) -> Array:
    """A product a row, since one product for the block would round differently with the block's size."""
    return np.asarray((np.ascontiguousarray(rows)[:, np.newaxis] @ matrix)[:, 0])


def all_finite(traces: Array) -> bool:
    """Sums are the quickest look, and fail only where there is something to find or they overflow."""
    with np.errstate(all="ignore"):
        return bool(np.isfinite(traces @ np.ones(traces.shape[-1], traces.dtype)).all() or np.isfinite(traces).all())


def peaks(traces: Array) -> Array:
    """Each trace's largest absolute value, as a column."""
    return np.maximum(traces.max(axis=-1, keepdims=True), -traces.min(axis=-1, keepdims=True))


def unit_peak(traces: Array) -> tuple[Array, Array]:
    """Traces scaled to a peak near 1, so that their squares fit float32, and the scales taken out.

    The scales are powers of two, so no bit is lost.
    """
    exponent = np.clip(np.frexp(peaks(traces))[1], -126, 126)
    scale = np.ldexp(traces.dtype.type(1), exponent)
    return traces * (1 / scale), scale


def rms(traces: Array) -> Array:
    """Each trace's root-mean-square, as a float64 column."""
    return np.sqrt(np.mean(np.square(traces, dtype=np.float64), axis=-1, keepdims=True))


def per_trace(values: ArrayLike, count: int) -> Array:
    """A read-only float64 for each of `count` traces, from one value for all or one for each."""
    return np.broadcast_to(np.asarray(values, dtype=np.float64), count)


def slices(count: int, step: int) -> Iterator[slice]:
    """That many rows, `step` at a time, or one if it is 0."""
    step = max(step, 1)
    return (slice(start, start + step) for start in range(0, count, step))


def fade_in(shares: Array) -> Array:
    """The sine-squared ramp: 0 up to a share of 0, and 1 from a share of 1."""
    return np.sin(np.pi / 2 * np.clip(shares, 0, 1)) ** 2
