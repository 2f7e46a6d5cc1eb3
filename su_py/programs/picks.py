"""Where a program gets its first breaks: from picks=FILE, else the header word unscale, else by picking."""

import math
from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.errors import DataError, warn
from su_py.formats.picks import PickTable, read_picks
from su_py.methods.picking import Picks, find_picks
from su_py.traces import alignment, geometry
from su_py.traces.block import Traces
from su_py.traces.header import DOWN_MARK, UP_MARK

PICKS = Param("picks", str, "a table of first breaks, or a .sgt file", unset="the header word unscale, else picked")
_PICK_AT_ZERO = np.float32(1e-12)
_LATEST_PICK = 1e5
_COMPONENTS = range(11, 18)  # SEG-Y's trid for pressure and for each axis of motion
_MOST_NAMED = 8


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


def picker(job: Job, feature: str = "onset") -> Callable[[Traces], Array]:
    """A thread-safe function from a gather to its first breaks in seconds, NaN for none. Call this once."""
    dt, table = job.dt, pick_table(job)

    def first_breaks(gather: Traces) -> Array:
        if alignment.of(gather) != "record":
            if table or (stored := header_picks(gather)) is None:
                raise DataError("the traces are aligned on their first breaks, which must stay in unscale as they were")
            return stored
        if table:
            return table_picks(table, gather, dt)[0]
        stored = header_picks(gather)
        if stored is not None and 2 * _outside(gather, stored, dt).sum() <= np.isfinite(stored).sum():
            return np.where(gather.dead | _outside(gather, stored, dt), np.nan, stored)
        if stored is not None:
            warn("the header word unscale holds times that lie outside the traces, so the first breaks are picked anew")
        return pick_gather(gather, dt, feature).times

    return first_breaks


def pick_table(job: Job) -> PickTable | None:
    if not job.args.picks:
        return None
    return PickTable(read_picks(job.args.picks), job.dt, job.first_trace.start_times[0] + job.ns * job.dt)


def word(gather: Traces, key: str) -> Array:
    """What a table's column holds for each trace."""
    if key == "offset":
        return geometry.offsets(gather.headers)
    return 0.0 - geometry.scaled(gather.headers, "gelev") if key == "depth" else geometry.scaled(gather.headers, key)


def table_picks(table: PickTable, gather: Traces, dt: float, partial: bool = False) -> tuple[Array, Array]:
    """The table's times for a gather, and which traces it lists. Unless it may be `partial`, the others are named."""
    words = {key: word(gather, key) for key in table.keys}
    rows, path = table.rows(words), table.table.path
    missing = (rows < 0) & ~gather.dead
    if missing.any() and not partial:
        first = " ".join(f"{key}={values[missing][0]:.10g}" for key, values in words.items())
        if (rows < 0).all():
            raise DataError(
                f"{path} lists none of these traces, the first of which has {first}; "
                "every column but time must agree with the headers, so delete those that do not"
            )
        warn(f"{path} does not list {name_traces(gather, missing)} (the first has {first}), so no pick is used there")
    times = np.where((rows < 0) | gather.dead, np.nan, table.times[rows])
    if (outside := _outside(gather, times, dt)).any():
        row = rows[outside][0]
        cause = f"{table.times[row]:g} s lies outside the trace, so no pick is used for {name_traces(gather, outside)}"
        warn(str(table.table.error(row, cause)))
    return np.where(outside, np.nan, times), rows >= 0


def _outside(gather: Traces, times: Array, dt: float) -> Array:
    # A pick beside the shot may fall a little before a record that starts with it.
    place = (times - gather.start_times) / (gather.ns * dt)
    return np.asarray((place < -0.02) | (place > 1))


def name_traces(gather: Traces, chosen: Array) -> str:
    """As 'traces 3, 7-9', counting through the stream."""
    numbers = gather.first + 1 + np.flatnonzero(chosen)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_NAMED]]
    return "trace" + "s" * (len(numbers) > 1) + " " + ", ".join(names) + ", ..." * (len(runs) > _MOST_NAMED)


def in_well(gather: Traces) -> bool:
    """True where the receivers differ more in depth than in offset."""
    return bool(np.ptp(word(gather, "depth")) > np.ptp(word(gather, "offset")))


def _from_source(gather: Traces) -> Array:
    """Signed offsets on the surface, or depths below the source in a well."""
    if not in_well(gather):
        return word(gather, "offset")
    depths, source = word(gather, "depth"), word(gather, "sdepth") - word(gather, "selev")
    return np.asarray(depths - (source if source.any() else min(depths.min(), 0)))


def components(gather: Traces) -> list[Array]:
    """The live rows of each component of the geophones, and of each field that `suvspsep field=both` wrote."""
    trid, mark, live = gather.headers["trid"], gather.headers["mark"], ~gather.dead
    kind = np.where(np.isin(trid, _COMPONENTS), trid, 0) + np.where(np.isin(mark, (UP_MARK, DOWN_MARK)), mark, 0) * 100
    return [np.flatnonzero(live & (kind == each)) for each in np.unique(kind[live])]


def pick_gather(
    gather: Traces,
    dt: float,
    feature: str,
    fpeak: float | None = None,
    tmin: ArrayLike = -math.inf,
    tmax: ArrayLike = math.inf,
) -> Picks:
    """Pick the live traces, each component of a geophone by itself."""
    positions, starts = _from_source(gather), gather.start_times
    tmin, tmax = (np.broadcast_to(limit, len(gather)) for limit in (tmin, tmax))
    (times, snr), period = np.full((2, len(gather)), np.nan), math.nan
    for rows in components(gather):
        times[rows], snr[rows], period = find_picks(
            gather.samples[rows], dt, starts[rows], positions[rows], feature, fpeak, tmin[rows], tmax[rows]
        )
    return Picks(times, snr, period)
