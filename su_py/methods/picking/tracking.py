"""Follow one phase of the arrival from trace to trace, by its waveform."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array
from su_py.dsp.lags import refine_peaks
from su_py.methods.picking.energy import CERTAIN, CHANCE
from su_py.methods.picking.record import STEPS, Record, balanced, window_axis

ALIKE, _SAME = 0.6, 0.7  # correlations: to join a pilot, and for a certain arrival to stay in its chain
_REACH = 1.25  # periods each way from a seed
_MEMORY = 0.7  # the share of the pilot that outlives each trace
_REVERSAL = 0.2  # how much better a trace must match upside down
_RECENT = 4  # traces that foretell the next: more steady the guess, fewer follow a bend
_ASTRAY, _OFF_TREND, _FAR = 0.7, 0.4, 0.6  # costs against skipping a cycle; the second stops growing at _FAR periods
_AMPLE, _AROUND = 1.5 * CERTAIN, 5  # the start is a trace with such a rise, and the like on this many each way
_RUN, _RUN_RISE = 8, 0.75 * CERTAIN  # a search of noise finds a few likely rises in a row, but not so many
_COMPANY, _COMPANY_RISE = 4, 1.6 * CHANCE  # neighbours each way, and the mean rise at which they vouch for a trace
_LEAST_COMPANY = 2  # in weight, so that a trace cannot vouch for itself


class Track(NamedTuple):
    """The same phase on each trace, the trace's sign, and its correlation with the traces before it.

    Where the waveform changes too fast to follow, a new `chain` starts, which may follow another phase.
    """

    times: Array
    polarity: Array
    likeness: Array
    chain: Array

    def neighbours(self, reach: int) -> tuple[Array, Array]:
        """The rows round each trace, and their weights in its pilot."""
        steps = np.arange(-reach, reach + 1)
        rows = np.arange(len(self.times))[:, np.newaxis] + steps
        inside = np.clip(rows, 0, len(rows) - 1)
        usable = (rows == inside) & (self.chain[inside] == self.chain[:, np.newaxis]) & (self.likeness[inside] >= ALIKE)
        return inside, usable * (1 - np.abs(steps) / (reach + 1))

    def pilots(self, pieces: Array, reach: int) -> Array:
        """For each trace, the weighted sum of the windows round it, with its own sign."""
        rows, weights = self.neighbours(reach)
        weights[:, reach] += 1e-6
        signs = self.polarity[rows] * self.polarity[:, np.newaxis]
        return np.asarray(np.einsum("ij,ijk->ik", weights * signs, pieces[rows]))

    def supported(self, rises: Array) -> Array:
        """True where an arrival stands out alone, or is like those round it, which together stand out."""
        count = min(len(rises), _RUN)
        if np.convolve(rises, np.ones(count) / count, "valid").max() < _RUN_RISE:
            return np.asarray(rises >= CERTAIN)
        rows, weights = self.neighbours(_COMPANY)
        company = (weights * rises[rows]).sum(axis=1) / np.maximum(weights.sum(axis=1), _LEAST_COMPANY)
        vouched = (self.likeness >= ALIKE) & (company >= _COMPANY_RISE) & (rises >= CHANCE)
        return (rises >= CERTAIN) | vouched


class Side(NamedTuple):
    """The traces on one side of the source, by rising distance. Not `outward` where distances are mere counts."""

    rows: Array
    distances: Array
    outward: bool
    rough: Array
    track: Track


def follow(record: Record, positions: Array, seeds: Array, rises: Array, first: float, last: float) -> Track:
    """Work both ways from a good trace, matching windows from `first` to `last` periods after the seeds."""
    taper = np.sqrt(np.hanning(len(window_axis(first, last)) + 2)[1:-1])
    pieces = record.windows(seeds, first - _REACH, last + _REACH)
    moves = window_axis(-_REACH, _REACH) * record.period
    quality = np.minimum(rises, _AMPLE)
    origin = int(np.argmax(np.convolve(quality, np.hanning(2 * _AROUND + 1))[_AROUND:-_AROUND] * quality))
    track = Track(seeds.copy(), np.ones(len(seeds)), np.ones(len(seeds)), np.zeros(len(seeds), int))

    for step in (1, -1):
        pilot = balanced(pieces[origin, len(moves) // 2 :][: len(taper)]) * taper
        followed, chain = [origin], 0
        for row in range(origin + step, len(seeds) if step > 0 else -1, step):
            trials = balanced(sliding_window_view(pieces[row], len(taper))) * taper
            match = trials @ pilot / (np.sqrt(np.einsum("ij,ij->i", trials, trials) * (pilot @ pilot)) + 1e-30)
            recent = followed[-_RECENT:]
            guesses = [seeds[row] + _middle(track.times[recent] - seeds[recent])]
            if len(recent) > 1 and (run := positions[recent[-1]] - positions[recent[0]]):
                slope = (track.times[recent[-1]] - track.times[recent[0]]) / run
                guesses.append(track.times[recent[-1]] + slope * (positions[row] - positions[recent[-1]]))
            astray = np.abs(seeds[row] + moves - np.array(guesses)[:, np.newaxis]) / record.period
            cost = _ASTRAY * astray.min(axis=0) ** 2 + _OFF_TREND * astray[-1].clip(max=_FAR)
            best = np.argmax(np.maximum(match, -match - _REVERSAL) - cost, keepdims=True)
            sign = 1.0 if match[best[0]] >= 0 else -1.0
            likeness = sign * match[best[0]]
            if likeness < _SAME and rises[row] >= CERTAIN:
                chain += step
                pilot, followed = trials[len(moves) // 2], [row]
            else:
                track.times[row] += (refine_peaks(match[np.newaxis], best)[0] / STEPS - _REACH) * record.period
                track.polarity[row], track.likeness[row] = sign, likeness
                if likeness >= ALIKE:
                    pilot = _MEMORY * pilot + (1 - _MEMORY) * sign * trials[best[0]]
                    followed.append(row)
            track.chain[row] = chain
    return track


def _middle(values: Array) -> float:
    ordered = sorted(values.tolist())
    return float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
