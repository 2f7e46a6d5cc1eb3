"""Whole SU files as arrays with headers."""

import contextlib
import os
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

from su_py.errors import DataError
from su_py.files import whole_file
from su_py.options import Param
from su_py.traces.block import Traces, concatenate
from su_py.traces.byteorder import ORDERS, preferred_order
from su_py.traces.source import Source
from su_py.traces.stream import Reader, encode, write_all

File: TypeAlias = "str | os.PathLike[str] | BinaryIO"
_ENDIAN = Param("endian", str, "byte order", choices=ORDERS)


@contextlib.contextmanager
def opened(file: File) -> Iterator[Source]:
    """A path or an open file as a source. Errors in a path's data gain its name."""
    if not isinstance(file, (str, os.PathLike)):
        yield Source(file)
        return
    with open(file, "rb", buffering=0) as raw:
        source = Source(raw)
        try:
            if not source.peek(1):
                raise DataError("the file is empty")
            yield source
        except DataError as error:
            raise DataError(f"{os.fspath(file)}: {error}") from None


def iter_su(file: File, *, endian: str | None = None) -> Iterator[Traces]:
    """Read an SU file a block at a time, in bounded memory.

    Returns
    -------
    iterator of Traces
        Every whole trace in turn; then a DataError, if the file is cut.

    Examples
    --------
    >>> sum(len(block) for block in iter_su("line.su"))
    24
    """
    endian = endian and _ENDIAN.check(endian)
    with opened(file) as source:
        yield from Reader(source, endian).blocks()


def read_su(file: File, *, endian: str | None = None) -> Traces:
    """Read a whole SU file.

    Returns
    -------
    Traces
        Its headers and samples.

    Examples
    --------
    >>> read_su("line.su")
    <Traces: 24 of 1000 samples>
    """
    return concatenate(list(iter_su(file, endian=endian)))


def write_su(file: File, traces: Traces, *, endian: str | None = None) -> None:
    """Write traces in SU's format. A named file appears whole or not at all.

    Returns
    -------
    None

    Examples
    --------
    >>> write_su("first.su", read_su("line.su")[:5], endian="little")
    """
    order = _ENDIAN.check(endian or preferred_order() or "big")
    with whole_file(file) if isinstance(file, (str, os.PathLike)) else contextlib.nullcontext(file) as out:
        write_all(out, encode(traces, order))
