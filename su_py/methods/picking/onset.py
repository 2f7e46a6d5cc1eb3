"""The first break proper: which swing of the arrival is the first, and where it leaves the level before it."""

import numpy as np

from su_py.arrays import Array, divide, peaks, rms
from su_py.dsp.running import running_sum
from su_py.methods.picking.curves import local_mean, local_median, row_medians
from su_py.methods.picking.path import best_path
from su_py.methods.picking.record import BLUR, STEPS, Record
from su_py.methods.picking.tracking import Track

_WINDOW = (-3.0, 2.5)  # periods from the tracked time
_ZERO = round(-_WINDOW[0] * STEPS)
_EARLIEST, _LATEST = 2 * STEPS, 17 * STEPS // 4  # the points of it between which a first swing is sought
_SPAN = STEPS // 6  # points over which a change is taken: longer sees more drift, shorter more ripple
_GAP = STEPS // 4  # points that a swing takes to rise, and so that part it from the noise before
_AHEAD, _COMING = 3 * _GAP, 5 * _GAP  # points of a swing's own energy, and of its sequel
_SIZE_CAP, _ENERGY_CAP = 3, 2  # where log ratios level off, so that a loud swing gains little on a clear one
_WRONG_SIGN = 1.5  # the merit lost by a swing that opposes the first motion
_CHANCE, _FORESTALLED = 0.8, 1.2  # an earlier merit above the first is taken for a swing, and costs the second times it
_FAINT = 0.03  # of the swings just after: anything weaker is a precursor, such as the air wave
_HOP = 4.0  # the merit that the path pays to move a period against the tracked phase
_FLANK_LAG = 0.15  # periods from an onset to its steepest point, about
# An onset is where the swing passes so many times the noise, kept within these shares of the first cycle's height,
# and under a share of its own. People pick a quiet record at its toe, and a noisy one where they can see it.
_OVER_NOISE, _TOES, _HIGHEST_TOE = 5, (0.01, 0.1), 0.3
_NOISE_REACH, _TOE_REACH = 4, 8  # neighbours each way that share a noise level, and the toe's lead on the flank
_OWN_TOE, _CLEAREST_VOTE = 60, 20  # heights over the noise: at which a trace's own toe counts half, and a vote's most
_FASTEST_GROWTH = 1.4 / (BLUR * STEPS)  # in log amplitude a point, where a smoothed ramp or parabola truly begins
_SLOW, _LONGER = (0.4, 0.55), 1.75  # periods from onset to top over which the longer period takes over, and its factor
_LEAST_NOISE = 1e-3  # of the height, so that a noiseless trace has a finite clarity
_DEPARTURE, _DEPARTURE_NOISE = 0.04, 6  # beside the source: the share of the peak, and the times the noise, to pass


def first_swings(parts: list[Record], tracks: list[Track], guides: "list[Array] | None") -> tuple[list[Array], float]:
    """On each side of the source, the time of each trace's first steep flank; and the first motion's sign.

    One source gives one first motion, so the traces vote on it. That keeps the picks on a weak first swing
    where the second is the first to stand out. `guides` hold the merit lost at each point by straying.
    """
    changes = [_changes(_stack(part, track, -1, 0)) for part, track in zip(parts, tracks, strict=True)]
    merits = [_merits(change)[:, _EARLIEST:_LATEST] for change in changes]
    merits = merits if guides is None else [merit - guide for merit, guide in zip(merits, guides, strict=True)]

    def signed(motion: float) -> list[Array]:
        opposed = (change[:, _EARLIEST:_LATEST] * motion < 0 for change in changes)
        return [merit - _WRONG_SIGN * against for merit, against in zip(merits, opposed, strict=True)]

    motion = max((1.0, -1.0), key=lambda motion: sum(image.max(axis=1).sum() for image in signed(motion)))
    paths = (best_path(image, _HOP / STEPS, _HOP / STEPS) for image in signed(motion))
    lags = flank_lags() * parts[0].period
    return [track.times + lags[path] for track, path in zip(tracks, paths, strict=True)], motion


def flank_lags() -> Array:
    """The periods after the tracked time at which a flank is sought."""
    return (np.arange(_EARLIEST, _LATEST) - _SPAN / 2 - _ZERO) / STEPS


def onset_lags() -> Array:
    """Where the onsets of those flanks would about lie."""
    return flank_lags() - _FLANK_LAG


def _stack(record: Record, track: Track, first: float, last: float) -> Array:
    """With the level from `first` to `last` periods taken off."""
    pieces = record.windows(track.times, *_WINDOW)
    pieces -= pieces[:, _ZERO + round(first * STEPS) : _ZERO + round(last * STEPS)].mean(axis=1, keepdims=True)
    return track.stacked(divide(pieces, rms(pieces[:, _ZERO + round(last * STEPS) :][:, :STEPS])))


def _changes(pieces: Array) -> Array:
    """The change over the last sixth of a period, which is blind to drift and to ripple alike."""
    change = np.zeros_like(pieces)
    change[:, _SPAN:] = pieces[:, _SPAN:] - pieces[:, :-_SPAN]
    return change - row_medians(change[:, :_EARLIEST])[:, np.newaxis]


def _merits(change: Array) -> Array:
    """How well a swing at each point stands out from what precedes it, less what an earlier one does."""
    power = change**2
    noise = np.sqrt(np.roll(running_sum(power, STEPS, 0) / (STEPS + 1), _GAP, axis=1) + 1e-12)
    ahead = np.sqrt(running_sum(power, 0, _AHEAD) / _AHEAD)
    floor = np.hypot(noise, _FAINT * np.sqrt(2 * running_sum(power, 0, _COMING) / _COMING))
    merit = _SIZE_CAP * np.tanh(np.log(np.abs(change) / floor + 1e-6) / _SIZE_CAP)
    merit += np.tanh(np.log(ahead / floor + 1e-6) / _ENERGY_CAP)
    # A swing is forestalled at once by one of the other sign, and half a period on by its like.
    sought, rising = merit * (np.arange(change.shape[1]) >= _EARLIEST - _GAP), change > 0
    ups, downs = (np.maximum.accumulate(sought * sign, axis=1) for sign in (rising, ~rising))
    earlier = np.maximum(np.where(rising, downs, ups), np.roll(np.maximum(ups, downs), 2 * _GAP, axis=1))
    return np.maximum(merit, 0) - _FORESTALLED * np.maximum(earlier - _CHANCE, 0)


def onsets(record: Record, track: Track, motion: float, starts: Array) -> tuple[Array, Array]:
    """The ground takes the high frequencies first, so far traces may need a longer period than the gather's."""
    times, clarity, slowness = _onsets(record, track, motion, starts)
    if (share := np.clip((local_mean(slowness, _NOISE_REACH) - _SLOW[0]) / (_SLOW[1] - _SLOW[0]), 0, 1)).any():
        times += share * (_onsets(record._replace(period=_LONGER * record.period), track, motion, starts)[0] - times)
    return times, clarity


def _onsets(record: Record, track: Track, motion: float, starts: Array) -> tuple[Array, Array, Array]:
    """Where the swing whose flank is tracked leaves the level before it, and its height over the noise there.

    `starts` are the times at which the traces' recording began.
    """
    stack = motion * _stack(record, track, -1, -0.25)
    rows, index = np.arange(len(stack)), np.arange(stack.shape[1])
    steep = _ZERO - _SPAN + np.argmax(np.diff(stack[:, _ZERO - _SPAN : _ZERO + _SPAN + 1]), axis=1)[:, np.newaxis]
    falling = np.diff(stack, append=-np.inf) <= 0
    top = np.argmax((falling | (index >= steep + 2 * _GAP)) & (index > steep), axis=1)
    quiet = (index >= steep - _AHEAD) & (index < steep - _GAP - _SPAN // 2)
    stack -= (stack * quiet).sum(axis=1, keepdims=True) / quiet.sum(axis=1, keepdims=True)
    height, cycle = np.maximum(stack[rows, top], 1e-9), peaks(stack[:, _ZERO : _ZERO + _AHEAD])[:, 0] + 1e-9
    noise = stack[:, _ZERO - 2 * STEPS : _ZERO - 2 * _GAP].std(axis=1)
    is_heard = track.times - record.period > starts  # else too little was recorded before the arrival to tell
    usual = local_median(noise / cycle, _NOISE_REACH, is_heard + 1e-6)
    clarity = height / np.maximum(np.where(is_heard, noise, np.maximum(noise, usual * cycle)), _LEAST_NOISE * height)
    level = np.minimum(np.clip(_OVER_NOISE * usual, *_TOES) * cycle, _HIGHEST_TOE * height)
    before = (stack < level[:, np.newaxis]) | (falling & (index < steep)) | (index <= steep - 2 * _GAP)
    under = np.max(index * (before & (index < top[:, np.newaxis])), axis=1)
    own = under + np.clip(divide(level - stack[rows, under], stack[rows, under + 1] - stack[rows, under]), 0, 1)
    own = np.maximum(own, _past_blur(stack, steep))
    # The toe is lost in noise long before the flank is, so its lead on the flank comes from the neighbours too.
    theirs = local_median(own, _TOE_REACH, np.minimum(clarity, _CLEAREST_VOTE) * np.maximum(track.likeness, 0.1) ** 2)
    place = theirs + (own - theirs) / (1 + (_OWN_TOE / clarity) ** 2)
    return track.times + (place - _ZERO) / STEPS * record.period, clarity, (top - place) / STEPS


def _past_blur(stack: Array, steep: Array) -> Array:
    """Smoothing puts a false toe before a sharp onset, which grows faster than any true one can. This is its end."""
    rows, index = np.arange(len(stack)), np.arange(stack.shape[1] - 1)
    excess = np.diff(np.log(np.maximum(stack, 1e-9))) - _FASTEST_GROWTH
    last = np.max(index * ((excess > 0) & (index <= steep)), axis=1)
    return np.asarray(
        last + 0.5 + np.clip(divide(excess[rows, last], excess[rows, last] - excess[rows, last + 1]), 0, 1)
    )


def departures(record: Record, rough: Array) -> Array:
    """Where each trace first leaves its level, whichever way. Beside the source no neighbour has its waveform."""
    pieces = record.windows(rough, -1, 0.5)
    pieces = np.abs(pieces - row_medians(pieces[:, : STEPS // 2])[:, np.newaxis])
    over = pieces - np.maximum(_DEPARTURE * peaks(pieces), _DEPARTURE_NOISE * rms(pieces[:, : STEPS // 2]))
    rows, past = np.arange(len(over)), np.maximum(np.argmax(over > 0, axis=1), 1)
    place = past - np.clip(divide(over[rows, past], over[rows, past] - over[rows, past - 1]), 0, 1)
    return np.where((over > 0).any(axis=1), rough + (place / STEPS - 1) * record.period, np.nan)
