"""Traces combined sample by sample."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, divide


def stack(samples: Array, normpow: float) -> Array:
    """The sum, with each sample divided by a power of the number of traces that are not zero there."""
    total = samples.sum(axis=0, dtype=np.float64)
    if not normpow or len(samples) == 1:
        return total
    live = np.maximum((samples != 0).sum(axis=0, dtype=np.int32), 1)
    return divide(total, live if normpow == 1 else live**normpow)


def zipper(even: Array, odd: Array) -> Array:
    return np.stack([even, odd], axis=-1).reshape(len(even), -1)


_ARITHMETIC: dict[str, Callable[[Array, Array], Array]] = {
    "diff": np.subtract,
    "sum": np.add,
    "prod": np.multiply,
    "quo": divide,
}
OPERATIONS = {
    **_ARITHMETIC,
    **{f"pt{name}": operation for name, operation in _ARITHMETIC.items()},
    "zipper": zipper,
    "zippol": lambda amplitude, phase: zipper(amplitude * np.cos(phase), amplitude * np.sin(phase)),
}
