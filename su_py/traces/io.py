"""Whole SU files as arrays with headers."""

import contextlib
import os
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

from su_py.errors import DataError, require_choice
from su_py.files import whole_file
from su_py.traces.block import Traces, concatenate
from su_py.traces.byteorder import ORDERS, preferred_order
from su_py.traces.source import Source
from su_py.traces.stream import Reader, encode, write_all

File: TypeAlias = "str | os.PathLike[str] | BinaryIO"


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
    """An SU file a block at a time, in bounded memory. The byte order is detected unless given."""
    if endian:
        require_choice("endian", endian, ORDERS)
    with opened(file) as source:
        yield from Reader(source, endian).blocks()


def read_su(file: File, *, endian: str | None = None) -> Traces:
    """A whole SU file, from a path or an open binary file. The byte order is detected unless given."""
    return concatenate(list(iter_su(file, endian=endian)))


def write_su(file: File, traces: Traces, *, endian: str | None = None) -> None:
    """Write traces: big-endian, unless `endian` or SU_PY_ENDIAN says otherwise."""
    order = endian or preferred_order() or "big"
    require_choice("endian", order, ORDERS)
    with whole_file(file) if isinstance(file, (str, os.PathLike)) else contextlib.nullcontext(file) as out:
        write_all(out, encode(traces, order))
