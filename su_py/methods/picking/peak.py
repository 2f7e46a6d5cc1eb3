"""The time of an arrival's main peak."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp.lags import lags, refine_peaks
from su_py.methods.picking.path import best_path
from su_py.methods.picking.record import STEPS, Record, balanced, window_axis
from su_py.methods.picking.tracking import Track

_FIRST, _LAST = -0.5, 2.0  # where to look for the peak, in periods from the tracked phase
_HOP = 3.0  # the height, against the highest lobe's, that the path pays to move a period against that phase
_MINOR, _CLEAR = 0.25, 10.0  # a lobe under this share of the highest is not the main one, on a trace this clear
_HALF = 1.0  # periods each way that are correlated: the main lobe and its two side lobes
_CREST, _MOST_LAG = 0.25, 1 / 6  # periods; further, and a pick could pass to another lobe


def main_lobes(parts: list[Record], tracks: list[Track]) -> tuple[list[Array], float]:
    """The same lobe on every trace, and its sign: that which is the higher on the whole gather."""
    pieces = [balanced(part.windows(track.times, _FIRST, _LAST)) for part, track in zip(parts, tracks, strict=True)]
    stacks = [track.stacked(own) for own, track in zip(pieces, tracks, strict=True)]
    stacks = [stack / (np.abs(stack).max(axis=1, keepdims=True) + 1e-30) for stack in stacks]
    votes = sum(
        (stack.max(axis=1) + stack.min(axis=1)) @ track.likeness**2 for stack, track in zip(stacks, tracks, strict=True)
    )
    sign = -1.0 if votes < 0 else 1.0
    times = []
    for own, stack, track in zip(pieces, stacks, tracks, strict=True):
        path, own = best_path(sign * stack, _HOP / STEPS, _HOP / STEPS), sign * own * track.polarity[:, np.newaxis]
        # A record that starts within its pulse, for one, has its lobes elsewhere than its neighbours.
        is_apart = (own[np.arange(len(own)), path] < _MINOR * own.max(axis=1)) & (track.clarity > _CLEAR)
        times.append(track.times + parts[0].period * (_FIRST + np.where(is_apart, own.argmax(axis=1), path) / STEPS))
    return times, sign


def crests(record: Record, track: Track, sign: float) -> Array:
    """The lobe's top on each trace's stack, carried to the trace by correlation."""
    axis, times = window_axis(-_HALF, _HALF), track.times.copy()
    taper = np.cos(np.pi / 2 * axis / _HALF) ** 2
    # Every neighbour has its say, since a reflection that overlaps the arrival moves one trace's own top.
    track = track._replace(clarity=np.ones(len(times)))
    for _ in range(2):
        pieces = balanced(record.windows(times, -_HALF, _HALF))
        pilots = track.stacked(pieces)
        crest = np.argmax(np.where(np.abs(axis) <= _CREST, sign * pilots, -np.inf), axis=1)
        lag = lags(pieces * track.polarity[:, np.newaxis] * taper, pilots * taper, STEPS * _MOST_LAG)[0]
        times += (lag + refine_peaks(pilots, crest) - len(axis) // 2) * record.period / STEPS
    return times
