"""Least squares for a linear operator that is known only as a forward and an adjoint."""

from typing import NamedTuple, Protocol

import numpy as np

from su_py.arrays import Array

# Past this fall in the squared gradient, float32 holds nothing but rounding.
_CONVERGED = 1e-12


class Operator(Protocol):
    def forward(self, model: Array) -> Array: ...

    def adjoint(self, data: Array) -> Array: ...


class Solution(NamedTuple):
    """`misfits` holds |data - A model| / |data| after each iteration."""

    model: Array
    misfits: list[float]


def inner(left: Array, right: Array) -> float:
    """The real inner product. NumPy's own sum, unlike a BLAS's, does not depend on the number of threads."""
    products = left.reshape(-1).view(left.real.dtype) * right.reshape(-1).view(right.real.dtype)
    return float(products.sum(dtype=np.float64))


def conjugate_gradients(operator: Operator, data: Array, iterations: int, damping: float = 0.0) -> Solution:
    """Minimise |data - A m|² + damping |m|², starting from m = 0.

    These are the usual iterates (CGLS). Each is A' y for some y of the data's size, so the recursion is
    kept in y: where the model is much larger than the data, that saves most of the memory traffic.
    """
    residual = data.copy()
    dual, direction, image = np.zeros_like(data), np.zeros_like(data), np.zeros_like(data)
    energy = inner(data, data)
    misfits: list[float] = []
    first = previous = 0.0
    for _ in range(iterations):
        gradient = residual - damping * dual
        mapped = operator.forward(operator.adjoint(gradient))
        size = inner(gradient, mapped)
        first = first or size
        if size <= _CONVERGED * first:
            break
        carried = size / previous if previous else 0.0
        direction = gradient + carried * direction
        image = mapped + carried * image
        step = size / (inner(image, image) + damping * inner(direction, image))
        dual += step * direction
        residual -= step * image
        misfits.append((inner(residual, residual) / energy) ** 0.5)
        previous = size
    return Solution(operator.adjoint(dual), misfits)
