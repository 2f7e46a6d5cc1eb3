from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.programs.classic import spill
from su_py.traces.block import Traces
from su_py.traces.byteorder import PREFIX
from su_py.traces.header import require_key
from su_py.traces.stream import block_traces, encode, write_all


class MergeSort:
    """A stable sort of records that holds only their keys, and one run of records, in memory.

    Each full run goes to the file in sorted order. Any stretch of the output then takes one stretch of each run,
    so the file is read in long pieces however the input was shuffled.
    """

    def __init__(self, file: IO[bytes], record_bytes: int, run_length: int) -> None:
        self._file, self._record_bytes, self._run_length = file, record_bytes, run_length
        self._step = block_traces(record_bytes)
        self._run = np.empty((run_length, record_bytes), np.uint8)
        self._held = 0
        self._held_keys: list[Array] = []
        self._spilled_keys: list[Array] = []

    def add(self, records: Array, keys: Array) -> None:
        """`keys` has a row for each record, with the most important key first."""
        while len(records):
            if self._held == self._run_length:
                self._spill()
            count = min(len(records), self._run_length - self._held)
            self._run[self._held : self._held + count] = records[:count]
            self._held_keys.append(keys[:count])
            self._held += count
            records, keys = records[count:], keys[count:]

    def sorted(self) -> Iterator[Array]:
        if not self._spilled_keys:
            yield from self._held_rows(_order(np.concatenate(self._held_keys)))
            return
        self._spill()
        order = _order(np.concatenate(self._spilled_keys))
        for start in range(0, len(order), self._run_length):
            places = order[start : start + self._run_length]
            ascending = np.sort(places)
            self._load(ascending)
            yield from self._held_rows(np.searchsorted(ascending, places))

    def _spill(self) -> None:
        keys = np.concatenate(self._held_keys)
        order = _order(keys)
        for records in self._held_rows(order):
            spill.append_records(self._file, records)
        self._spilled_keys.append(keys[order])
        self._held, self._held_keys = 0, []

    def _load(self, places: Array) -> None:
        edges = {*(np.flatnonzero(np.diff(places) > 1) + 1).tolist(), *range(0, len(places), self._step), len(places)}
        rows = sorted(edges)
        for start, end in zip(rows, rows[1:], strict=False):
            self._run[start:end] = spill.read_records(self._file, int(places[start]), end - start, self._record_bytes)

    def _held_rows(self, rows: Array) -> Iterator[Array]:
        return (self._run[rows[start : start + self._step]] for start in range(0, len(rows), self._step))


def _order(keys: Array) -> Array:
    return np.lexsort(keys.T[::-1])


def sort_keys(words: Iterable[str]) -> list[tuple[str, float]]:
    return [(require_key(word[1:] if word[:1] in "+-" else word), -1.0 if word[:1] == "-" else 1.0) for word in words]


def key_table(block: Traces, keys: list[tuple[str, float]]) -> Array:
    return np.column_stack([sign * block.headers[key].astype(np.float64) for key, sign in keys])


def run(job: Job) -> None:
    keys = sort_keys(job.args.operands or ["cdp"])
    with spill.temporary_file(job.args.tmpdir, held_bytes=1) as file, spill.fault_deferred(job.blocks()) as blocks:
        size, order = job.reader.trace_bytes, job.output_order
        sorter = MergeSort(file, size, max(1, int(job.args.maxgather * 1e6 / size)))
        for block in blocks:
            sorter.add(encode(block, order), key_table(block, keys))
        written = 0
        for records in sorter.sorted():
            tracl_and_tracr = records[:, :8].view(PREFIX[order] + "i4")
            tracl_and_tracr[:] = np.arange(written + 1, written + len(records) + 1)[:, np.newaxis]
            write_all(job.stdout, records)
            written += len(records)
            job.console.progress(written * size, job.reader.count * size)


PROGRAM = Program(
    name="susort",
    group="SU's namesakes",
    summary="sort traces by header words",
    details="""
        Sorts by the first word, then by the second, and so on; by cdp if none is given. A minus before a word makes
        it descend. Traces that tie keep their order, and tracl and tracr are numbered afresh from 1.

        Input and output may both be pipes. What does not fit in maxgather= waits in a temporary file as large as the
        input, which vanishes however the program ends.
    """,
    params=[
        spill.TMPDIR,
        Param("maxgather", float, "the most traces to hold in memory", 100.0, "MB", above=0, high=1e7),
    ],
    refused={"key": "name the words bare, as in susort cdp offset"},
    operands="[[+|-]WORD ...]",
    works="stream",
    computes=False,
    example="supy suplane | supy sushw key=cdp a=1 b=1 j=8 | supy susort cdp -tracl >sorted.su",
    reads="those named",
    writes="tracl tracr",
    run=run,
)
