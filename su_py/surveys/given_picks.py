"""The picks that a run must keep as they are: those of picks=, and those that a person set by hand."""

import os

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.methods.picking.gather import Picks
from su_py.surveys.first_breaks import FirstBreaks, stored_times
from su_py.traces import Traces, pick_marks

_HEAD_BYTES = 1 << 22  # of a table, within which a .sgt file has passed its points and named its columns


class GivenPicks:
    """`source` holds picks=, and `replaced` is the table that this run will write over."""

    def __init__(self, source: FirstBreaks, is_partial: bool, replaced: str | None, first: Traces, dt: float) -> None:
        self._source, self._is_partial = source, is_partial
        self._old = _with_manual_picks(replaced, first, dt) if replaced else None
        self._met: set[int] = set()

    def __call__(self, gather: Traces) -> tuple[Picks, Array]:
        """The picks, and the traces that they are for. Manual ones are marked in the gather's headers."""
        picks, is_given = Picks.none(len(gather)), np.zeros(len(gather), bool)
        if self._source.table:
            picks, is_given = self._source.from_table(gather, partial=self._is_partial)
        in_header = pick_marks.is_manual(gather) & ~is_given
        picks.times[in_header] = stored_times(gather)[in_header]
        if self._old and (table := self._old.table):
            rows = self._old.rows(gather)
            is_old = (rows >= 0) & table.manual[rows]
            self._met.update(rows[is_old].tolist())
            is_old &= ~(is_given & pick_marks.is_manual(gather))
            moved = np.nan_to_num(table.triggers[rows]) - pick_marks.triggers(gather)
            picks.times[is_old], picks.errors[is_old] = (table.times[rows] + moved)[is_old], table.errors[rows][is_old]
            pick_marks.set_manual(gather, pick_marks.is_manual(gather) | is_old)
        return picks, is_given | pick_marks.is_manual(gather)

    def require_none_lost(self) -> None:
        """Call it before the table is replaced."""
        if self._old and (table := self._old.table):
            path, count = table.table.path, int(table.manual.sum())
            if len(self._met) < count:
                raise DataError(
                    f"{path} holds {count - len(self._met)} manual picks of traces that are not in this input, "
                    "so it is left as it was; give another table="
                )
            if not self._source.table:
                warn(f"the {count} manual picks in {path} are kept; delete that file to start afresh")


def _with_manual_picks(path: str, first: Traces, dt: float) -> FirstBreaks | None:
    if not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        if b"manual" not in file.read(_HEAD_BYTES).replace(b"\0", b"").lower():
            return None
    old = FirstBreaks(path, first, dt, "onset", picks_unlisted=False)
    return old if old.table and old.table.manual.any() else None
