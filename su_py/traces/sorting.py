"""Sort more traces than memory holds."""

from collections.abc import Iterator
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.traces import spill
from su_py.traces.stream import block_traces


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
