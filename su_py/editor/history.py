"""Changes to the picks, which can be undone and redone."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.editor.page import Page

_COLUMNS = ("time", "error", "snr", "manual")


class Step(NamedTuple):
    """The traces that one action changed, and their `_COLUMNS` before and after it."""

    page: Page
    traces: Array
    before: Array
    after: Array


def _values(page: Page) -> Array:
    return np.array([page[name] for name in _COLUMNS], np.float64)


def _put(page: Page, traces: Array, values: Array) -> None:
    for name, each in zip(_COLUMNS, values, strict=True):
        page.columns[name][page.rows[traces]] = each


class History:
    """Whatever is `set` up to the next `commit` is one step. `version` rises with every change."""

    def __init__(self) -> None:
        self.version = 0
        self._done: list[Step] = []
        self._undone: list[Step] = []
        self._open: tuple[Page, Array] | None = None
        self._saved: Step | None = None

    @property
    def edited(self) -> bool:
        """True unless the picks are those that were last saved, or loaded."""
        return self._open is not None or (self._done[-1] if self._done else None) is not self._saved

    def mark_saved(self) -> None:
        self.commit()
        self._saved = self._done[-1] if self._done else None

    def set(self, page: Page, trace: int, time: float, error: float) -> None:
        """A time of NaN removes the pick. Either way it is a person's word."""
        if self._open and self._open[0] is not page:
            self.commit()
        self._open = self._open or (page, _values(page))
        row = page.rows[trace]
        snr = page.columns["snr"][row] if time == page.columns["time"][row] else np.nan
        _put(page, np.array([trace]), np.array([[time], [error], [snr], [1]]))
        self.version += 1

    def commit(self) -> None:
        if self._open:
            (page, before), self._open = self._open, None
            after = _values(page)
            traces = np.flatnonzero(((before != after) & ~(np.isnan(before) & np.isnan(after))).any(axis=0))
            if len(traces):
                self._done.append(Step(page, traces, before[:, traces], after[:, traces]))
                self._undone.clear()

    def undo(self) -> Step | None:
        return self._move(self._done, self._undone, forward=False)

    def redo(self) -> Step | None:
        return self._move(self._undone, self._done, forward=True)

    def _move(self, source: list[Step], target: list[Step], forward: bool) -> Step | None:
        self.commit()
        if not source:
            return None
        target.append(step := source.pop())
        _put(step.page, step.traces, step.after if forward else step.before)
        self.version += 1
        return step
