"""The gathers under edit: their picks in memory, and their samples in a temporary file."""

from typing import IO

from su_py.editor.page import Page, pages_of
from su_py.methods.picking import Picks
from su_py.surveys.pick_list import Columns, pick_columns
from su_py.traces import Traces
from su_py.traces.spill import GatherStore


class Survey:
    """With `main_only` the other components get no page, for a table that could not hold their picks."""

    def __init__(self, file: IO[bytes], dt: float, main_only: bool = False) -> None:
        self.dt, self._store, self._main_only = dt, GatherStore(file), main_only
        self.pages: list[Page] = []
        self.columns: list[Columns] = []

    def add(self, gather: Traces, title: str, picks: Picks) -> None:
        columns = pick_columns(gather, picks)
        self.pages += pages_of(gather, len(self.columns), title, columns, self._main_only)
        self.columns.append(columns)
        self._store.append(gather)

    def traces(self, page: Page) -> Traces:
        return self._store[page.gather][page.rows]
