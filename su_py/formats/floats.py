"""Files of bare 32-bit floats, which either build of SU keeps in the machine's own byte order."""

from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.errors import CutInput, DataError, progress
from su_py.options import Param
from su_py.traces.source import Source
from su_py.traces.stream import block_traces

_MOST_BYTES = 1 << 28
FTN = Param("ftn", bool, "each trace is a Fortran record, with its length in bytes before and after it", False)


def is_typed(raw: bytes) -> bool:
    """True for numbers that were saved as text."""
    return not raw.translate(None, b"0123456789+-.,eE \t\r\n")


def binary_floats(name: str, path: str, count: int = 0) -> Array:
    """The first `count` values, or all, of a file of 32-bit floats in the machine's byte order."""
    with open(path, "rb") as file:
        raw = file.read(4 * count or _MOST_BYTES)
    if len(raw) < 4 * count:
        raise DataError(f"{name}={path} holds {len(raw) // 4} binary floats, and {count} are needed")
    values = np.frombuffer(raw, np.float32, len(raw) // 4)
    sizes = np.abs(values[values != 0])
    if is_typed(raw) or not ((sizes > 1e-20) & (sizes < 1e12)).all():
        raise DataError(f"{name}={path} does not hold binary floats in this machine's byte order")
    return values


def bare_traces(source: Source, ns: int, ftn: bool = False, name: str = "ns") -> Iterator[Array]:
    """Blocks of (traces, samples), and then an error if the input is cut. `name` is the parameter that gave `ns`."""
    width, count = ns + 2 * ftn, 0
    if not source.peek(1):
        raise DataError("the input is empty; did the stage before this one fail?")
    while source.peek(1):
        records = np.empty((block_traces(4 * width), width), np.int32)
        whole, left = divmod(source.fill(records.data.cast("B")), 4 * width)
        wrong = (records[:whole, [0, -1]] != 4 * ns).any(axis=1) & ftn
        if sound := int(np.argmax(wrong)) if wrong.any() else whole:
            yield records[:sound, ftn : width - ftn].view(np.float32)
        count += sound
        if sound < whole:
            raise DataError(
                f"trace {count + 1} is not a Fortran record of {4 * ns} bytes "
                f"(it starts with the length {records[sound, 0]}); check ns= and ftn="
            )
        if left:
            raise CutInput(
                f"the input is cut inside trace {count + 1}, at byte {source.position} "
                f"(each trace needs {4 * width}); is {name}={ns} right?"
            )
        progress(source.position, source.size or 0, "B")
