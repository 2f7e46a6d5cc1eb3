"""Shot gathers as one line, picked together. Only their picks and positions are held, and the traces are read twice."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, peaks, rms
from su_py.errors import listed, progress, report, warn
from su_py.methods.picking import Picking
from su_py.methods.picking.gather import Picks
from su_py.methods.picking.rough import Guide
from su_py.methods.picking.survey import Shot, Surveyed, pick_survey
from su_py.surveys.channels import main_component
from su_py.surveys.first_breaks import pick_gather, retime, store_picks, word
from su_py.surveys.spread import along_line
from su_py.surveys.well import in_well
from su_py.traces import Traces, pick_marks
from su_py.traces.block import places
from su_py.traces.gathers import label

_LEAST_TRACES = 4
_LOUD = 0.3  # of a trace's peak
_ASTRAY = 0.1  # the share by which a shot's usual offset may exceed that along the line
_WORDS = ("sx", "sy", "gx", "gy", "sdepth")


class Seen(NamedTuple):
    """What is kept of a gather. `rows` are those of its traces that take part, and `words` are theirs."""

    name: str
    picks: Picks
    is_fixed: Array
    rows: Array
    start: float
    words: dict[str, Array]


class Together(NamedTuple):
    """Every gather's picks and trigger error; and for a picture, the shots that took part and their names."""

    picks: list[Picks]
    triggers: Array
    surveyed: Surveyed | None
    names: list[str]


# Picks the gathers with these indices again, each with its trigger error corrected and with its guide.
Again = Callable[[dict[int, tuple[float, Guide | None]]], Iterable[Picks]]


def seen(gather: Traces, dt: float, name: str, picks: Picks, is_fixed: Array) -> Seen:
    rows = np.flatnonzero(np.isin(places(gather), places(main_component(gather))) & ~gather.dead)
    part = gather[rows[:0] if in_well(gather.headers) else rows]
    swings = part.samples - part.samples.mean(axis=1, keepdims=True, dtype=np.float64)
    loud_times = part.start_times + dt * np.argmax(np.abs(swings) >= _LOUD * peaks(swings), axis=1)
    words = {key: word(part, key) for key in _WORDS} | {"level": rms(swings)[:, 0], "loud": loud_times}
    return Seen(name, picks, is_fixed, rows[: len(part)], float(gather.start_times.min()), words)


def pick_together(gathers: Sequence[Seen], again: Again) -> Together:
    shots = _shots(gathers)
    picks, triggers = [each.picks for each in gathers], np.zeros(len(gathers))
    if len(shots) < 2:
        return Together(picks, triggers, None, [])

    def repick(found: Array, guides: Sequence[Guide | None]) -> list[Picks | None]:
        triggers[list(shots)] = found
        asked = {
            index: (triggers[index], guide and _for_all_traces(guide, gathers[index]))
            for index, guide in zip(shots, guides, strict=True)
            if (guide or triggers[index]) and not gathers[index].is_fixed.all()
        }
        for index in shots:
            picks[index] = picks[index]._replace(times=picks[index].times - triggers[index])
        for index, new in zip(asked, again(asked), strict=True):
            picks[index] = new.but(gathers[index].is_fixed, picks[index])
        return [picks[index].take(gathers[index].rows) if index in asked else None for index in shots]

    surveyed = pick_survey(list(shots.values()), repick)
    for index, shot in zip(shots, surveyed.shots, strict=True):
        for whole, part in zip(picks[index][:3], shot.picks[:3], strict=True):
            whole[gathers[index].rows] = part
    return Together(picks, triggers, surveyed, [gathers[index].name for index in shots])


def _for_all_traces(guide: Guide, gather: Seen) -> Guide:
    times = np.full(len(gather.is_fixed), np.nan)
    times[gather.rows] = guide.times
    return guide._replace(times=times)


def _shots(gathers: Sequence[Seen]) -> dict[int, Shot]:
    """The gathers that are shots into one line of geophones, by their index."""

    def is_shot(each: Seen) -> bool:
        if np.isfinite(each.picks.times[each.rows]).sum() < _LEAST_TRACES:
            return False
        sx, sy, gx, gy = (np.ptp(each.words[key]) for key in _WORDS[:4])
        return bool(sx + sy < (gx + gy) / 100)

    chosen = {index: each for index, each in enumerate(gathers) if is_shot(each)}
    if not chosen:
        return {}
    x, y = (np.concatenate([each.words[end + axis] for each in chosen.values() for end in "sg"]) for axis in "xy")
    along = np.split(along_line(x, y), np.cumsum([2 * len(each.rows) for each in chosen.values()])[:-1])
    shots = {}
    for (index, each), both in zip(chosen.items(), along, strict=True):
        (sources, receivers), words = np.split(both, 2), each.words
        distances = np.hypot(words["gx"] - words["sx"], words["gy"] - words["sy"])
        if np.median(distances) <= (1 + _ASTRAY) * np.median(np.abs(receivers - sources)):
            own = each.is_fixed[each.rows], each.picks.take(each.rows)
            place = float(sources[0]), float(words["sdepth"][0]), each.start
            shots[index] = Shot(*place, receivers, distances, words["level"], words["loud"], *own)
    return shots


def records_of(traces: Traces) -> list[Array]:
    """The rows of each shot record, in the order of their first traces."""
    words = np.column_stack([traces.headers["fldr"], word(traces, "sx"), word(traces, "sy")])
    firsts, record = np.unique(words, axis=0, return_index=True, return_inverse=True)[1:]
    return [np.flatnonzero(record.ravel() == number) for number in np.argsort(firsts)]


def pick_in_place(traces: Traces, dt: float) -> Array:
    """Store the picks of a line that is held whole, and correct its triggers, for a program that must pick it.

    Gives the picks' errors.
    """
    records = records_of(traces)

    def look(number: int, gather: Traces) -> Seen:
        progress(number, 2 * len(records), "gather")
        picks = pick_gather(gather, dt, Picking())
        return seen(gather, dt, label(gather, ("fldr", "sx")), picks, np.zeros(len(gather), bool))

    def again(asked: dict[int, tuple[float, Guide | None]]) -> Iterable[Picks]:
        for index, (trigger, guide) in asked.items():
            progress(len(records) + index, 2 * len(records), "gather")
            yield pick_gather(corrected(traces[records[index]], trigger), dt, Picking(), guide=guide)

    together = pick_together([look(number, traces[rows]) for number, rows in enumerate(records)], again)
    tell_findings(together, with_unexplained=len(records) > 2)  # that of a lone pair is the method's own to judge
    errors = np.empty(len(traces))
    for rows, trigger, picks in zip(records, together.triggers, together.picks, strict=True):
        gather = corrected(traces[rows], trigger)
        store_picks(gather, picks.times)
        traces.headers[rows], errors[rows] = gather.headers, picks.errors
    return errors


def corrected(gather: Traces, trigger: float) -> Traces:
    """The same gather, with this much more taken off its times."""
    retime(gather, pick_marks.triggers(gather) + trigger)
    return gather


def tell_findings(together: Together, with_unexplained: bool = True) -> None:
    if together.surveyed is None:
        return
    misfits, triggers, unexplained, moves = together.surveyed.verdicts
    sources = np.array([shot.source for shot in together.surveyed.shots])

    def each(is_found: Array, form: str, values: Array) -> str:
        return ", ".join(form.format(together.names[shot], values[shot]) for shot in np.flatnonzero(is_found))

    if found := each(triggers, "{} by {:+.3g} ms", -1e3 * triggers):
        warn(f"false triggers are found, so these records' times are moved: {found}")
    if with_unexplained and (found := each(unexplained, "{} by {:+.3g} ms", 1e3 * unexplained)):
        warn(
            f"some picks disagree with the other shots', and no false trigger accounts for it: {found}; "
            "look at them with supickedit"
        )
    if found := each(moves, "{} near {:.6g} m", sources + moves):
        warn(
            f"shots seem to lie elsewhere along the line than the headers say: {found}; "
            "check their positions and the order of their channels, and use sugeometry"
        )
    unpaired = [name for name, own in zip(together.names, misfits, strict=True) if np.isnan(own).all()]
    report(f"{np.isfinite(misfits).sum() // 2} reciprocal pairs" + f"; none checks {listed(unpaired)}" * bool(unpaired))
