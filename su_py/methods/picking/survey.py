"""Pick all the shots of a line together: correct their triggers, and pick again with what the others predict."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.methods.picking.curves import local_median
from su_py.methods.picking.exact import LEAST_ERROR
from su_py.methods.picking.gather import Picks
from su_py.methods.picking.model import Fit, fit_line
from su_py.methods.picking.reciprocity import Curve, Verdicts, judge
from su_py.methods.picking.rough import Guide

LEAST_SHOTS = 3  # for the others to say something of each
_BESIDE = 3  # spacings from the source, within which the model knows less than the trace
_LEEWAY = 2.0  # of a guide, in scatters
_STRAY, _OTHER_WAVE = 3.0, 0.3  # the standard errors, and the periods, beyond which a pick is on something else
_SAME_SWING, _SAME_WAVE = 0.1, 1.2  # periods
_ELSEWHERE, _LOUDER = 1.5, 1.3  # spacings from the nearest geophone to the loudest, and the ratio of their levels


class Shot(NamedTuple):
    """A record's live traces. Positions are along the line, and `distances` are true.

    `is_fixed` marks the picks that a person gave. `levels` are the traces' rms, and `loud_times` are when each first
    comes near its peak.
    """

    source: float
    depth: float
    start: float
    receivers: Array
    distances: Array
    levels: Array
    loud_times: Array
    is_fixed: Array
    picks: Picks


class Surveyed(NamedTuple):
    """The shots with their final picks, on corrected time axes, and the times that the model gives (NaN for none)."""

    shots: list[Shot]
    verdicts: Verdicts
    predicted: list[Array]


# Picks every shot anew, given its trigger error and a guide; None for a shot that is to stay as it is.
Repick = Callable[[Array, Sequence[Guide | None]], Sequence[Picks | None]]


def pick_survey(shots: Sequence[Shot], repick: Repick) -> Surveyed:
    spacing = float(np.median(np.concatenate([np.diff(np.unique(shot.receivers.round(3))) for shot in shots])))
    period = _period(shots, spacing)
    verdicts = _judge(shots, spacing, period)
    shots = [_earlier(shot, trigger) for shot, trigger in zip(shots, verdicts.triggers, strict=True)]
    is_sound = (verdicts.moves == 0) & _can_guide(shots, verdicts)
    fit = _fit(shots, is_sound, period)
    guides = [
        Guide(times, _LEEWAY * fit.scatter, period) if sound else None
        for shot, times, sound in zip(shots, _parted(fit, shots), is_sound, strict=True)
    ]
    again = repick(verdicts.triggers, guides)
    shots = [_with_better(*each, period) for each in zip(shots, again, guides, strict=True)]
    fit = _fit(shots, is_sound, period)
    predicted = _parted(fit, shots)
    shots = [
        _with_picks(shot, _weighed(shot, times, fit.scatter, spacing, period)) if sound else shot
        for shot, times, sound in zip(shots, predicted, is_sound, strict=True)
    ]
    last = _judge(shots, spacing, period)
    misfits = last.misfits + np.subtract.outer(verdicts.triggers, verdicts.triggers)
    return Surveyed(shots, verdicts._replace(misfits=misfits, unexplained=last.unexplained + last.triggers), predicted)


def _with_better(shot: Shot, picks: Picks | None, guide: Guide | None, period: float) -> Shot:
    """The new picks, but for first ones that agree with the guide where the new do not."""
    if picks is None or guide is None:
        return shot if picks is None else _with_picks(shot, picks)
    old, new = (
        np.abs(each.times - guide.times) <= max(_STRAY * guide.leeway / _LEEWAY, _SAME_SWING * period)
        for each in (shot.picks, picks)
    )
    # The model rounds a sharp crossover, and would draw a clear pick there into the noise just before it.
    is_spoilt = (np.abs(picks.times - shot.picks.times) < _SAME_WAVE * period) & (picks.errors > 2 * shot.picks.errors)
    return _with_picks(shot, picks.but(old & ~new | is_spoilt, shot.picks))


def _period(shots: Sequence[Shot], spacing: float) -> float:
    """As the picker measured it. Where all the picks were given, a few steps from geophone to geophone stand in."""
    periods = [shot.picks.period for shot in shots if math.isfinite(shot.picks.period)]
    steps = np.concatenate([np.abs(np.diff(shot.picks.times)) for shot in shots])
    return float(np.median(periods)) if periods else 10 * float(np.mean(steps[np.isfinite(steps)]))


def _errors(shot: Shot, period: float) -> Array:
    return np.where(np.isnan(shot.picks.times), np.nan, np.fmax(shot.picks.errors, LEAST_ERROR["onset"] * period))


def _judge(shots: Sequence[Shot], spacing: float, period: float) -> Verdicts:
    """A shot whose record shows it to lie elsewhere takes no part in the pairs."""
    moves, curves = np.array([_move_to_loudest(shot, spacing) for shot in shots]), []
    for shot, move in zip(shots, moves, strict=True):
        order = np.argsort(shot.receivers)
        times = np.where(move, np.nan, shot.picks.times[order])
        curves.append(
            Curve(shot.source, shot.receivers[order], times, _errors(shot, period)[order], shot.start, shot.depth)
        )
    verdicts = judge(curves, spacing, period)
    return verdicts._replace(moves=np.where(moves, moves, verdicts.moves))


def _move_to_loudest(shot: Shot, spacing: float) -> float:
    """0, unless the record is both louder and sooner somewhere well away from the geophones nearest to the source."""
    order = np.argsort(shot.receivers)
    places, each = shot.receivers[order], np.ones(len(order))
    levels, times = (local_median(values[order], 2, each) for values in (shot.levels, shot.loud_times))
    # The median flattens the apex, and the traces' own levels find it again.
    loudest = int(np.argmax(np.where(levels >= levels.max(), shot.levels[order], 0)))
    around = slice(max(loudest - 1, 0), loudest + 2)
    loudest = around.start + int(np.argmax(shot.levels[order][around]))
    gaps = np.abs(places - shot.source)
    nearest = gaps <= gaps.min() + spacing / 2
    is_elsewhere = gaps[loudest] > gaps.min() + _ELSEWHERE * spacing
    is_apex = levels[loudest] > _LOUDER * levels[nearest].max() and times[loudest] < times[nearest].min()
    return float(places[loudest] - shot.source) if is_elsewhere and is_apex else 0.0


def _can_guide(shots: Sequence[Shot], verdicts: Verdicts) -> bool:
    return len({shot.source for shot, move in zip(shots, verdicts.moves, strict=True) if not move}) >= LEAST_SHOTS


def _earlier(shot: Shot, trigger: float) -> Shot:
    return shot._replace(start=shot.start - trigger, picks=shot.picks._replace(times=shot.picks.times - trigger))


def _with_picks(shot: Shot, picks: Picks) -> Shot:
    return shot._replace(picks=picks.but(shot.is_fixed, shot.picks))


def _fit(shots: Sequence[Shot], is_sound: Array, period: float) -> Fit:
    sizes = [len(shot.receivers) for shot in shots]
    columns = [(shot.receivers, shot.distances, shot.picks.times, _errors(shot, period)) for shot in shots]
    receivers, distances, times, errors = np.concatenate(columns, axis=1)
    sources, used = np.repeat([shot.source for shot in shots], sizes), np.repeat(is_sound, sizes)
    predicted = np.full(len(times), np.nan)
    if not np.isfinite(times[used]).any():
        return Fit(predicted, math.nan)
    predicted[used], scatter = fit_line(
        sources[used], receivers[used], distances[used], times[used], errors[used], period
    )
    return Fit(predicted, scatter)


def _parted(fit: Fit, shots: Sequence[Shot]) -> list[Array]:
    return np.split(fit.times, np.cumsum([len(shot.receivers) for shot in shots])[:-1])


def _weighed(shot: Shot, predicted: Array, scatter: float, spacing: float, period: float) -> Picks:
    """Each pick moves toward the model as far as its noise allows. One that is far from the model is dropped."""
    times, snr, errors, own_period = shot.picks
    misfits = np.where(shot.distances > _BESIDE * spacing, times - predicted, 0)
    noise = np.maximum(errors**2 - (LEAST_ERROR["onset"] * own_period) ** 2, 0)
    is_stray = np.abs(misfits) > np.maximum(_STRAY * np.hypot(scatter, errors), _OTHER_WAVE * period)
    # The trigger is known by now, and what a geophone at the source feels before it is the blow's approach.
    times = np.maximum(times - misfits * divide(noise, noise + scatter**2), 0)
    errors = np.sqrt(errors**2 + np.maximum(misfits**2 - errors**2 - scatter**2, 0) / 4)
    times, snr, errors = np.where(is_stray, np.nan, [times, snr, errors])
    return Picks(times, snr, errors, own_period)
