"""Temporary files, for the programs that must see all of their input before they write."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.cli.params import Param
from su_py.errors import DataError, ParameterError
from su_py.traces.block import Traces

TMPDIR = Param("tmpdir", str, "folder for temporary files", "", unset="CWP_TMPDIR, else the system's")
HELD_BYTES = 32 << 20


@contextlib.contextmanager
def temporary_file(tmpdir: str | None, held_bytes: int = HELD_BYTES) -> Iterator[IO[bytes]]:
    """A file that stays in memory up to `held_bytes`. On disk it has no name, so even a killed run leaves nothing."""
    import tempfile

    folder = tmpdir or os.environ.get("CWP_TMPDIR") or None
    if folder and not os.path.isdir(folder):
        raise ParameterError(f"{'tmpdir' if tmpdir else 'CWP_TMPDIR'}={folder} is not a folder")
    with tempfile.SpooledTemporaryFile(held_bytes, buffering=-1, dir=folder) as file:
        yield file


def append_records(file: IO[bytes], records: Array) -> None:
    try:
        file.write(records.data)
        file.flush()
    except OSError as error:
        with contextlib.suppress(OSError):  # or closing it later would fail again, and hide this message
            file.close()
        raise DataError(
            f"cannot write the temporary file: {error.strerror}; name another folder with tmpdir="
        ) from None


def read_records(file: IO[bytes], first: int, count: int, record_bytes: int) -> Array:
    """Up to `count` records from the `first` on, as read-only (records, bytes)."""
    file.seek(first * record_bytes)
    return np.frombuffer(file.read(count * record_bytes), np.uint8).reshape(-1, record_bytes)


@contextlib.contextmanager
def fault_deferred(blocks: Iterable[Traces]) -> Iterator[Iterator[Traces]]:
    """The blocks up to a fault in the stream, which is raised only once the whole traces have been dealt with."""
    faults: list[DataError] = []

    def sound() -> Iterator[Traces]:
        any_read = False
        try:
            for block in blocks:
                any_read = True
                yield block
        except DataError as fault:
            if not any_read:
                raise
            faults.append(fault)

    yield sound()
    if faults:
        raise faults[0]
