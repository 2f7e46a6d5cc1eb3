"""Files of bare 32-bit floats, which either build of SU keeps in the machine's own byte order."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.options import Param

FTN = Param("ftn", bool, "each trace is a Fortran record, with its length in bytes before and after it", False)


def is_typed(raw: bytes) -> bool:
    """True for numbers that were saved as text."""
    return not raw.translate(None, b"0123456789+-.,eE \t\r\n")


def binary_floats(name: str, path: str, count: int) -> Array:
    """The first `count` values of a file of 32-bit floats in the machine's byte order."""
    with open(path, "rb") as file:
        raw = file.read(4 * count)
    if len(raw) < 4 * count:
        raise DataError(f"{name}={path} holds {len(raw) // 4} binary floats, and {count} are needed")
    values = np.frombuffer(raw, np.float32)
    sizes = np.abs(values[values != 0])
    if is_typed(raw) or not ((sizes > 1e-20) & (sizes < 1e12)).all():
        raise DataError(f"{name}={path} does not hold binary floats in this machine's byte order")
    return values
