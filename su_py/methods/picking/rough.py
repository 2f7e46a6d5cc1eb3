"""The first arrival's period, and its curve to about half a period."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp.period import dominant_period
from su_py.dsp.running import running_sum
from su_py.methods.picking.curves import row_medians
from su_py.methods.picking.energy import CERTAIN, Rises, energy_rises, merits_of
from su_py.methods.picking.path import best_path
from su_py.methods.picking.record import LEAST_PERIOD, STEPS, Record, balanced

LEAST_CYCLES = 4  # in a trace, to hold an arrival and some quiet to tell it from
_BLUR = 1 / 12  # periods; the search needs no detail
_SAMPLED = 16  # traces on which the period is measured
_GUESS_DIVISOR = 3  # ground roll rules the whole trace's spectrum, so start well short of its period
_RULING = 0.7
_TURNS, _SETTLED = 5, 0.15  # at most, and the change in log period that is too small to be worth another
_MEASURED = 1.5  # periods; a longer window gives a steadier period, but takes in later waves
_LEADS = {"onset": 0.5, "peak": 1.5}  # periods by which a rise may come before the time that is picked
_SLOWING = 1.1  # the curve's slope over its mean from the source, which only a slow zone takes above 1
_AHEAD, _BACK = 16.0, 8.0  # merits for a period that the path moves later than that allows, or earlier at all
_BESIDE = 2  # traces, and spacings from the source
_LEEWAY = 1.5  # with no distances to go by, the free step over the usual one
_STACKED, _STACK_SLOPES = 5, (0, 1, 2)  # traces, and their slopes in the image's samples a trace
_STACK_LUCK = 0.5  # the rise that the best of those stacks gains on noise
_MOST_STRAYING = 6.0  # the merit lost far from a guide; a clear arrival with none before it earns 4
_FORBIDDEN = -1000.0
# A refraction may be 60 dB under the ground roll. A direct wave in a well is strong, and its precursors are not it.
_SILENCE = {"onset": 1e-3, "peak": 3e-2}


class Side(NamedTuple):
    """The traces on one side of the source, by rising distance. Not `outward` where distances are mere counts."""

    rows: Array
    distances: Array
    outward: bool

    def beside_source(self) -> Array:
        """True for the traces, two at most, that are about as near to the source as to each other."""
        steps = np.diff(self.distances[: _BESIDE + 2])
        return (np.arange(len(self.rows)) < _BESIDE * self.outward) & (self.distances <= _BESIDE * steps.max(initial=0))


class Guide(NamedTuple):
    """The times that other shots predict, by how much a sound pick may differ, and the arrival's period."""

    times: Array
    leeway: float
    period: float

    def take(self, rows: Array) -> "Guide":
        return self._replace(times=self.times[rows])

    def cost(self, times: Array, slack: float = 0.0) -> Array:
        """The merit that each of a row's times loses by straying."""
        astray = np.maximum(np.abs(times - self.times[:, np.newaxis]) - slack, 0) / self.leeway
        return np.nan_to_num(np.minimum(astray**2, _MOST_STRAYING))


class Rough(NamedTuple):
    times: Array
    rises: Rises
    merit: float


def first_period(raw: Record, feature: str, earliest: Array, latest: Array) -> float:
    """The period is measured where the first rises lie, and they depend on it, so the two are found by turns."""
    some = np.unique(np.linspace(0, len(raw.samples) - 1, _SAMPLED).astype(int))
    raw, ns = raw.take(some), raw.samples.shape[1]
    least, most = LEAST_PERIOD * raw.dt, max(ns / LEAST_CYCLES, LEAST_PERIOD) * raw.dt
    period = float(np.clip(dominant_period(raw.samples) * raw.dt / _GUESS_DIVISOR, least, max(most / 2, least)))
    for _ in range(_TURNS):
        record = Record.of(raw.samples, raw.dt, raw.start, period, _BLUR)
        values = energy_rises(record, _SILENCE[feature]).values * _within(record, feature, earliest[some], latest[some])
        best = merits_of(values, period / record.dt, side_by_side=False).argmax(axis=1)
        heights = values[np.arange(len(best)), best]
        clear = heights >= min(CERTAIN, row_medians(heights))
        pieces = balanced(record.windows(record.start + record.dt * best, 0, _MEASURED)[clear])
        before, period = period, float(np.clip(dominant_period(pieces) * period / STEPS, least, most))
        if abs(math.log(period / before)) < _SETTLED:
            break
    return period


def rules_the_record(raw: Record) -> bool:
    """Whether the period is about that of the strongest waves, and long enough for an arrival to be quicker."""
    some, period = raw.samples[:: -(-len(raw.samples) // _SAMPLED)], raw.period / raw.dt
    return period > _GUESS_DIVISOR * LEAST_PERIOD and period > _RULING * min(
        dominant_period(some), some.shape[1] / LEAST_CYCLES
    )


def is_loud_before(raw: Record, zero: float, limits: Array) -> bool:
    """Whether most traces that could show it have an arrival between the shot and their limit."""
    rows = np.flatnonzero(limits > np.maximum(raw.start, zero) + _BESIDE * raw.period)
    if len(rows) < _STACKED:
        return False
    rows = rows[:: -(-len(rows) // _SAMPLED)]
    record = Record.of(raw.samples[rows], raw.dt, raw.start[rows], raw.period, _BLUR)
    within = _within(record, "onset", np.full(len(rows), zero + raw.period), limits[rows] - raw.period / 2)
    return bool(np.median((energy_rises(record, _SILENCE["onset"]).values * within).max(axis=1)) >= CERTAIN)


def _within(record: Record, feature: str, earliest: Array, latest: Array) -> Array:
    times = record.start[:, np.newaxis] + record.dt * np.arange(record.samples.shape[1])
    return (times >= (earliest - _LEADS[feature] * record.period)[:, np.newaxis]) & (times <= latest[:, np.newaxis])


def rough_times(
    raw: Record, sides: list[Side], feature: str, limits: tuple[Array, Array], zero: float, guide: Guide | None
) -> Rough:
    """The path of most merit that physics allows. `zero` is the time of the shot.

    A first arrival's mean velocity from the source seldom falls, so the path cannot leap to a later, slower wave.
    """
    record = _on_one_axis(Record.of(raw.samples, raw.dt, raw.start, raw.period, _BLUR))._replace(
        is_stacked=raw.is_stacked
    )
    rises, period = energy_rises(record, _SILENCE[feature]), record.period / record.dt
    axis, allowed = record.start[0] + record.dt * np.arange(record.samples.shape[1]), _within(record, feature, *limits)
    times, merit = np.empty(len(allowed)), 0.0
    for rows, distances, outward in sides:
        values = rises.values[rows]
        if outward and feature == "onset" and len(rows) > 2 * _STACKED:
            values = np.maximum(values, _stacked_rises(record.take(rows), values))
        merits = merits_of(values * allowed[rows], period)
        merits -= guide.take(rows).cost(axis, record.period / 2) if guide else 0
        merits[~allowed[rows]] = _FORBIDDEN
        step = int(_LEEWAY * row_medians(np.abs(np.diff(merits.argmax(axis=1), prepend=0))).clip(max=2 * period)) + 1
        if outward:
            shares = divide(np.diff(distances, prepend=distances[0]), distances)
            since = np.maximum(axis - zero + _LEADS[feature] * record.period, 0) / record.dt
            # A well's depths may count from anywhere.
            free = np.maximum(np.ceil(_SLOWING * np.outer(shares, since)), step * (feature == "peak"))
            path = best_path(merits, _AHEAD / period, _BACK / period, free)
        else:
            path = best_path(merits, _AHEAD / period, _AHEAD / period, step, step)
        times[rows], merit = axis[path], merit + float(merits[np.arange(len(path)), path].sum())
    return Rough(times, rises, merit)


def _on_one_axis(record: Record) -> Record:
    """Traces that start later hold their first value until then."""
    lates = np.rint((record.start - record.start.min()) / record.dt).astype(int)
    if not np.ptp(record.start):
        return record
    ns = record.samples.shape[1]
    columns = np.clip(np.arange(ns + min(lates.max(), LEAST_CYCLES * ns)) - lates[:, np.newaxis], 0, ns - 1)
    samples = np.take_along_axis(record.samples, columns, axis=1)
    return record._replace(samples=samples, start=np.full(len(lates), record.start.min()))


def _stacked_rises(record: Record, own: Array) -> Array:
    """The rises of each trace stacked with those beyond it, which show an arrival that is lost on any one.

    Nearer traces have their arrival earlier, and would lend it. A trace whose own rise is certain needs no help.
    """
    count, ns = record.samples.shape
    # Each at the level of its own noise, which the quieter part of a trace shows.
    noise = np.sort(np.abs(np.diff(record.samples)))[:, (ns - 1) // 4, np.newaxis] + np.float32(1e-6)
    traces, stacks = record.samples / noise, np.zeros((len(_STACK_SLOPES), count, ns), np.float32)
    for stack, slope in zip(stacks, _STACK_SLOPES, strict=True):
        for step in range(_STACKED):
            stack[: count - step, : max(ns - slope * step, 0)] += traces[step:, slope * step :]
    rises = energy_rises(record._replace(samples=stacks.reshape(-1, ns)), _SILENCE["onset"]).values
    is_certain = running_sum((own >= CERTAIN).view(np.uint8), 0, 2 * round(record.period / record.dt)) > 0
    return np.where(is_certain, 0, np.minimum(rises.reshape(stacks.shape).max(axis=0) - _STACK_LUCK, CERTAIN))
