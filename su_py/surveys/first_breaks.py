"""A gather's first breaks: from picks=FILE, else the header word unscale, else by picking."""

import math

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, warn
from su_py.formats.feet import FOOT, in_feet
from su_py.formats.picks import NUMBERS, PickTable, read_picks
from su_py.methods.picking import Picking, Picks, find_picks
from su_py.methods.picking.rough import Guide
from su_py.surveys import spread, well
from su_py.surveys.channels import main_first, name_traces, partners
from su_py.traces import Traces, alignment, geometry, pick_marks

_PICK_AT_ZERO = np.float32(1e-12)
_LATEST_PICK = 1e5


def store_picks(traces: Traces, times: ArrayLike) -> None:
    """Put times into unscale, in place. 0 there means no pick, so a pick at time zero becomes a picosecond."""
    traces.set(unscale=np.where(np.isnan(times), 0, np.where(np.abs(times) < _PICK_AT_ZERO, _PICK_AT_ZERO, times)))


def stored_times(gather: Traces) -> Array:
    """The times in unscale, NaN for none."""
    with np.errstate(invalid="ignore"):
        word = gather.headers["unscale"].astype(np.float64)
    # Other programs leave integers and junk there, which read as absurd floats.
    return np.where((np.abs(word) >= _PICK_AT_ZERO) & (np.abs(word) < _LATEST_PICK), word, np.nan)


def header_picks(gather: Traces) -> "Array | None":
    """The same, or None if the word holds no picks."""
    return None if np.isnan(times := stored_times(gather)).all() else times


def usable_header_picks(gather: Traces, dt: float) -> "Array | None":
    """The same, or None and a warning if most of them lie outside the traces."""
    stored = header_picks(gather)
    if stored is not None and 2 * _outside(gather, stored, dt).sum() > np.isfinite(stored).sum():
        warn("the header word unscale holds times that lie outside the traces, so the first breaks are picked anew")
        return None
    return stored


def feature_of(gather: Traces, asked: str) -> str:
    return asked if asked != "auto" else "peak" if well.in_well(gather.headers) else "onset"


class FirstBreaks:
    """Gives a gather's times in seconds, NaN for none, in any thread. `path` is a table, and `first` a first trace.

    A gather that the table leaves out is picked if `picks_unlisted`, for work that cannot go on without picks.
    """

    def __init__(self, path: str | None, first: Traces, dt: float, feature: str, picks_unlisted: bool) -> None:
        self._dt, self._options, self._picks_unlisted = dt, Picking(feature=feature), picks_unlisted
        self._some_listed, self._unlisted, self._is_in_feet = False, "", in_feet(first.headers).any()
        self.table = PickTable(read_picks(path), dt, first.start_times[0] + first.ns * dt) if path else None

    def __call__(self, gather: Traces) -> Array:
        dt, stored = self._dt, header_picks(gather)
        if alignment.of(gather) != "record":
            if self.table or stored is None:
                raise DataError("the traces are aligned on their first breaks, which must stay in unscale as they were")
            return stored
        if self.table:
            picks, listed = self.from_table(gather)
            if listed.any() or not self._picks_unlisted:
                return picks.times
            return pick_gather(gather, dt, self._options).times
        if (stored := usable_header_picks(gather, dt)) is not None:
            return np.where(gather.dead | _outside(gather, stored, dt), np.nan, stored)
        return pick_gather(gather, dt, self._options).times

    def from_table(self, gather: Traces, partial: bool = False) -> tuple[Picks, Array]:
        """The table's picks, and which traces it lists. Unless it may be `partial`, the others are named.

        The gather's headers are given the table's trigger corrections and its marks of manual picks.
        """
        table = self.table
        assert table is not None
        rows = self.rows(gather)
        missing = (rows < 0) & ~gather.dead
        self._some_listed |= partial or bool((rows >= 0).any())
        if missing.any() and not partial:
            first = " ".join(f"{key}={word(gather, key)[missing][0]:.10g}" for key in table.keys)
            self._unlisted = self._unlisted or first
            fate = "they are picked here" if self._picks_unlisted and (rows < 0).all() else "no pick is used there"
            warn(f"{table.table.path} does not list {name_traces(gather, missing)} (the first has {first}), so {fate}")
        _follow_triggers(gather, np.where(rows < 0, np.nan, table.triggers[rows]))
        pick_marks.set_manual(gather, np.where(rows < 0, pick_marks.is_manual(gather), table.manual[rows]))
        times = np.where((rows < 0) | gather.dead, np.nan, table.times[rows])
        if (outside := _outside(gather, times, self._dt)).any():
            row, names = rows[outside][0], name_traces(gather, outside)
            fault = f"{table.times[row]:g} s lies outside the trace, so no pick is used for {names}"
            warn(str(table.table.error(row, fault)))
        times[outside] = np.nan
        errors = np.where(np.isnan(times), np.nan, table.errors[rows])
        return Picks(times, np.full(len(times), np.nan), errors, math.nan), rows >= 0

    def rows(self, gather: Traces) -> Array:
        """Each trace's row of the table, or -1."""
        assert self.table is not None
        words = {key: word(gather, key) for key in self.table.keys}
        rows = self.table.rows(words)
        if self._is_in_feet and (rows < 0).any():  # the table may be in the headers' unit
            in_own = self.table.rows({key: each if key in NUMBERS else each / FOOT for key, each in words.items()})
            return max(rows, in_own, key=lambda found: np.sum(found >= 0))
        return rows

    def require_some_listed(self) -> None:
        """A table that fits no gather at all is a mistake."""
        if self.table and self._unlisted and not self._some_listed:
            raise DataError(
                f"{self.table.table.path} lists none of these traces, one of which has {self._unlisted}; "
                "every column but time must agree with the headers, so delete those that do not"
            )


def _follow_triggers(gather: Traces, stated: Array) -> None:
    """A correction that is stated for any trace of a record holds for all of it."""
    if (known := np.isfinite(stated)).any():
        records = np.unique(
            np.column_stack([gather.headers[key] for key in ("fldr", "sx")]), axis=0, return_inverse=True
        )
        record, by_record = records[1].ravel(), np.full(len(records[0]), np.nan)
        by_record[record[known]] = stated[known]
        retime(gather, np.where(np.isnan(by_record[record]), pick_marks.triggers(gather), by_record[record]))


def retime(gather: Traces, triggers: ArrayLike) -> None:
    """Correct in place for these trigger errors. Picks in the headers stay on their arrivals."""
    stored, shifts = header_picks(gather), pick_marks.retime(gather, triggers)
    if stored is not None and shifts.any():
        store_picks(gather, stored - shifts)


def word(gather: Traces, key: str) -> Array:
    """What a table's column holds for each trace, with lengths in metres."""
    derived = {"offset": well.lateral_offsets, "depth": well.depths}
    values = derived[key](gather.headers) if key in derived else geometry.scaled(gather.headers, key)
    return values if key in NUMBERS else values * np.where(in_feet(gather.headers), FOOT, 1)


def _outside(gather: Traces, times: Array, dt: float) -> Array:
    # A pick beside the shot may fall a little before a record that starts with it.
    place = (times - gather.start_times) / (gather.ns * dt)
    return (place < -0.02) | (place > 1)


def pick_gather(
    gather: Traces,
    dt: float,
    options: Picking,
    tmin: float = -math.inf,
    tmax: float = math.inf,
    guide: Guide | None = None,
) -> Picks:
    """Pick the live traces, each component of a geophone by itself. In a well, a level has one pick for all."""
    starts = gather.start_times
    if is_well := well.in_well(gather.headers):
        depths, offsets, sources = well.read_levels(gather)
        positions = depths - (sources if sources.any() else min(depths.min(), 0))
        distances = np.hypot(offsets, depths - sources)
    else:
        positions = distances = spread.read_offsets(gather)
    earliest, latest = options.limits(distances, tmin, tmax)
    (times, snr, errors), period = np.full((3, len(gather)), np.nan), math.nan
    groups = main_first(gather)
    for rows in groups:
        if is_well and rows is not groups[0] and ((same := partners(gather, rows, groups[0])) >= 0).any():
            times[rows], snr[rows], errors[rows] = np.where(same >= 0, [times[same], snr[same], errors[same]], np.nan)
            continue
        times[rows], snr[rows], errors[rows], period = find_picks(
            gather.samples[rows],
            dt,
            starts[rows],
            positions[rows],
            options,
            earliest[rows],
            latest[rows],
            guide and guide.take(rows),
        )
    return Picks(times, snr, errors, period)
