"""Where a program gets its first breaks: from picks=FILE, else the header word unscale, else by picking."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.formats.picks import read_picks
from su_py.methods.picking import pick_first_breaks
from su_py.traces import geometry
from su_py.traces.block import Traces

PICKS = Param("picks", str, "a table of first breaks", unset="the header word unscale, else picked")
_PICK_AT_ZERO = np.float32(1e-12)


def store_picks(traces: Traces, times: ArrayLike) -> None:
    """Put times into unscale, in place. 0 there means no pick, so a pick at time zero becomes a picosecond."""
    traces.set(unscale=np.where(np.isnan(times), 0, np.where(np.abs(times) < _PICK_AT_ZERO, _PICK_AT_ZERO, times)))


def header_picks(gather: Traces) -> "Array | None":
    """The times in unscale, NaN for none; or None if the word holds no picks."""
    word = gather.headers["unscale"].astype(np.float64)
    return np.where(word == 0, np.nan, word) if word.any() else None


def picker(job: Job, feature: str = "onset") -> Callable[[Traces], Array]:
    """A thread-safe function from a gather to its first breaks in seconds, NaN for none. Call this once."""
    dt = job.dt
    table = read_picks(job.args.picks) if job.args.picks else None

    def first_breaks(gather: Traces) -> Array:
        headers = gather.headers
        depths, offsets = -geometry.scaled(headers, "gelev"), geometry.offsets(headers)
        if table:
            keys = [key for key in table.columns if key != "time"]
            rows = dict(
                zip(zip(*(table.columns[key] for key in keys), strict=True), table.columns["time"], strict=True)
            )
            values = [depths if key == "depth" else geometry.scaled(headers, key) for key in keys]
            times = np.array([rows.get(key, np.nan) for key in zip(*values, strict=True)])
        elif (stored := header_picks(gather)) is not None:
            times = stored
        else:
            positions = depths if np.ptp(depths) > np.ptp(offsets) else offsets
            times = pick_first_breaks(
                gather.samples, dt, start=gather.start_times, positions=positions, feature=feature
            )
        return np.where(gather.dead, np.nan, times)

    return first_breaks
