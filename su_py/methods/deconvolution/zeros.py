"""A wavelet's zeros, and the phase that they give it."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError

LONGEST_FACTORED = 1500
# Rounding scatters a double zero on the unit circle by about this much.
_ON_CIRCLE = 1e-4


class Phase(NamedTuple):
    """The name of a wavelet's phase, and how many of its zeros lie inside, on and outside the unit circle."""

    name: str
    inside: int
    on: int
    outside: int


def stripped(wavelet: ArrayLike) -> tuple[Array, int]:
    """The wavelet in float64 without its leading and trailing zeros, and how many led."""
    samples = np.asarray(wavelet, dtype=np.float64)
    if samples.ndim != 1 or not np.isfinite(samples).all() or not samples.any():
        raise DataError("the wavelet must be one series of finite numbers, not all zero")
    # What lies below double rounding adds nothing but zeros at the origin and at infinity.
    live = np.flatnonzero(np.abs(samples) > 1e-16 * np.abs(samples).max())
    return samples[live[0] : live[-1] + 1], int(live[0])


def zeros_of(wavelet: Array) -> Array:
    """The z at which h0 + h1 / z + h2 / z² + ... vanishes."""
    if len(wavelet) > LONGEST_FACTORED:
        raise DataError(f"a wavelet of {len(wavelet)} samples is too long to factor; the limit is {LONGEST_FACTORED}")
    return np.roots(wavelet).astype(complex)


def wavelet_phase(wavelet: ArrayLike) -> Phase:
    """Whether a wavelet is minimum, mixed or maximum phase.

    Parameters
    ----------
    wavelet : array_like
        Its samples.

    Returns
    -------
    Phase
        Its `name`, which is "marginal" if every zero is on the unit circle, and the zeros `inside`, `on` and `outside`.

    Notes
    -----
    A minimum-phase wavelet has no zero of h0 + h1 / z + h2 / z² + ... outside the circle.

    Examples
    --------
    >>> wavelet_phase([1, -2])
    Phase(name='maximum', inside=0, on=0, outside=1)
    """
    radii = np.abs(zeros_of(stripped(wavelet)[0]))
    inside, outside = int(np.sum(radii < 1 - _ON_CIRCLE)), int(np.sum(radii > 1 + _ON_CIRCLE))
    on = len(radii) - inside - outside
    name = ("mixed" if inside else "maximum") if outside else "minimum" if inside or not on else "marginal"
    return Phase(name, inside, on, outside)


def leja_order(zeros: Array) -> list[complex]:
    """One of each conjugate pair, each as far as can be from those before it.

    Dividing out neighbours in turn would swell one part of the spectrum until rounding swamped the rest.
    """
    left = zeros[zeros.imag >= 0]
    # A zero and its mirror image in the circle shape the spectrum alike.
    places = np.where(np.abs(left) > 1, 1 / left.conj(), left)
    distance, order = 1e-9 * np.abs(places), []
    for _ in left:
        chosen = int(np.nanargmax(distance))
        order.append(complex(left[chosen]))
        for taken in {places[chosen], places[chosen].conj()}:
            distance += np.log(np.abs(places - taken) + 1e-300)
        distance[chosen] = np.nan
    return order
