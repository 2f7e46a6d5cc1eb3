"""The picks that the editing starts from: a table's, else the headers', else the picker's."""

import contextlib
import math
import os
from collections.abc import Iterable
from functools import cached_property
from typing import IO

import numpy as np

from su_py.arrays import Array
from su_py.editor.survey import Survey
from su_py.errors import DataError, ParameterError, listed, warn
from su_py.formats.columns import Column
from su_py.formats.picks import NUMBERS, PICKS, is_sgt
from su_py.formats.table import read_table
from su_py.methods.picking import Picking, Picks
from su_py.surveys.first_breaks import FirstBreaks, feature_of, pick_gather, usable_header_picks
from su_py.traces import Traces, alignment, pick_marks

_POINTS = ("sx", "sy", "gx", "gy", "depth")


class Listing:
    """A table of picks, and which of its rows the traces have claimed."""

    def __init__(self, path: str, first: Traces, dt: float) -> None:
        self.path, self._source = path, FirstBreaks(path, first, dt, "onset", False)
        assert self._source.table is not None
        self._table = self._source.table
        self.claimed = np.zeros(len(self._table.times), bool)

    @cached_property
    def _snr(self) -> Array:
        """No other program reads this column, but an edit should not blank it."""
        kind = PICKS._replace(columns=(*PICKS.columns, Column("snr", required=False, may_be_blank=True)))
        if not is_sgt(self.path) and os.path.isfile(self.path):
            with contextlib.suppress(DataError):
                table = read_table(self.path, kind)
                if "snr" in table.columns and np.array_equal(table.lines, self._table.table.lines):
                    return table.columns["snr"]
        return np.full(len(self.claimed), np.nan)

    def claim(self, gather: Traces) -> Array:
        """Each trace's row, or -1."""
        rows = self._source.rows(gather)
        self.claimed[rows[rows >= 0]] = True
        return rows

    def picks(self, gather: Traces) -> Picks | None:
        """None for a gather that is left out. A time on a dead trace or off its end stays, or saving would lose it."""
        if ((rows := self.claim(gather)) < 0).all():
            return None
        self._source.from_table(gather, partial=True)  # for the marks and corrections that it puts in the headers
        table = self._table
        times, snr, errors = (np.where(rows < 0, np.nan, each[rows]) for each in (table.times, self._snr, table.errors))
        return Picks(times, snr, np.where(np.isnan(times), np.nan, errors), math.nan)

    def require_all_claimed(self) -> None:
        table = self._table
        first_alike = table.rows({key: table.table.columns[key] for key in table.keys})
        if (lost := ~self.claimed[first_alike] & (np.isfinite(table.times) | table.manual)).any():
            raise DataError(
                f"saving would lose {lost.sum()} of the picks in {self.path}, whose traces are not in this input "
                f"(the first is on line {table.table.lines[lost][0]}); give all of the traces, "
                f"or picks={self.path} and a new name as table="
            )


def load(
    gathers: Iterable[tuple[str, Traces]], file: IO[bytes], dt: float, table: str, picks: str | None, feature: str
) -> tuple[Survey, bool]:
    """The survey of these named gathers, and whether `table` holds its picks already."""
    survey, left_out = Survey(file, dt, main_only=is_sgt(table)), []
    old = start = None
    for title, gather in gathers:
        if not survey.pages:
            old = Listing(table, gather[:1], dt) if os.path.isfile(table) and os.path.getsize(table) else None
            start = Listing(picks, gather[:1], dt) if picks else old
        try:
            alignment.require_recorded(gather)
            if old and old is not start:
                old.claim(gather)
            if (found := start.picks(gather) if start else None) is None:
                found = _own_picks(gather, dt, feature)
                left_out += [title] * bool(np.isfinite(found.times).any())
        except DataError as error:
            raise DataError(f"gather {title}: {error}") from None
        survey.add(gather, title, found)
    if start and not start.claimed.any():
        raise DataError(
            f"{start.path} lists none of these traces; every column but time must agree with the headers, "
            "so delete those that do not, or name another file"
        )
    if old:
        old.require_all_claimed()
    if start and left_out:
        warn(f"{start.path} does not list {listed(left_out)}, so the picks there are the headers' or the picker's")
    _require_told_apart(survey, table)
    return survey, old is not None and old is start and not left_out


def _own_picks(gather: Traces, dt: float, feature: str) -> Picks:
    if (stored := usable_header_picks(gather, dt)) is not None:
        return Picks.none(len(gather))._replace(times=np.where(gather.dead, np.nan, stored))
    picks = pick_gather(gather, dt, Picking(feature=feature_of(gather, feature)))
    return picks.but(pick_marks.is_manual(gather), Picks.none(len(gather)))


def _require_told_apart(survey: Survey, table: str) -> None:
    """Better now than after an hour's work, in a table that could not be read again."""
    keys = _POINTS if is_sgt(table) else (*NUMBERS, *_POINTS)
    names = np.concatenate(
        [np.column_stack([each[key] for key in keys])[each["main"] | (not is_sgt(table))] for each in survey.columns]
    )
    if len(np.unique(names, axis=0)) == len(names):
        return
    if is_sgt(table):
        raise ParameterError(
            "a .sgt file names a trace by its positions, and some of these traces have the same; "
            "set them with sugeometry, or give a .csv name as table="
        )
    raise DataError("some traces have the same numbers and positions; number them with sushw key=tracl a=1 b=1")
