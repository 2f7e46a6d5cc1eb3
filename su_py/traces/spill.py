"""Temporary files, for the programs that must see all of their input before they write."""

import contextlib
import os
import threading
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError
from su_py.traces.block import Traces
from su_py.traces.byteorder import NATIVE
from su_py.traces.header import HEADER, HEADER_BYTES, header_bytes
from su_py.traces.stream import block_traces, decode, encode

HELD_BYTES = 32 << 20
_SLAB_VALUES = 1 << 19
_VALUE_BYTES = np.dtype(np.complex64).itemsize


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


def append_traces(file: IO[bytes], traces: Traces) -> None:
    append_records(file, encode(traces, NATIVE))


def read_traces(file: IO[bytes], trace_bytes: int) -> Iterator[Traces]:
    """All that `append_traces` has stored, from the start."""
    first = 0
    while len(records := read_records(file, first, block_traces(trace_bytes), trace_bytes)):
        yield decode(records, NATIVE, first)
        first += len(records)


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


class GatherStore:
    """Gathers in a file, to be read again in any order, from one thread. They keep their places in the stream."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._gathers: list[tuple[int, int, int, int]] = []

    def __len__(self) -> int:
        return len(self._gathers)

    def append(self, gather: Traces) -> None:
        size = HEADER_BYTES + gather.samples[0].nbytes
        self._gathers.append((self._file.seek(0, os.SEEK_END) // size, len(gather), size, gather.first))
        append_traces(self._file, gather)

    def __getitem__(self, index: int) -> Traces:
        place, count, size, first = self._gathers[index]
        return decode(read_records(self._file, place, count, size).copy(), NATIVE, first)


class SpectrumStore:
    """Blocks of headers and (frequencies, traces) spectra in a file, to be read by block or by frequency."""

    def __init__(self, file: IO[bytes], frequencies: int) -> None:
        self._file, self._frequencies = file, frequencies
        self._lock = threading.Lock()
        self.blocks: list[range] = []

    @property
    def count(self) -> int:
        return self.blocks[-1].stop if self.blocks else 0

    def append(self, headers: Array, spectra: Array) -> None:
        block = range(self.count, self.count + len(headers))
        self._write(self._place(block, 0), spectra)
        self._write(self._place(block, self._frequencies), np.ascontiguousarray(header_bytes(headers)))
        self.blocks.append(block)

    def read_block(self, block: range) -> tuple[Array, Array]:
        headers = self._read(self._place(block, self._frequencies), (len(block), HEADER_BYTES), np.uint8)
        return headers.view(HEADER)[:, 0], self._read(self._place(block, 0), (self._frequencies, len(block)))

    def slabs(self) -> Iterator[slice]:
        step = max(1, _SLAB_VALUES // self.count)
        return (slice(row, min(row + step, self._frequencies)) for row in range(0, self._frequencies, step))

    def read_slab(self, rows: slice) -> Array:
        height = rows.stop - rows.start
        return np.hstack([self._read(self._place(block, rows.start), (height, len(block))) for block in self.blocks])

    def write_slab(self, rows: slice, spectra: Array) -> None:
        for block in self.blocks:
            self._write(self._place(block, rows.start), np.ascontiguousarray(spectra[:, block.start : block.stop]))

    def _place(self, block: range, row: int) -> int:
        return block.start * (self._frequencies * _VALUE_BYTES + HEADER_BYTES) + row * len(block) * _VALUE_BYTES

    def _read(self, place: int, shape: tuple[int, int], kind: type = np.complex64) -> Array:
        with self._lock:
            self._file.seek(place)
            raw = self._file.read(shape[0] * shape[1] * np.dtype(kind).itemsize)
        return np.frombuffer(raw, kind).reshape(shape)

    def _write(self, place: int, values: Array) -> None:
        with self._lock:
            self._file.seek(place)
            self._file.write(values.data)
