"""A gather's first breaks: from picks=FILE, else the header word unscale, else by picking."""

import math

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, warn
from su_py.formats.picks import PickTable, read_picks
from su_py.methods.picking import Picking, Picks, find_picks
from su_py.surveys import spread, well
from su_py.surveys.channels import components, name_traces
from su_py.traces import Traces, alignment, geometry

_PICK_AT_ZERO = np.float32(1e-12)
_LATEST_PICK = 1e5


def store_picks(traces: Traces, times: ArrayLike) -> None:
    """Put times into unscale, in place. 0 there means no pick, so a pick at time zero becomes a picosecond."""
    traces.set(unscale=np.where(np.isnan(times), 0, np.where(np.abs(times) < _PICK_AT_ZERO, _PICK_AT_ZERO, times)))


def header_picks(gather: Traces) -> "Array | None":
    """The times in unscale, NaN for none; or None if the word holds no picks."""
    with np.errstate(invalid="ignore"):
        word = gather.headers["unscale"].astype(np.float64)
    # Other programs leave integers and junk there, which read as absurd floats.
    sane = (np.abs(word) >= _PICK_AT_ZERO) & (np.abs(word) < _LATEST_PICK)
    return np.where(sane, word, np.nan) if sane.any() else None


class FirstBreaks:
    """Gives a gather's times in seconds, NaN for none, in any thread. `path` is a table, and `first` a first trace.

    A gather that the table leaves out is picked if `picks_unlisted`, for work that cannot go on without picks.
    """

    def __init__(self, path: str | None, first: Traces, dt: float, feature: str, picks_unlisted: bool) -> None:
        self._dt, self._options, self._picks_unlisted = dt, Picking(feature=feature), picks_unlisted
        self._some_listed, self._unlisted = False, ""
        self.table = PickTable(read_picks(path), dt, first.start_times[0] + first.ns * dt) if path else None

    def __call__(self, gather: Traces) -> Array:
        dt, stored = self._dt, header_picks(gather)
        if alignment.of(gather) != "record":
            if self.table or stored is None:
                raise DataError("the traces are aligned on their first breaks, which must stay in unscale as they were")
            return stored
        if self.table:
            times, listed = self.from_table(gather)
            return times if listed.any() or not self._picks_unlisted else pick_gather(gather, dt, self._options).times
        if stored is not None and 2 * _outside(gather, stored, dt).sum() <= np.isfinite(stored).sum():
            return np.where(gather.dead | _outside(gather, stored, dt), np.nan, stored)
        if stored is not None:
            warn("the header word unscale holds times that lie outside the traces, so the first breaks are picked anew")
        return pick_gather(gather, dt, self._options).times

    def from_table(self, gather: Traces, partial: bool = False) -> tuple[Array, Array]:
        """The table's times, and which traces it lists. Unless it may be `partial`, the others are named."""
        table = self.table
        assert table is not None
        words = {key: word(gather, key) for key in table.keys}
        rows = table.rows(words)
        missing = (rows < 0) & ~gather.dead
        self._some_listed |= partial or bool((rows >= 0).any())
        if missing.any() and not partial:
            first = " ".join(f"{key}={values[missing][0]:.10g}" for key, values in words.items())
            self._unlisted = self._unlisted or first
            fate = "they are picked here" if self._picks_unlisted and (rows < 0).all() else "no pick is used there"
            warn(f"{table.table.path} does not list {name_traces(gather, missing)} (the first has {first}), so {fate}")
        times = np.where((rows < 0) | gather.dead, np.nan, table.times[rows])
        if (outside := _outside(gather, times, self._dt)).any():
            row, names = rows[outside][0], name_traces(gather, outside)
            warn(
                str(
                    table.table.error(
                        row, f"{table.times[row]:g} s lies outside the trace, so no pick is used for {names}"
                    )
                )
            )
        return np.where(outside, np.nan, times), rows >= 0

    def require_some_listed(self) -> None:
        """A table that fits no gather at all is a mistake."""
        if self.table and self._unlisted and not self._some_listed:
            raise DataError(
                f"{self.table.table.path} lists none of these traces, one of which has {self._unlisted}; "
                "every column but time must agree with the headers, so delete those that do not"
            )


def word(gather: Traces, key: str) -> Array:
    """What a table's column holds for each trace."""
    derived = {"offset": well.lateral_offsets, "depth": well.depths}
    return derived[key](gather.headers) if key in derived else geometry.scaled(gather.headers, key)


def _outside(gather: Traces, times: Array, dt: float) -> Array:
    # A pick beside the shot may fall a little before a record that starts with it.
    place = (times - gather.start_times) / (gather.ns * dt)
    return (place < -0.02) | (place > 1)


def pick_gather(gather: Traces, dt: float, options: Picking, tmin: float = -math.inf, tmax: float = math.inf) -> Picks:
    """Pick the live traces, each component of a geophone by itself."""
    starts = gather.start_times
    if well.in_well(gather.headers):
        depths, offsets, sources = well.read_levels(gather)
        positions = depths - (sources if sources.any() else min(depths.min(), 0))
        distances = np.hypot(offsets, depths - sources)
    else:
        positions = distances = spread.read_offsets(gather)
    earliest, latest = options.limits(distances, tmin, tmax)
    (times, snr), period = np.full((2, len(gather)), np.nan), math.nan
    for rows in components(gather):
        times[rows], snr[rows], period = find_picks(
            gather.samples[rows], dt, starts[rows], positions[rows], options, earliest[rows], latest[rows]
        )
    return Picks(times, snr, period)
