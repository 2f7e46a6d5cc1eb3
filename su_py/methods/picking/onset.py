"""The first break proper: where an arrival's first swing leaves the level before it."""

from collections.abc import Callable, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.methods.picking.path import best_path, predicted
from su_py.methods.picking.record import BLUR, Record
from su_py.methods.picking.swings import Swings, find_swings, first_motions, toes
from su_py.methods.picking.tracking import ALIKE, Side

_SURE_POLARITY = 0.8  # the likeness above which a reversed trace is believed; noise can mimic a lesser one
_NEIGHBOURS = 5  # each way: more average the noise down, fewer follow a changing waveform
# In periods.
_SLACK = 0.2  # more lets the path follow statics, and jump to another swing
_KNEE_ERROR = 0.35  # where a swing is no larger than the noise
_LEAST_ERROR = 0.04  # of the neighbours' line, which knows nothing of this trace's static
_SAME_PHASE = 0.12  # two times further apart than this may be of different swings
_SHARP = 1 / 64  # a lighter blur for the last step, since smoothing draws an onset early


def onsets(smoothed: Callable[[float, float], Record], record: Record, sides: Sequence[Side]) -> list[Array]:
    """The first breaks on each side of the source. `smoothed` makes the record anew for a period and a blur.

    One source gives one first motion, so the traces vote on it. That keeps the picks on a weak first swing
    where the second is the first to stand out.
    """
    votes = sum(first_motions(record.take(side.rows), side.track) @ side.track.likeness for side in sides)
    motion = -1.0 if votes < 0 else 1.0
    # The cycles that follow may be longer or shorter than the first swing, which is the one that matters now.
    rise_times = np.concatenate([_first_swings(record, side, motion).rise_times for side in sides])
    period = 4 * np.median(rise_times[rise_times > 0]) if (rise_times > 0).any() else record.period
    period = float(np.clip(period, record.period / 2, record.period * 2))
    record, sharp = smoothed(period, BLUR), smoothed(period, _SHARP)
    times = []
    for side in sides:
        first = _first_swings(record, side, motion)
        own = toes(sharp.take(side.rows), np.nan_to_num(first.knees), first.signs)
        times.append(_with_neighbours(np.where(np.isnan(first.knees), np.nan, own), first.clarity, side, period))
    return times


def _first_swings(record: Record, side: Side, motion: float) -> Swings:
    """One swing for each trace, with a knee of NaN where none suits the curve."""
    motions = motion * np.where(side.track.likeness > _SURE_POLARITY, side.track.polarity, 1)
    swings = find_swings(record.take(side.rows), side.rough, motions)
    knees = best_path(side.distances, swings.knees, swings.merits, record.period, side.outward, _SLACK)
    chosen = np.arange(len(knees)), np.argmin(np.abs(swings.knees - np.nan_to_num(knees)[:, np.newaxis]), axis=1)
    return Swings(knees, *(np.where(np.isnan(knees), 0, values[chosen]) for values in swings[1:]))


def _with_neighbours(own: Array, clarity: Array, side: Side, period: float) -> Array:
    """Weigh each trace's own onset against its neighbours', by the two variances.

    Theirs are carried over by correlation, which keeps this trace's static, or else along their line.
    """
    if np.isnan(own).all():
        return own
    track = side.track
    line, spread = predicted(side.distances, own)
    rows, weights = track.neighbours(_NEIGHBOURS)
    delays = (own - track.times)[rows]
    carried = track.times + _weighted_median(np.nan_to_num(delays), weights * np.isfinite(delays))
    agrees = (np.abs(carried - line) < _SAME_PHASE * period) & (track.likeness >= ALIKE)
    trust = np.square(np.hypot(_LEAST_ERROR, np.minimum(spread / period, 1)) * clarity / _KNEE_ERROR)
    trust = np.where(agrees, trust / (1 + trust), trust)
    return (trust * np.nan_to_num(own) + np.where(agrees, carried, line)) / (trust + 1)


def _weighted_median(values: Array, weights: Array) -> Array:
    order = np.argsort(values, axis=1)
    running = np.cumsum(np.take_along_axis(weights, order, axis=1), axis=1)
    rows = np.arange(len(values))
    return np.asarray(values[rows, order[rows, np.argmax(running >= running[:, -1:] / 2, axis=1)]])
