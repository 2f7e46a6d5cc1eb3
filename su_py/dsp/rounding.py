"""Times as sample numbers, with ties settled as SU settles them."""

import numpy as np

from su_py.arrays import Array, ArrayLike

_FAR = 2.0**40


def nearest(values: ArrayLike) -> Array:
    """The nearest integers, with halves going away from zero."""
    exact = np.clip(np.asarray(values, dtype=np.float64), -_FAR, _FAR)
    return np.asarray(np.trunc(exact + np.copysign(0.5, exact)).astype(np.int64))


def nearest_sample(seconds: ArrayLike, dt: float) -> Array:
    """Round times such as 0.05 s at 4 ms lie on a tie, and single precision decides which way SU takes them."""
    return nearest(np.asarray(seconds, dtype=np.float32) / np.float32(dt))
