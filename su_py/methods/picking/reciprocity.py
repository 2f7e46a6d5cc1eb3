"""The time from A to B is the time from B to A. What the misfits say of each shot's trigger and position."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide

_NEAR = 3  # picks on one side of a place, which a line is laid through
_REACH = 1.25  # geophone spacings from a shot to the nearest pick of another's
_APART = 3  # spacings between two shots, under which their curves bend too much to be read off
_TURNS, _MOST_PAIRS = 8, 8
_MAD = 1.48
_STANDARD_ERRORS = 4.0
# In periods: the least scatter that is believed, the least error that is corrected, and the same for a lone pair.
_LEAST_SCATTER, _LEAST_ERROR, _LEAST_ALONE = 0.02, 0.08, 0.2
_LEAST_DIRECT = 0.12  # and the same for a lone pair, where the direct wave is plainly off too
_PLAIN = 0.5  # periods of misfit that no difference in the ground or in the picking explains
_CONFIRMING, _IN_FULL = 0.5, 0.3  # the share of a trigger error that the direct wave must show, and may miss it by
_SAME_LAG, _STEADY = 0.25, 0.75  # the periods within which this share of two blows' picks must lag alike
_SLOWEST_SOIL = 200.0  # m/s, which bounds the time that a buried shot gains


class Curve(NamedTuple):
    """One shot's picks, NaN for none, by rising position along the line. `start` is its record's first time."""

    source: float
    receivers: Array
    times: Array
    errors: Array
    start: float = -math.inf
    depth: float = 0.0


class Verdicts(NamedTuple):
    """For each shot. `misfits[a, b]` is the time from a to b less that from b to a, NaN where either is unknown.

    `triggers` are the errors to take off, `unexplained` the misfits that only the pairs or only the direct wave show,
    and `moves` the distances by which shots seem to lie further along the line than is stated. Most are 0.
    """

    misfits: Array
    triggers: Array
    unexplained: Array
    moves: Array


def _line_at(places: Array, receivers: Array, times: Array) -> tuple[Array, Array]:
    """The time and slope at each place, by the median of the lines through pairs of its (places, picks)."""
    one, other = np.triu_indices(times.shape[1], 1)
    slopes = divide(times[:, other] - times[:, one], receivers[:, other] - receivers[:, one])
    lines = times[:, one] + slopes * (places[:, np.newaxis] - receivers[:, one])
    return np.median(lines, axis=1), np.median(slopes, axis=1)


def times_at(curve: Curve, places: Array, spacing: float) -> tuple[Array, Array]:
    """The curve's time and slope at places that lie among its picks, or just beyond them."""
    found = np.full((2, len(places)), np.nan)
    for side in (-1, 1):
        known = np.isfinite(curve.times) & (side * (curve.receivers - curve.source) > 0)
        wanted = np.flatnonzero(side * (places - curve.source) >= _APART * spacing)
        if known.sum() < _NEAR or not len(wanted):
            continue
        receivers, times = curve.receivers[known], curve.times[known]
        gaps = np.abs(receivers - places[wanted, np.newaxis])
        nearest = np.argsort(gaps, axis=1)[:, : _NEAR + 1]
        is_near = gaps.min(axis=1) <= _REACH * spacing
        found[:, wanted] = np.where(is_near, _line_at(places[wanted], receivers[nearest], times[nearest]), np.nan)
    return found[0], found[1]


def intercept(curve: Curve, spacing: float, period: float) -> float:
    """The time at which the nearest picks would meet the source; NaN if none is near."""
    found = []
    for side in (-1, 1):
        distances = side * (curve.receivers - curve.source)
        # An arrival that began before the record is picked at its start.
        rows = np.flatnonzero((distances >= 0) & (curve.times > curve.start + _LEAST_ERROR * period))[::side][:_NEAR]
        hidden = np.sum((distances >= 0) & ~(curve.times > curve.start + _LEAST_ERROR * period) & (curve.start >= 0))
        if len(rows) == _NEAR and distances[rows[0]] <= (_APART + hidden) * spacing:
            lines = _line_at(np.zeros(1), distances[np.newaxis, rows[:2]], curve.times[np.newaxis, rows[:2]])[0]
            found.append(float(lines[0]))
    return float(np.mean(found)) if found else math.nan


def _starts_late(curve: Curve, spacing: float, period: float) -> bool:
    """Whether the wave has already passed a geophone away from the source when the record begins."""
    is_away = np.abs(curve.receivers - curve.source) > spacing
    return curve.start >= 0 and bool((curve.times[is_away] < curve.start + _LEAST_SCATTER * period).any())


def _median(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else math.nan


def _steady_lag(one: Curve, other: Curve, period: float) -> float:
    """Between two blows at one place. A trigger moves all picks alike; NaN where they lie on different waves."""
    _, ours, theirs = np.intersect1d(one.receivers.round(2), other.receivers.round(2), return_indices=True)
    lags = one.times[ours] - other.times[theirs]
    lags = lags[np.isfinite(lags)]
    is_steady = len(lags) >= _NEAR and np.mean(np.abs(lags - np.median(lags)) < _SAME_LAG * period) >= _STEADY
    return float(np.median(lags)) if is_steady else math.nan


def _misfits(curves: Sequence[Curve], spacing: float, period: float) -> tuple[Array, Array]:
    """Also the slope of b's curve at a. Shots from one place are compared on the geophones that they share."""
    sources = np.array([curve.source for curve in curves])
    times, slopes = np.stack([times_at(curve, sources, spacing) for curve in curves], axis=1)
    misfits = times - times.T
    for a, b in np.argwhere(np.triu(np.abs(np.subtract.outer(sources, sources)) < spacing / 10, 1)):
        misfits[a, b] = _steady_lag(curves[a], curves[b], period)
        misfits[b, a] = -misfits[a, b]
    return misfits, slopes.T


def judge(curves: Sequence[Curve], spacing: float, period: float) -> Verdicts:
    misfits, slopes = _misfits(curves, spacing, period)
    counts = np.isfinite(misfits).sum(axis=1)
    intercepts = np.array([intercept(curve, spacing, period) for curve in curves])
    # Reciprocity gives only differences. Most shots of a survey are sound; of two, that whose direct wave is.
    usual = np.nan_to_num(_median(intercepts)) if np.isfinite(intercepts).sum() > 2 else 0.0
    delays = _delays(misfits, np.abs(intercepts - usual))
    left = misfits - np.subtract.outer(delays, delays)
    # One misfit of each shot's has gone to fit its delay.
    free = np.sort(np.abs(left[np.triu(np.isfinite(left))]))[np.count_nonzero(delays) :]
    pick_error = math.sqrt(2) * _median(np.concatenate([curve.errors for curve in curves]))
    scatter = max(_MAD * _median(free) if len(free) >= _NEAR else pick_error, _LEAST_SCATTER * period)
    least = np.maximum(
        _STANDARD_ERRORS * scatter / np.sqrt(np.clip(counts, 1, _MOST_PAIRS)),
        period * np.where(counts >= _NEAR, _LEAST_ERROR, _LEAST_ALONE),
    )
    moves = _moves(misfits + delays, slopes, scatter, spacing)
    depths = np.array([curve.depth for curve in curves]) / _SLOWEST_SOIL
    # A shot with no reciprocal has only its direct wave to go by, and the others' to show how well that serves.
    direct, is_astray = np.nan_to_num(intercepts - usual), np.zeros(len(curves), bool)
    if np.isfinite(intercepts).sum() > _NEAR:
        wander = _STANDARD_ERRORS * _MAD * _median(np.abs(intercepts - usual))
        delays = np.where(counts, delays, direct)
        least = np.where(counts, least, max(wander, _PLAIN * period))
        # Where the others' direct waves are all on time, one that is not speaks as plainly as several pairs.
        least = np.where((counts > 0) & (np.abs(direct) > 2 * wander), np.minimum(least, _LEAST_DIRECT * period), least)
        is_astray = (np.abs(direct) > max(2 * wander, _PLAIN * period) + depths) & (moves == 0)
    is_off = ((delays > least + np.median(depths)) | (delays < -least - depths)) & (moves == 0)
    is_plain = np.abs(delays) > _PLAIN * period
    is_confirmed = np.where(np.isnan(intercepts), counts >= _NEAR, divide(intercepts - usual, delays) >= _CONFIRMING)
    # One or two pairs may be off for many reasons, so a small error must show in full on the direct wave.
    is_confirmed &= (counts >= _NEAR) | is_plain | (np.abs(divide(intercepts, delays) - 1) < _IN_FULL)
    is_confirmed |= (delays < 0) & (counts > 0) & np.array([_starts_late(curve, spacing, period) for curve in curves])
    # The delays were fitted with every shot free. Those that are sound are now held to zero.
    triggers = delays * (is_off & is_confirmed)
    for shot in np.flatnonzero(triggers):
        triggers[shot] = np.nan_to_num(_median(misfits[shot][~is_off & (moves == 0)]), nan=delays[shot])
    unexplained = np.where(is_off & is_plain & ~is_confirmed, delays, direct * (is_astray & (triggers == 0)))
    return Verdicts(misfits, triggers, unexplained, moves)


def _delays(misfits: Array, suspicion: Array) -> Array:
    """Each shot's constant share of its misfits, by medians. The most suspect shot is the first to take its share."""
    delays = np.zeros(len(misfits))
    paired = np.flatnonzero(np.isfinite(misfits).any(axis=1))
    for _ in range(_TURNS):
        for shot in paired[np.argsort(-np.nan_to_num(suspicion[paired]), kind="stable")]:
            delays[shot] = _median(misfits[shot] + delays)
    delays[paired] -= np.median(delays[paired]) if len(paired) > 2 else 0
    return delays


def _moves(misfits: Array, slopes: Array, scatter: float, spacing: float) -> Array:
    """A shot that lies further along than stated is early at the shots ahead of it, and late at those behind."""
    moves = np.zeros(len(misfits))
    for shot, (own, slope) in enumerate(zip(misfits, slopes, strict=True)):
        sides = [np.isfinite(own) & (slope > 0), np.isfinite(own) & (slope < 0)]
        fewest = min(int(side.sum()) for side in sides)
        if fewest < 2:
            continue
        behind, ahead = (float(np.median(own[side])) for side in sides)
        move = (behind - ahead) / sum(abs(float(np.median(slope[side]))) for side in sides)
        is_clear = min(abs(behind), abs(ahead)) > _STANDARD_ERRORS * scatter / math.sqrt(min(fewest, 4))
        moves[shot] = move if is_clear and behind * ahead < 0 and abs(move) > spacing / 2 else 0
    return moves
