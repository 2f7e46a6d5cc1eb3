"""Which traces of a gather belong together, and how a message names them."""

import numpy as np

from su_py.arrays import Array
from su_py.traces import DOWN_MARK, UP_MARK, Traces

_COMPONENTS = range(11, 18)  # SEG-Y's trid for pressure and for each axis of motion
_MOST_NAMED = 8


def components(gather: Traces) -> list[Array]:
    """The live rows of each component of the geophones, and of each field that `suvspsep field=both` wrote."""
    trid, mark, live = gather.headers["trid"], gather.headers["mark"], ~gather.dead
    kind = np.where(np.isin(trid, _COMPONENTS), trid, 0) + np.where(np.isin(mark, (UP_MARK, DOWN_MARK)), mark, 0) * 100
    return [np.flatnonzero(live & (kind == each)) for each in np.unique(kind[live])]


def name_traces(gather: Traces, chosen: Array) -> str:
    """As 'traces 3, 7-9', counting through the stream."""
    numbers = gather.first + 1 + np.flatnonzero(chosen)
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_NAMED]]
    return "trace" + "s" * (len(numbers) > 1) + " " + ", ".join(names) + ", ..." * (len(runs) > _MOST_NAMED)
