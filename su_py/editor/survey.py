"""The gathers under edit: their picks in memory, and their samples in a temporary file."""

from typing import IO

from su_py.editor.page import Page, pages_of
from su_py.methods.picking import Picks
from su_py.surveys.pick_list import Columns, pick_columns
from su_py.traces import Traces
from su_py.traces.byteorder import NATIVE
from su_py.traces.header import HEADER_BYTES
from su_py.traces.spill import append_traces, read_records
from su_py.traces.stream import decode


class Survey:
    """With `main_only` the other components get no page, for a table that could not hold their picks."""

    def __init__(self, file: IO[bytes], dt: float, main_only: bool = False) -> None:
        self.dt, self._file, self._main_only = dt, file, main_only
        self.pages: list[Page] = []
        self.columns: list[Columns] = []
        self._firsts, self._trace_bytes = [0], 0

    def add(self, gather: Traces, title: str, picks: Picks) -> None:
        """All gathers come before any is read."""
        columns = pick_columns(gather, picks)
        self.pages += pages_of(gather, len(self.columns), title, columns, self._main_only)
        self.columns.append(columns)
        append_traces(self._file, gather)
        self._firsts.append(self._firsts[-1] + len(gather))
        self._trace_bytes = HEADER_BYTES + gather.samples[0].nbytes

    def traces(self, page: Page) -> Traces:
        first, end = self._firsts[page.gather : page.gather + 2]
        return decode(read_records(self._file, first, end - first, self._trace_bytes), NATIVE)[page.rows]
