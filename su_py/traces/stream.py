"""Read and write SU streams, a block at a time, in either byte order."""

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import CutInput, DataError, ParameterError
from su_py.traces import salvage
from su_py.traces.block import Traces, require_length
from su_py.traces.byteorder import NATIVE, PREFIX, detect_order, fitting_orders, other, trace_length
from su_py.traces.header import HEADER_BYTES, byte_offset, header_bytes, headers_from_bytes
from su_py.traces.source import Source

# A block and its temporaries should stay in a core's cache.
BLOCK_BYTES = 1 << 19
_NS = byte_offset("ns")
_SALVAGE_RUN = 64


def block_traces(trace_bytes: int, block_bytes: int = BLOCK_BYTES) -> int:
    """How many traces make a block. SU_PY_BLOCK overrides it; results never depend on it."""
    wanted = os.environ.get("SU_PY_BLOCK")
    if not wanted:
        return max(1, block_bytes // trace_bytes)
    if not wanted.isdigit() or int(wanted) < 1:
        raise ParameterError(f"SU_PY_BLOCK={wanted} is not a number of traces")
    return min(int(wanted), max(1, (1 << 30) // trace_bytes))


def decode(records: Array, order: str, first: int = 0) -> Traces:
    """Traces from (traces, bytes) records. In the machine's order the samples share their memory."""
    headers = headers_from_bytes(records[:, :HEADER_BYTES], swap=order != NATIVE)
    words = records[:, HEADER_BYTES:].view(PREFIX[order] + "u4")
    return Traces(headers, words.astype(np.uint32, copy=False).view(np.float32), first)


def encode(traces: Traces, order: str) -> Array:
    """The traces as (traces, bytes) records."""
    records = np.empty((len(traces), HEADER_BYTES + 4 * require_length(traces.ns)), np.uint8)
    headers = traces.headers if order == NATIVE else headers_from_bytes(header_bytes(traces.headers), swap=True)
    records[:, :HEADER_BYTES] = header_bytes(headers)
    records[:, _NS : _NS + 2].view(PREFIX[order] + "u2")[:] = traces.ns
    records[:, HEADER_BYTES:].view(PREFIX[order] + "u4")[:] = traces.samples.view(np.uint32)
    return records


def write_all(file: Any, data: "bytes | Array") -> None:
    """Write everything, though a pipe may take part of it at a time."""
    rest = memoryview(data if isinstance(data, bytes) else np.ascontiguousarray(data).reshape(-1).view(np.uint8).data)
    while len(rest):
        count = file.write(rest)
        if count is None:  # a descriptor left non-blocking by its owner
            import select

            select.select([], [file], [])
        else:
            rest = rest[count:]


def _one_record(data: bytes) -> Array:
    return np.frombuffer(data, np.uint8)[np.newaxis]


class Reader:
    """An SU stream whose byte order and trace length are known from its first trace."""

    def __init__(self, source: Source, endian: str | None = None) -> None:
        self.source = source
        self.count = 0
        self._begin(detect_order(source, endian))

    def _begin(self, order: str) -> None:
        self.order = order
        self._first_header = self.source.peek(HEADER_BYTES)
        self.ns = trace_length(self._first_header, order)
        self.trace_bytes = HEADER_BYTES + 4 * self.ns

    def blocks(self, block_bytes: int = BLOCK_BYTES, eager: bool = False, may_change: bool = False) -> Iterator[Traces]:
        """Every whole trace, and then an error if the stream is cut or changes.

        With `eager`, a short block is given as soon as the writer pauses. With `may_change`, a new length
        or byte order begins a new block.
        """
        most = 1 << 30
        while True:
            size = self.trace_bytes
            buffer = np.empty(min(most, block_traces(size, block_bytes)) * size, np.uint8)
            start = self.source.position
            filled = self.source.fill(buffer.data, size if eager else 0)
            if not filled:
                return
            records = buffer[: filled - filled % size].reshape(-1, size)
            changed = self._changed(records)
            good = int(np.argmax(changed)) if changed.any() else len(records)
            if good:
                self.count += good
                yield decode(records[:good], self.order, self.count - good)
            most = 2 * good + 1 if may_change else most
            rest = buffer[good * size : filled]
            if len(rest):
                self.source.unread(rest.data)
                if may_change and self._is_padding():
                    return
                if not (may_change and self._begin_again()):
                    raise self._fault(rest.tobytes(), start + good * size)

    def salvaged_blocks(self, name: str) -> Iterator[Traces]:
        """The sound traces, of whatever lengths. What lies between them is skipped, with a warning under `name`."""
        source, previous = self.source, self._first_header
        while source.peek(1) and not self._is_padding():
            if (order := self._order_of_trace(0)) is not None:
                self._begin(order)
                size = self.trace_bytes
                if is_followed := source.available(size + 1) == size or self._order_of_trace(size):
                    previous = self._first_header
                if is_followed or not salvage.shares_the_damage(source, previous, size, order):
                    # The last of a run is sound only if a header follows it, so it waits for the next turn.
                    ahead = np.frombuffer(source.peek(min(block_traces(size), _SALVAGE_RUN) * size), np.uint8)
                    changed = self._changed(ahead[: len(ahead) - len(ahead) % size].reshape(-1, size))
                    good = max(1, (int(np.argmax(changed)) if changed.any() else len(changed)) - 1)
                    records = np.frombuffer(bytearray(source.read(good * size)), np.uint8).reshape(good, size)
                    self.count += good
                    yield decode(records, order, self.count - good)
                    continue
            salvage.skip_damage(source, previous, name, self.count)

    def _order_of_trace(self, skip: int, further: int = 2) -> str | None:
        """The byte order of the whole trace that lies `skip` bytes ahead, if one does.

        One of a new length must lead to the end or to a like header, by way of at most `further` more such traces.
        """
        header = self.source.peek(HEADER_BYTES, skip)
        for order in (self.order, other(self.order)) if len(header) == HEADER_BYTES else ():
            end = skip + HEADER_BYTES + 4 * (ns := trace_length(header, order))
            if not ns or self.source.available(end) < end:
                continue
            as_before = order == self.order and ns == self.ns and not self._changed(_one_record(header))[0]
            if as_before or salvage.follows(header, self.source.peek(HEADER_BYTES, end)):
                return order
            is_last = self.source.available(end + 1) == end
            is_sparse = header.count(0) >= HEADER_BYTES // 3
            if is_sparse and (is_last or (further and self._order_of_trace(end, further - 1))):
                return order
        return None

    def _is_padding(self) -> bool:
        return 0 < salvage.padding(self.source, self._first_header) < max(self.trace_bytes, salvage.LARGEST_PADDING)

    def _begin_again(self) -> bool:
        """Follow a change of length or byte order, if that is what lies ahead."""
        header = self.source.peek(HEADER_BYTES)
        if len(header) < HEADER_BYTES or not trace_length(header, self.order):
            return False
        if not self._changed(_one_record(header))[0]:
            return False
        if header.count(0) < HEADER_BYTES // 8 and not self._order_of_trace(0):  # samples or junk, not a new part
            return False
        swapped = trace_length(header, other(self.order)) == self.ns or fitting_orders(self.source) == [
            other(self.order)
        ]
        self._begin(other(self.order) if swapped else self.order)
        return True

    def _changed(self, records: Array) -> Array:
        ns_dt = records[:, _NS : _NS + 4]
        first = np.frombuffer(self._first_header, np.uint8)[_NS : _NS + 4]
        changed = (ns_dt[:, :2] != first[:2]).any(axis=1)
        if first[0] == first[1] and first[2] != first[3]:  # ns reads the same both ways, so only dt shows a swap
            changed |= (ns_dt[:, 2:] == first[:1:-1]).all(axis=1)
        return np.asarray(changed)

    def _fault(self, rest: bytes, offset: int) -> DataError:
        trace = f"trace {self.count + 1}"
        if len(rest) < HEADER_BYTES or not self._changed(_one_record(rest))[0]:
            place = "inside the header" if len(rest) < HEADER_BYTES else "inside the samples"
            place = "just after the header" if len(rest) == HEADER_BYTES else place
            return CutInput(
                f"the input is cut {place} of {trace}, at byte {offset + len(rest)} "
                f"(it starts at byte {offset} and needs {self.trace_bytes}); {salvage.REMEDY}"
            )
        ns = trace_length(rest, self.order)
        if trace_length(rest, other(self.order)) == self.ns:
            return DataError(
                f"the byte order changes from {self.order}- to {other(self.order)}-endian at {trace}, byte {offset} "
                f"(ns={self.ns} reads as {ns}); give the parts one order with suimport"
            )
        return DataError(
            f"ns changes from {self.ns} to {ns} at {trace}, byte {offset}; if the input is SU, "
            f"pad or cut its traces to one length with suimport ns=; if it is damaged, {salvage.REMEDY}"
        )
