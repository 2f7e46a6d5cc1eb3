"""From a rough curve to picks: their times, their uncertainties, and whether the traces bear them out."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array, divide, rms
from su_py.methods.picking import onset, peak
from su_py.methods.picking.curves import local_mean, predicted, row_medians
from su_py.methods.picking.energy import CERTAIN
from su_py.methods.picking.record import BLUR, STEPS, Record
from su_py.methods.picking.rough import Guide, Rough, Side
from su_py.methods.picking.tracking import ALIKE, Track, follow

# In periods.
_KEPT = (-4.5, 4.0)  # round the rough time, which every later window lies within
_COMPARED = {"onset": (-0.25, 1.0), "peak": (-0.25, 1.75)}  # from the rough time: the first swings, or the whole pulse
_PHASE = {"onset": (-0.375, 0.5), "peak": (-0.75, 0.75)}  # the same, round the first flank or the main lobe
_BESIDE_SOURCE, _SHARP = (-1.5, 1.0), 1 / 96  # the stretch and the smoothing for a trace that is timed alone
_AGREED = 0.1  # the spread of the neighbours' lines, up to which they say where a phase lies
LEAST_ERROR = {"onset": 0.03, "peak": 0.01}  # where on its toe an arrival begins is a matter of judgement
_NOISE_ERROR = 0.3  # where a swing is no higher than the noise
_STATICS = 0.04  # by which a true time may leave its neighbours' line
_TURNING = 0.15  # by which a faint pick may come before the five nearer ones
_QUIET = (-2.5, -0.5)  # before the tracked phase

_UNLIKE = 0.7  # the likeness under which a trace beside the source is timed alone
_STEADYING = 6  # neighbours whose line stands in for a phase, which may hop from swing to swing
_BENDING = 1.5  # the error of that line, in the spread of the lines that it is the median of
# Rises, as logarithms of energy: a trace's own least, and those of the stack round it and of the best stretch.
_OWN_RISE, _STACK_RISE, _BEST_RISE = 0.5, 1.6, 2.5
_STACKED_RISE = 1.7  # the mean along traces that are stacks, whose noise is known too well to seem quiet by chance
_BRIDGED_RISE = 1.2  # the best path through noise alone has about 0.8
_STRETCH, _LONGEST_GAP, _SHORTEST_RUN = 4, 8, 3  # traces


class Exact(NamedTuple):
    times: Array
    errors: Array


def exact_times(raw: Record, sides: list[Side], rough: Rough, feature: str, guide: Guide | None) -> Exact:
    record, period, strength = raw.around(rough.times, *_KEPT, BLUR), raw.period, rough.rises.near(rough.times)
    parts = [record.take(side.rows) for side in sides]
    seeds = (_steadied(side, rough.times[side.rows], period) for side in sides)
    tracks = [follow(part, seed, *_COMPARED[feature]) for part, seed in zip(parts, seeds, strict=True)]
    if feature == "onset":
        lags = period * onset.onset_lags()
        costs = guide and [
            guide.take(side.rows).cost(track.times[:, np.newaxis] + lags)
            for side, track in zip(sides, tracks, strict=True)
        ]
        flanks, sign = onset.first_swings(parts, tracks, costs)
        phases = [_steadied(side, flank, period) for side, flank in zip(sides, flanks, strict=True)]
    else:
        phases, sign = peak.main_lobes(parts, tracks)
    times, errors = np.empty((2, len(strength)))
    for side, part, phase in zip(sides, parts, phases, strict=True):
        rows, is_beside = side.rows, side.beside_source()
        track = follow(part, phase, *_PHASE[feature], turns=1)
        if feature == "onset":
            own, clarity = onset.onsets(part, track, sign, raw.start[rows])
            if (beside := is_beside & (strength[rows] > CERTAIN)).any():
                near = rough.times[rows[beside]]
                alone = onset.departures(raw.take(rows[beside]).around(near, *_BESIDE_SOURCE, _SHARP), near)
                is_apart = ((track.likeness < _UNLIKE) | (np.diff(own, append=np.inf) < 0))[beside]
                own[beside] = np.where(is_apart, alone, own[beside])
        else:
            own, clarity = peak.crests(part, track, sign), np.full(len(rows), np.inf)
        error = period * np.hypot(
            LEAST_ERROR[feature], _NOISE_ERROR / np.minimum(clarity, 2 * track.clarity).clip(min=1)
        )
        rises = rough.rises.take(rows).near(track.times, before=feature == "peak")
        own[~_supported(part, track, rises, feature, raw.is_stacked)] = np.nan
        if side.outward and feature == "onset":
            own[(rises < CERTAIN) & _turns_back(own, period)] = np.nan
        times[rows], errors[rows] = _with_neighbours(side, own, error, period, is_beside | (feature == "peak"))
    return Exact(times, errors)


def _steadied(side: Side, times: Array, period: float) -> Array:
    """The neighbours' line where they agree on one, which they do not where the curve bends beside the source."""
    line, spread = predicted(side.distances, times, _STEADYING)
    return np.where((spread < _AGREED * period) & ~side.beside_source(), line, times)


def _supported(record: Record, track: Track, rises: Array, feature: str, is_stacked: bool) -> Array:
    """True where an arrival stands out alone, or is like those round it, which together stand out."""
    lead = 0.5 * (feature == "peak")  # a pulse begins before its peak
    pieces = record.windows(track.times - lead * record.period, _QUIET[0], 1.0)
    quiet = round((_QUIET[1] - _QUIET[0]) * STEPS)
    pieces -= pieces[:, :quiet].mean(axis=1, keepdims=True)
    stack = track._replace(clarity=np.ones(len(pieces))).stacked(divide(pieces, rms(pieces)))
    together = 2 * np.log(stack[:, -STEPS - STEPS // 8 :].std(axis=1) / (stack[:, :quiet].std(axis=1) + 1e-9) + 1e-9)
    is_faint = (track.likeness >= ALIKE) & (together >= _STACK_RISE) & (rises >= _OWN_RISE)
    if is_stacked:  # its neighbours are in it already, so their likeness proves nothing
        is_faint = _bridged(local_mean(rises, 4 * _STRETCH) >= _STACKED_RISE, rises)
    found = (rises >= CERTAIN) | is_faint
    # A search of noise finds a few likely traces in a row, but none that lead on from a stretch that stands out.
    rows, stands_out = np.flatnonzero(found), local_mean(rises, _STRETCH) >= _BEST_RISE
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > _LONGEST_GAP) + 1):
        found[run] = stands_out[run].any()
    is_lone = local_mean(found.astype(float), _STRETCH) * (_STRETCH + 1) < _SHORTEST_RUN - 1
    return (rises >= CERTAIN) | (found & ~is_lone)


def _bridged(found: Array, rises: Array) -> Array:
    """A curve that is held at both ends has little freedom to follow noise, so less is asked of it between them."""
    rows = np.flatnonzero(found)
    for gap in np.flatnonzero(np.diff(rows) > 1):
        between = slice(rows[gap] + 1, rows[gap + 1])
        found[between] = rises[between].mean() >= _BRIDGED_RISE
    return found


def _turns_back(times: Array, period: float) -> Array:
    """True for a time well before those of the nearer traces. A faint one that does that has met noise."""
    rows = np.flatnonzero(np.isfinite(times))
    if len(rows) <= _SHORTEST_RUN:
        return np.zeros(len(times), bool)
    recent = sliding_window_view(
        np.pad(times[rows], (_SHORTEST_RUN + 2, 0), constant_values=-np.inf), _SHORTEST_RUN + 2
    )[:-1]
    return np.isin(np.arange(len(times)), rows[times[rows] < row_medians(recent) - _TURNING * period])


def _with_neighbours(side: Side, own: Array, errors: Array, period: float, is_kept: Array) -> tuple[Array, Array]:
    """Weigh each trace's own time against its neighbours' line, by the two variances.

    A time that leaves that line by more than its noise and the ground explain is the less sure for it.
    """
    line, spread = predicted(side.distances, own)
    if np.isinf(spread).any():
        return own, errors
    theirs = (_STATICS * period) ** 2 + (_BENDING * spread) ** 2
    times = np.where(is_kept, own, own + errors**2 / (errors**2 + theirs) * (line - own))
    excess = np.maximum((own - line) ** 2 - errors**2 - theirs, 0) * ~side.beside_source()
    return times, np.sqrt(errors**2 + excess / 4)
