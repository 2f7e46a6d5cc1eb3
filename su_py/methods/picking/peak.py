"""The time of an arrival's main peak."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp.lags import lags, refine_peaks
from su_py.methods.picking.record import STEPS, Record, balanced, window_axis
from su_py.methods.picking.tracking import ALIKE, Track

_FIRST, _LAST = -0.5, 2.0  # where to look for the peak, in periods from the tracked phase
_HALF = 1.0  # periods compared on each side of it, which hold its side lobes
_REACH = 6  # neighbours each way: more average the noise down, fewer follow a changing waveform
_PASSES = 3  # each sharpens the pilots for the next
_CREST, _MOST_LAG = 0.25, STEPS / 6  # periods and points that a pass may move, too few to reach another lobe


def main_peaks(record: Record, track: Track) -> Array:
    """The same lobe on every trace: the highest of the gather's stack, timed by correlation with the neighbours."""
    pieces = balanced(record.windows(track.times, _FIRST, _LAST)) * track.polarity[:, np.newaxis]
    times, polarity = track.times.copy(), track.polarity.copy()
    for chain in np.unique(track.chain):
        rows = track.chain == chain
        stack = (track.likeness[rows] >= ALIKE) @ pieces[rows]
        lobe = np.argmax(np.abs(stack))
        times[rows] += record.period * (_FIRST + lobe / STEPS)
        polarity[rows] *= -1 if stack[lobe] < 0 else 1
    track = track._replace(polarity=polarity, chain=np.zeros_like(track.chain))

    axis = window_axis(-_HALF, _HALF)
    taper = np.cos(np.pi / 2 * axis / _HALF) ** 2
    for _ in range(_PASSES):
        pieces = balanced(record.windows(times, -_HALF, _HALF))
        pilots = track.pilots(pieces, _REACH)
        crest = np.argmax(np.where(np.abs(axis) <= _CREST, pilots * polarity[:, np.newaxis], -np.inf), axis=1)
        lag = lags(pieces * taper, pilots * taper, _MOST_LAG)[0]
        times += (lag + refine_peaks(pilots, crest) - len(axis) // 2) * record.period / STEPS
    return times
