"""Positions in metres, from and to the scaled integers of the header."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import warn
from su_py.traces.header import set_word

SCALED_BY = {
    "scalco": ("sx", "sy", "gx", "gy"),
    "scalel": ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"),
}
SCALAR_OF = {key: scalar for scalar, keys in SCALED_BY.items() for key in keys}
_ANGULAR_UNITS = (2, 3, 4)
_POWERS_OF_TEN = (0, 1, 10, 100, 1000, 10000)


def is_power_of_ten(scalars: Array) -> Array:
    return np.isin(np.abs(scalars.astype(np.int64)), _POWERS_OF_TEN)


def odd_scalar(headers: Array, scalar: str) -> int | None:
    """A value of the scalar that is no power of ten, and so is probably junk."""
    if not len(headers) or ((found := headers[scalar]) == found[0]).all() and abs(int(found[0])) in _POWERS_OF_TEN:
        return None
    odd = ~is_power_of_ten(headers[scalar])
    return int(headers[scalar][odd][0]) if odd.any() else None


def apply_scalar(values: Array, scalars: Array) -> Array:
    """0 means 1, and a negative scalar divides."""
    size = np.maximum(np.abs(scalars.astype(np.float64)), 1)
    return np.where(scalars < 0, values / size, values * size)


def scaled(headers: Array, key: str) -> Array:
    """A header word as float64, with its scalar applied if it has one."""
    values = headers[key].astype(np.float64)
    if key not in SCALAR_OF:
        return values
    scalar = SCALAR_OF[key]
    if values.any() and (odd := odd_scalar(headers, scalar)) is not None:
        warn(f"{scalar}={odd} is no power of ten, so the positions that it scales may be wrong")
    return apply_scalar(values, headers[scalar])


def set_scaled(headers: Array, first: int = 0, **metres: ArrayLike) -> None:
    """Store positions under a scalar that keeps centimetres, or millimetres where they have them.

    The other words under the same scalar are rescaled, and keep their meaning.
    """
    for scalar, keys in SCALED_BY.items():
        if not any(key in metres for key in keys):
            continue
        values = np.array(
            [np.broadcast_to(metres[key], headers.shape) if key in metres else scaled(headers, key) for key in keys],
            dtype=np.float64,
        )
        largest = np.abs(values).max(axis=0)
        factor = np.full(len(headers), 100.0)
        for finer in (1000.0, 10000.0):
            lost = np.abs(values * factor - np.rint(values * factor)).max(axis=0) > 1e-4
            kept = np.abs(values * finer - np.rint(values * finer)).max(axis=0) < 1e-4
            factor[lost & kept & (largest * finer < 2**31 - 1)] = finer
        set_word(headers, scalar, -factor, first)
        for key, row in zip(keys, values, strict=True):
            set_word(headers, key, row * factor, first)


def in_angles(headers: Array) -> Array:
    """True for a trace whose coordinates are longitude and latitude."""
    return np.isin(headers["counit"], _ANGULAR_UNITS)


def has_coordinates(headers: Array) -> bool:
    """True if sources and receivers have positions that can be trusted as lengths."""
    return (
        any(headers[key].any() for key in SCALED_BY["scalco"])
        and odd_scalar(headers, "scalco") is None
        and not in_angles(headers).any()
    )


def signed_distances(dx: Array, dy: Array) -> Array:
    """Lengths of source-to-receiver vectors, negative toward smaller x (smaller y where that is the longer side)."""
    return np.hypot(dx, dy) * np.where(np.where(np.abs(dx) >= np.abs(dy), dx, dy) < 0, -1, 1)
