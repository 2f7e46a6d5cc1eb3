"""Which traces of a gather belong together, and how a message names them."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, peaks, rms
from su_py.dsp.lags import lags
from su_py.errors import report, warn
from su_py.traces import DOWN_MARK, UP_MARK, Traces, concatenate
from su_py.traces.block import places
from su_py.traces.gathers import key_values
from su_py.traces.kinds import PRESSURE, ROTATED_VERTICAL, VERTICAL, component

_MOST_NAMED = 8
_MOST_AT_A_PLACE = 16
_PLACES_COMPARED = 24
# Repeated shots are as strong as each other, and about as alike as neighbouring levels. Components are not.
_LEVEL_RATIO, _LIKENESS_SHARE = 1.4, 0.8


def kinds(gather: Traces) -> Array:
    """A number for each trace that tells apart the geophones' components, and the fields of `suvspsep field=both`.

    Where `trid` does not, the traces that share a place are told apart by their order, unless they are repeats.
    """
    mark = gather.headers["mark"]
    kind = 1000 * np.where(np.isin(mark, (UP_MARK, DOWN_MARK)), mark, 0).astype(int) + component(gather.headers["trid"])
    for each in np.unique(kind):
        rows = np.flatnonzero(kind == each)
        if not each % 1000:
            kind[rows] += 50 * _order_at_place(gather if len(rows) == len(gather) else gather[rows])
    return kind


def components(gather: Traces) -> list[Array]:
    """The live rows of each kind."""
    kind, live = kinds(gather), ~gather.dead
    return [np.flatnonzero(live & (kind == each)) for each in np.unique(kind[live])]


def main_component(gather: Traces) -> Traces:
    """The live traces of the component that best shows a P wave: the vertical, else pressure, else the strongest."""
    groups = components(gather)
    if len(groups) < 2:
        return gather

    def merit(rows: Array) -> tuple[bool, bool, float]:
        trid = gather.headers["trid"][rows[0]]
        return trid in (VERTICAL, ROTATED_VERTICAL), trid == PRESSURE, float(np.median(peaks(gather.samples[rows])))

    return gather[max(groups, key=merit)]


def by_component(gather: Traces, process: Callable[[Traces], Traces]) -> Traces:
    """Each kind by itself. The results go back in the traces' order, or if they are other traces, in turn."""
    kind, live = kinds(gather), ~gather.dead
    if len(present := np.unique(kind[live])) < 2:
        return process(gather)
    # Traces that were killed have lost their code, and go along with the first kind.
    groups = [np.flatnonzero(np.where(np.isin(kind, present), kind, present[0]) == each) for each in present]
    joined = concatenate([process(gather[rows]) for rows in groups])
    return joined[np.argsort(np.concatenate(groups))] if len(joined) == len(gather) else joined


def _order_at_place(traces: Traces) -> Array:
    """0 for the first of the components at each place, 1 for the next; and all 0 if there are no such components."""
    count, none = len(traces), np.zeros(len(traces), int)
    words = [key_values(traces.headers, key) for key in ("gelev", "gx", "gy", "offset", "sx", "sy", "fldr")]
    place = np.unique(np.column_stack(words), axis=0, return_inverse=True)[1].ravel()
    distinct, firsts = place.max() + 1, np.flatnonzero(np.diff(place, prepend=-1))
    if distinct < 2 or distinct == count:
        return none
    if count % distinct == 0 and (place.reshape(-1, distinct) == place[:distinct]).all():  # a component at a time
        order, table, is_even = np.arange(count) // distinct, np.arange(count).reshape(-1, distinct).T, True
    else:
        sizes = np.diff(firsts, append=count)
        usual = int(np.bincount(sizes).argmax())
        order = (np.arange(count) - np.repeat(firsts, sizes)) % usual
        table, is_even = firsts[sizes == usual, np.newaxis] + np.arange(usual), not (sizes % usual).any()
    if not 1 < table.shape[1] <= _MOST_AT_A_PLACE or not _are_components(traces, table):
        return none
    report(f"the {table.shape[1]} traces at each place are unlike, and are taken as its components")
    if not is_even:
        lacking = np.isin(np.arange(count), firsts[sizes % usual != 0])
        warn(
            f"most places have {usual} components, but not those that begin at {name_traces(traces, lacking)}, so "
            "their order may mix the components there; label them in trid (12 vertical, 13 and 14 horizontal)"
        )
    return order


def _are_components(traces: Traces, table: Array) -> bool:
    """`table` has the rows of the traces at each place."""
    table = table[:, ~traces.dead[table].all(axis=0)]
    table = table[~traces.dead[table].any(axis=1)]
    if len(table) < 2 or table.shape[1] < 2:
        return False
    some = np.unique(np.linspace(0, len(table) - 2, _PLACES_COMPARED).astype(int))
    here, beside = traces.samples[table[some].T], traces.samples[table[some + 1].T]
    levels = np.median(rms(here) / rms(here[0]), axis=(1, 2))
    if levels.max() > _LEVEL_RATIO * levels.min():
        return True
    # A trigger may jitter between repeats, but by little; the wave may take any time to the next place.
    within = min(np.median(lags(other, here[0], 0.01 * traces.ns)[1]) for other in here[1:])
    return bool(within < _LIKENESS_SHARE * max(np.median(lags(*pair)[1]) for pair in zip(here, beside, strict=True)))


def name_traces(gather: Traces, chosen: Array) -> str:
    """As 'traces 3, 7-9', counting through the stream."""
    numbers = 1 + places(gather)[chosen]
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_NAMED]]
    return "trace" + "s" * (len(numbers) > 1) + " " + ", ".join(names) + ", ..." * (len(runs) > _MOST_NAMED)
