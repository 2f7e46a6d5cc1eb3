"""Follow one phase of the arrival from trace to trace, by its waveform."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from su_py.arrays import Array
from su_py.dsp.lags import refine_peaks
from su_py.methods.picking.energy import CERTAIN, CHANCE
from su_py.methods.picking.record import STEPS, Record, balanced, window_axis

ALIKE = 0.6
_REACH = 1.25  # periods each way from a seed
_MEMORY = 0.7  # the share of the pilot that outlives each trace
_REVERSAL = 0.2  # how much better a trace must match upside down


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
        # A search of noise finds a few likely rises in a row, but not many.
        count = min(len(rises), 8)
        if np.convolve(rises, np.ones(count) / count, "valid").max() < 0.75 * CERTAIN:
            return np.asarray(rises >= CERTAIN)
        rows, weights = self.neighbours(4)
        company = (weights * rises[rows]).sum(axis=1) / np.maximum(weights.sum(axis=1), 2)
        return np.asarray(
            (rises >= CERTAIN) | ((self.likeness >= ALIKE) & (company >= 1.6 * CHANCE) & (rises >= CHANCE))
        )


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
    quality = np.minimum(rises, 1.5 * CERTAIN)
    origin = int(np.argmax(np.convolve(quality, np.hanning(11))[5:-5] * quality))
    track = Track(seeds.copy(), np.ones(len(seeds)), np.ones(len(seeds)), np.zeros(len(seeds), int))

    for step in (1, -1):
        pilot = balanced(pieces[origin, len(moves) // 2 :][: len(taper)]) * taper
        followed, chain = [origin], 0
        for row in range(origin + step, len(seeds) if step > 0 else -1, step):
            trials = balanced(sliding_window_view(pieces[row], len(taper))) * taper
            match = trials @ pilot / (np.sqrt(np.einsum("ij,ij->i", trials, trials) * (pilot @ pilot)) + 1e-30)
            recent = followed[-4:]
            guesses = [seeds[row] + _middle(track.times[recent] - seeds[recent])]
            if len(recent) > 1 and (run := positions[recent[-1]] - positions[recent[0]]):
                slope = (track.times[recent[-1]] - track.times[recent[0]]) / run
                guesses.append(track.times[recent[-1]] + slope * (positions[row] - positions[recent[-1]]))
            astray = np.abs(seeds[row] + moves - np.array(guesses)[:, np.newaxis]) / record.period
            cost = 0.7 * astray.min(axis=0) ** 2 + 0.4 * astray[-1].clip(max=0.6)
            best = np.argmax(np.maximum(match, -match - _REVERSAL) - cost, keepdims=True)
            sign = 1.0 if match[best[0]] >= 0 else -1.0
            likeness = sign * match[best[0]]
            if likeness < ALIKE + 0.1 and rises[row] >= CERTAIN:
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
