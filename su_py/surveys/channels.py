"""Which traces of a gather belong together, and how a message names them."""

from collections.abc import Callable

import numpy as np

from su_py.arrays import Array, peaks, rms
from su_py.dsp.lags import lags
from su_py.errors import report, warn
from su_py.surveys.looks import arrival_times, trend
from su_py.traces import DOWN_MARK, UP_MARK, Traces, concatenate
from su_py.traces.block import places
from su_py.traces.gathers import key_values
from su_py.traces.kinds import PRESSURE, ROTATED_VERTICAL, VERTICAL, component

_MOST_NAMED = 8
_MOST_AT_A_PLACE = 16
_PLACES_COMPARED = 24
# Repeated shots are as strong as each other, and about as alike as neighbouring levels. Components are not.
_LEVEL_RATIO, _LIKENESS_SHARE = 1.4, 0.8
_SOONER, _IN_STEP = 0.85, 0.7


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
    """The live traces of the component that best shows a P wave: the vertical, else pressure, else the strongest.

    The strongest gives way to one whose waves come clearly sooner, since a shear wave can outdo the P wave.
    """
    groups = main_first(gather)
    return gather[groups[0]] if len(groups) > 1 else gather


def main_first(gather: Traces) -> list[Array]:
    """The live rows of each kind, with those of `main_component` first."""
    groups = components(gather)
    if len(groups) < 2:
        return groups

    def merit(rows: Array) -> tuple[bool, bool, float]:
        trid = gather.headers["trid"][rows[0]]
        return trid in (VERTICAL, ROTATED_VERTICAL), trid == PRESSURE, float(np.median(peaks(gather.samples[rows])))

    best, *others = sorted(groups, key=merit, reverse=True)
    if not any(merit(best)[:2]) and np.isfinite(gather.samples).all():
        onsets, place = arrival_times(gather), _places_of(gather.headers)
        for rows in others:
            _, own, theirs = np.intersect1d(place[rows], place[best], return_indices=True)
            if len(own) > 2 and _come_sooner(onsets[rows[own]], onsets[best[theirs]]):
                best = rows
    return [best, *(rows for rows in groups if rows is not best)]


def partners(gather: Traces, rows: Array, main: Array) -> Array:
    """For each of these rows, that of `main` at the same place, or -1. Repeats at a place go by their order."""
    place = _places_of(gather.headers)

    def names(some: Array) -> Array:
        order = np.argsort(place[some], kind="stable")
        ranks = np.empty(len(some), int)
        ranks[order] = np.arange(len(some)) - np.searchsorted(place[some][order], place[some][order])
        return np.asarray(place[some] * len(gather) + ranks)

    _, ours, theirs = np.intersect1d(names(rows), names(main), return_indices=True)
    found = np.full(len(rows), -1)
    found[ours] = main[theirs]
    return found


def _come_sooner(onsets: Array, others: Array) -> bool:
    """Noise may seem to come sooner too, but does not move out with the waves."""
    return bool(np.median(onsets - _SOONER * others) < 0 and trend(onsets, others) > _IN_STEP)


def by_component(gather: Traces, process: Callable[[Traces], Traces]) -> Traces:
    """Each kind by itself. The results go back in the traces' order, or if they are other traces, in turn."""
    kind, live = kinds(gather), ~gather.dead
    if len(present := np.unique(kind[live])) < 2:
        return process(gather)
    # Traces that were killed have lost their code, and go along with the first kind.
    groups = [np.flatnonzero(np.where(np.isin(kind, present), kind, present[0]) == each) for each in present]
    joined = concatenate([process(gather[rows]) for rows in groups])
    return joined[np.argsort(np.concatenate(groups))] if len(joined) == len(gather) else joined


def _places_of(headers: Array) -> Array:
    """A number for each place, which is one geophone under one shot."""
    keys = ["gelev", "gx", "gy", "offset", "sx", "sy", "fldr"]
    # Where cdp is no mere count of the traces, it parts gathers that have no coordinates.
    keys += ["cdp"] * (len(np.unique(headers["cdp"])) < len(headers))
    words = np.array([key_values(headers, key) for key in keys])
    order = np.lexsort(words[::-1])
    place = np.empty(len(headers), int)
    place[order] = np.cumsum(np.append(False, np.diff(words[:, order]).any(axis=0)))
    return place


def _order_at_place(traces: Traces) -> Array:
    """0 for the first of the components at each place, 1 for the next; and all 0 if there are no such components.

    They may come a place at a time, a component at a time, or so for each setting of a tool.
    """
    count, none = len(traces), np.zeros(len(traces), int)
    place = _places_of(traces.headers)
    sizes = np.bincount(place)
    usual = int(np.bincount(sizes).argmax())
    if len(sizes) < 2 or not 1 < usual <= _MOST_AT_A_PLACE:
        return none
    by_place, starts = np.argsort(place, kind="stable"), np.cumsum(sizes) - sizes
    table = by_place[starts[sizes == usual, np.newaxis] + np.arange(usual)]
    table = table[np.argsort(table[:, 0])]
    # Components visit the places in one order. The two sides of a spread without signs go opposite ways.
    if len(table) < 2 or (np.diff(table, axis=0) > 0).mean(axis=0).min() <= 0.5 or not _are_components(traces, table):
        return none
    report(f"the {usual} traces at each place are unlike, and are taken as its components")
    if (uneven := sizes % usual != 0).any():
        lacking = np.isin(np.arange(count), by_place[starts[uneven]])
        warn(
            f"most places have {usual} components, but not those that begin at {name_traces(traces, lacking)}, so "
            "their order may mix the components there; label them in trid (12 vertical, 13 and 14 horizontal)"
        )
    order = np.empty(count, int)
    order[by_place] = (np.arange(count) - np.repeat(starts, sizes)) % usual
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
