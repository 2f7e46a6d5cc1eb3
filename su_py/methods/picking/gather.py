"""Pick one gather: by its single traces, or where those are mostly noise, by stacks of neighbours."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, peaks, rms
from su_py.dsp.period import dominant_period
from su_py.dsp.running import triangle_sum
from su_py.dsp.shift import shift
from su_py.methods.picking.curves import local_mean
from su_py.methods.picking.energy import CERTAIN, CHANCE
from su_py.methods.picking.exact import exact_times
from su_py.methods.picking.record import BLUR, STEPS, Record, balanced
from su_py.methods.picking.rough import Guide, Rough, Side, first_period, is_loud_before, rough_times, rules_the_record

FASTEST_ROCK = 9000.0
_BEFORE_LIMIT = 0.25  # periods of leeway, for an onset just off the trace and for the pick's own error
_USELESS = 0.5  # periods of error, at which a pick may as well be on another swing
_QUICKER = 2.5  # a first arrival's frequency over the ground roll's, about
_FORESTALLING, _MANY = 0.25, 0.15  # periods by which picks must come sooner to be on another wave, and their share
_CLOSE_CHANNELS = 100  # the fewest that may be a fibre's, which lie close enough to be stacked blind
_CLEAR_SHARE = 0.3  # of the traces with an arrival that stands out alone, under which stacks are tried
_BLIND_REACH, _GUIDED_REACH = 5, 12  # neighbours each way, before the slope is known and after
_SLOPE_REACH = 48  # and those whose mean slope the longer stack follows
_SHORTEST, _OCTAVES = 8, 4  # the periods tried on a stack, from so many samples
_GUIDED_TURNS, _SEEN = 3, 0.4  # each stack shows the arrival a little further; a mean rise over chance that shows it
_NEAREST, _LOUD = 3, 0.3  # traces that show the time of the shot, by when they reach this share of their peak
_DECIBELS = 10 / math.log(10)
_STRETCH = 32  # channels stacked along the curve at a time


class Picks(NamedTuple):
    """Times, NaN for none; each arrival's level over the noise in dB; the times' standard errors; and the period."""

    times: Array
    snr: Array
    errors: Array
    period: float

    @classmethod
    def none(cls, count: int) -> "Picks":
        times, snr, errors = np.full((3, count), np.nan)
        return cls(times, snr, errors, math.nan)

    def take(self, rows: Array) -> "Picks":
        return Picks(self.times[rows], self.snr[rows], self.errors[rows], self.period)

    def but(self, where: Array, others: "Picks") -> "Picks":
        times, snr, errors = np.where(where, others[:3], self[:3])
        return Picks(times, snr, errors, self.period)


class Search(NamedTuple):
    """Where and what to pick. `period` is 0 if it is to be measured, and `zero` is the time of the shot."""

    sides: list[Side]
    feature: str
    period: float
    tmin: Array
    tmax: Array
    guide: Guide | None
    zero: float = 0.0
    fastest: float = FASTEST_ROCK


def pick_traces(raw: Record, search: Search) -> Picks:
    """`raw` holds the live traces by rising distance."""
    ends = raw.start + raw.dt * raw.samples.shape[1]
    since_shot = np.maximum(search.tmin, np.where(ends > 0, 0, raw.start))
    period = search.period or first_period(raw, search.feature, since_shot, search.tmax)
    raw = raw._replace(period=period)
    search = search._replace(zero=_time_zero(raw, search))
    # A peak is too strong to need the limit. Arrivals that break it show wrong headers, which is for others to say.
    if search.feature == "peak" or is_loud_before(raw, search.zero, _soonest(raw, search)):
        search = search._replace(fastest=math.inf)
    picks = _pick(raw, search)
    if search.feature == "onset" and not search.period and _may_be_ground_roll(raw, search):
        picks = _unless_forestalled(picks, _pick(raw._replace(period=period / _QUICKER), search), raw.start)
    if len(raw.samples) < _CLOSE_CHANNELS or np.mean(picks.snr >= CERTAIN * _DECIBELS) >= _CLEAR_SHARE:
        return picks
    stacked = _by_stacks(raw, search)
    return stacked if np.nansum(stacked.snr) > np.sum(picks.snr[picks.snr >= CERTAIN * _DECIBELS]) else picks


def _may_be_ground_roll(raw: Record, search: Search) -> bool:
    is_early = _soonest(raw, search) - raw.start < raw.period
    return bool(is_early.mean() > _MANY) and rules_the_record(raw)


def _unless_forestalled(slow: Picks, quick: Picks, starts: Array) -> Picks:
    """Where the first arrival has little quiet before it, the period may have been measured on the ground roll."""
    is_sooner = (slow.times - quick.times > _FORESTALLING * slow.period) & (quick.times - starts < slow.period)
    return quick if is_sooner.mean() > _MANY else slow


def _time_zero(raw: Record, search: Search) -> float:
    """0, unless the nearest traces are loud before that, as after a late trigger."""
    near = np.abs(raw.samples[:_NEAREST])
    loud = np.median(raw.start[:_NEAREST] + raw.dt * np.argmax(near >= _LOUD * peaks(near), axis=1))
    is_late = loud < 0 and search.sides[0].outward and search.feature == "onset"
    is_quiet_before = np.median(near[:, : max(int((loud - raw.start[0]) / raw.dt), 1)] / peaks(near)) < _LOUD / 10
    return float(loud - 2 * raw.period) if is_late and is_quiet_before else 0.0


def _by_stacks(raw: Record, search: Search) -> Picks:
    """Noise rules the single traces' period, so several are tried on a blind stack. Its curve guides a longer one."""
    raw = raw._replace(samples=divide(raw.samples, rms(raw.samples)).astype(np.float32), is_stacked=True)
    blind, ns = _mixed(raw, search.sides, np.zeros(len(raw.samples)), _BLIND_REACH), raw.samples.shape[1]
    periods = [search.period] if search.period else raw.dt * _SHORTEST * 2.0 ** np.arange(_OCTAVES)
    trials = (blind._replace(period=period) for period in periods if search.period or period < raw.dt * ns / _SHORTEST)
    found = [(_rough(trial, search), trial) for trial in trials] or [(_rough(blind, search), blind)]
    rough, blind = max(found, key=lambda pair: pair[0].merit)
    raw = raw._replace(period=blind.period)
    for turn in range(_GUIDED_TURNS):
        strength = np.maximum(rough.rises.near(rough.times) - CHANCE, 0)
        mixed = _mixed(raw, search.sides, _steady_curve(rough.times, strength, search.sides), _GUIDED_REACH)
        rough = _rough(mixed, search) if turn < _GUIDED_TURNS - 1 else rough
    if not search.period:
        clear = strength >= np.median(strength)
        pieces = mixed.around(rough.times, -1, 3, BLUR).windows(rough.times, 0, 1.5)[clear]
        mixed = mixed._replace(period=float(np.clip(dominant_period(balanced(pieces)) / STEPS, 0.5, 2)) * blind.period)
    return _pick(mixed, search)


def _steady_curve(times: Array, strength: Array, sides: list[Side]) -> Array:
    """With the mean slope of each stretch where the arrival is seen, carried on through those where it is not."""
    curve = np.zeros(len(times))
    for rows, _, _ in sides:
        seen = np.flatnonzero(local_mean(strength[rows], _GUIDED_REACH) > _SEEN)
        if len(seen) > _GUIDED_REACH:
            slopes = local_mean(np.gradient(times[rows][seen], seen), _SLOPE_REACH)
            curve[rows] = np.cumsum(np.interp(np.arange(len(rows)), seen, slopes))
    return curve


def _soonest(raw: Record, search: Search) -> Array:
    """Nothing arrives before the shot, or faster than rock allows."""
    soonest = np.full(len(raw.start), search.zero)
    for rows, distances, outward in search.sides:
        soonest[rows] += distances / search.fastest * outward
    return soonest


def _earliest(raw: Record, search: Search) -> Array:
    """That, unless the whole record lies before it."""
    soonest = _soonest(raw, search)
    return np.maximum(search.tmin, np.where(raw.start + raw.dt * raw.samples.shape[1] > soonest, soonest, raw.start))


def _rough(raw: Record, search: Search) -> Rough:
    limits = _earliest(raw, search), search.tmax
    return rough_times(raw, search.sides, search.feature, limits, search.zero, search.guide)


def _pick(raw: Record, search: Search) -> Picks:
    rough = _rough(raw, search)
    times, errors = exact_times(raw, search.sides, rough, search.feature, search.guide)
    earliest = np.maximum(_earliest(raw, search), raw.start) - _BEFORE_LIMIT * raw.period
    earliest = np.maximum(earliest, raw.start) if search.feature == "peak" else earliest
    inside = (times >= earliest) & (times <= np.minimum(search.tmax, raw.start + raw.dt * raw.samples.shape[1]))
    snr = rough.rises.near(np.nan_to_num(times), before=search.feature == "peak") * _DECIBELS
    times, snr, errors = np.where(inside & (errors < _USELESS * raw.period), [times, snr, errors], np.nan)
    return Picks(times, snr, errors, raw.period)


def _mixed(raw: Record, sides: list[Side], curve: Array, reach: int) -> Record:
    """Each trace as the stack of its neighbours along the curve."""
    mixed = np.empty_like(raw.samples)
    for side in sides:
        for first in range(0, len(side.rows), _STRETCH):
            low = max(first - reach, 0)
            rows, own = side.rows[low : first + _STRETCH + reach], slice(first - low, first - low + _STRETCH)
            delays = (raw.start - curve)[rows] / raw.dt
            delays -= delays.mean()
            stacks = triangle_sum(np.ascontiguousarray(shift(raw.samples[rows], delays, quick=True).T), reach).T
            mixed[rows[own]] = shift(np.ascontiguousarray(stacks[own]), -delays[own], quick=True)
    return raw._replace(samples=mixed)
