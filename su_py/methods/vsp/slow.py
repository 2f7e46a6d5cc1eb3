"""Find tube and shear waves in what the P fields leave, and follow each from level to level."""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp import fourier
from su_py.dsp.lags import refine_peaks
from su_py.dsp.running import triangle_sum
from su_py.dsp.shift import shift
from su_py.methods.refraction.lines import robust_line
from su_py.methods.vsp.fields import Levels, Well

_SLOWER = (0.7, 6.0)  # slownesses over the P wave's; tube waves may outrun it in soil
_APART = 1.5  # periods by which a wave must leave both P fields across a window, to be told from them
_HIGHEST = 2.5  # frequencies, over the direct wave's, that are scanned
_CHANCE, _LEAST_SEMBLANCE = 5.0, 0.15  # the first over the number of levels is what noise may reach
_ALIKE, _FADED, _MISSES = 0.55, 0.2, 3  # what a followed wave must keep of its shape and size, and how often it may not
_SEARCH, _STRAIGHT = 0.3, 0.04  # periods round a predicted time, and off a line
_RUN, _LIKE_P = 6, 0.15  # steps, and the share of a P wave's moveout within which they follow one
_CHECKED, _RULING = 8, 0.35  # windows; and the share of one's upgoing field that a slow wave may have


class Seed(NamedTuple):
    """A wave on these levels, at this time of the middle one (samples from the shot), with so many samples a metre."""

    energy: float
    rows: slice
    time: float
    slowness: float


class Wave(NamedTuple):
    """Its time on every level in samples from the shot, carried on beyond the levels on which it is `seen`."""

    times: Array
    seen: slice
    slowness: float

    def joined(self, other: "Wave", period: float) -> "Wave | None":
        """Both as one, if the other is a further piece of this wave."""
        ends = max(self.seen.start, other.seen.start), min(self.seen.stop, other.seen.stop) - 1
        apart = (other.times - self.times)[min(ends) : max(ends) + 1]
        if ends[0] - ends[1] > 2 * _MISSES or self.slowness * other.slowness < 0 or np.abs(apart).max() > period:
            return None
        seen, rows = (
            slice(min(self.seen.start, other.seen.start), max(self.seen.stop, other.seen.stop)),
            np.arange(len(self.times)),
        )
        is_new = (rows < self.seen.start) & (seen.start < self.seen.start) | (rows >= self.seen.stop) & (
            seen.stop > self.seen.stop
        )
        return Wave(np.where(is_new, other.times - np.median(apart), self.times), seen, self.slowness)


def width_for(well: Well) -> int:
    return min(well.usual_window + 2, len(well.times))


def strongest(well: Well, levels: Levels, left: Array, near: float = 0.0, most: int = 0) -> Seed | None:
    """By slant stacks in windows of levels, `most` at most; with `near`, of about that slowness."""
    width = width_for(well)
    count = math.ceil(2 * (len(left) - width) / width) + 1
    firsts = np.unique(np.linspace(0, len(left) - width, min(count, most or count)).astype(int))
    seeds = (_scan(well, levels, left, slice(first, first + width), near) for first in firsts.tolist())
    return max(filter(None, seeds), key=lambda seed: seed.energy, default=None)


def _scan(well: Well, levels: Levels, left: Array, rows: slice, near: float) -> Seed | None:
    depths, ns, voting = levels.depths[rows], left.shape[1], well.voters[rows]
    z, length = depths - depths[len(depths) // 2], float(np.ptp(depths))
    own = abs(float(np.diff((well.times + well.origins)[rows][[0, -1]])[0])) / (length or math.inf)
    if not own or voting.sum() < max(5, len(voting) / 2):
        return None
    step = max(well.period / (3 * length), _SLOWER[1] * own / 300)
    slow = np.arange(_SLOWER[0] * own, _SLOWER[1] * own, step)
    slow = slow[np.abs(slow - own) * length > _APART * well.period]
    slownesses = near * np.linspace(0.92, 1.08, 9) if near else np.append(-slow, slow)
    if not len(slownesses):
        return None
    nfft = fourier.fast_length(ns + int(np.abs(slownesses).max() * length / 2 + np.ptp(well.origins[rows])) + 1)
    lines = np.arange(min(int(_HIGHEST * nfft / well.period), nfft // 2)) / nfft
    short, delays = fourier.fast_length(2 * len(lines) + 2), well.origins[rows] - well.origins[rows].min()
    traces = divide(left[rows], well.sizes[rows, np.newaxis]) * voting[:, np.newaxis]
    spectra = fourier.forward(traces, nfft)[:, : len(lines)].T * fourier.phasors(-np.outer(lines, delays))
    stacks = np.vstack(
        [
            (fourier.phasors(np.multiply.outer(lines, np.outer(part, z))) @ spectra[..., np.newaxis])[..., 0].T
            for part in np.array_split(slownesses, len(slownesses) * len(z) // 4000 + 1)
        ]
    )
    reach = max(round(well.period * short / nfft), 1)
    power = triangle_sum(fourier.inverse(stacks, short) ** 2, reach)[:, : short * ns // nfft]
    best, at = np.unravel_index(power.argmax(), power.shape)
    time, slowness = float(at * nfft / short + well.origins[rows].min()), float(slownesses[best])
    pieces = _pieces(traces, time + slowness * z - well.origins[rows], well.period)[voting]
    # The median, since a stack would take one loud level for a wave.
    common = float(np.sum(np.median(pieces, axis=0) ** 2))
    if common <= max(_CHANCE / len(pieces), _LEAST_SEMBLANCE) * np.median(np.sum(pieces**2, axis=1)):
        return None
    return Seed(common * float(np.sum(well.sizes[rows].astype(float) ** 2)), rows, time, slowness)


def _pieces(traces: Array, places: Array, period: float, more: int = 0) -> Array:
    half = round(1.25 * period) + more
    firsts = np.rint(places).astype(int) - half - 20
    columns = firsts[:, np.newaxis] + np.arange(2 * half + 41)
    cut = np.take_along_axis(traces, columns.clip(0, traces.shape[1] - 1), axis=1) * (
        (columns >= 0) & (columns < traces.shape[1])
    )
    return shift(cut, firsts + half - places, 2 * half + 1, quick=True)


def ruling_slowness(well: Well, levels: Levels, upgoing: Array, reflections: "Array | None") -> float:
    """That of a slow wave which, on some levels, rivals the reflections; or 0."""
    reflections = well.upgoing(upgoing) if reflections is None else reflections
    some = slice(None, None, 1 + len(upgoing) // 64)
    if np.sum((upgoing[some] - reflections[some]) ** 2, dtype=float) < 0.2 * np.sum(
        reflections[some] ** 2, dtype=float
    ):
        return 0.0
    seed = strongest(well, levels, upgoing, most=_CHECKED)
    return seed.slowness if seed and seed.energy > _RULING * np.sum(upgoing[seed.rows] ** 2, dtype=float) else 0.0


def follow(well: Well, levels: Levels, left: Array, seed: Seed) -> Wave:
    """Out from the seed, by steps in which the wave moves a quarter of a period or a level."""
    depths, direct, period = levels.depths, well.times + well.origins, well.period
    traces, middle = divide(left, well.sizes[:, np.newaxis]), (seed.rows.start + seed.rows.stop) // 2
    times = seed.time + seed.slowness * (depths - depths[middle])
    pilot = np.median(_pieces(traces[seed.rows], (times - well.origins)[seed.rows], period), axis=0)
    block = max(round(period / 4 / abs(seed.slowness * np.ptp(depths) / len(depths))), 1)
    known, reach = {middle: seed.time}, max(round(_SEARCH * period), 2)
    for way in (1, -1):
        path, misses, own = [middle], 0, pilot
        for row in range(middle + way * block, len(depths) * (way > 0) - (way < 0), way * block):
            back, last, rows = (
                path[max(len(path) - 4, 0)],
                path[-1],
                np.arange(max(row - block // 2, 0), min(row + (block + 1) // 2, len(depths))),
            )
            if len(path) < 3:
                guesses = [known[last] + seed.slowness * (depths[rows] - depths[last])]
            else:
                # A tube wave goes straight on, and a shear wave bends as the P wave does.
                guesses = [
                    known[last] + (known[last] - known[back]) * divide(axis[rows] - axis[last], axis[last] - axis[back])
                    for axis in (depths, direct)
                ]
            stacks = [
                _pieces(traces[rows], guess - well.origins[rows], period, reach).mean(axis=0) for guess in guesses
            ]
            windows = np.lib.stride_tricks.sliding_window_view(np.array(stacks), len(own), axis=1)
            sizes = np.linalg.norm(windows, axis=2)
            likeness = divide(windows @ own, sizes * np.linalg.norm(own))
            which, lag = np.unravel_index(
                (likeness - 0.1 * np.linspace(-1, 1, 2 * reach + 1) ** 2).argmax(), likeness.shape
            )
            if likeness[which, lag] > _ALIKE and sizes[which, lag] * likeness[which, lag] > _FADED * np.linalg.norm(
                own
            ):
                known[row] = float(
                    np.interp(row, rows, guesses[which]) + refine_peaks(likeness[[which]], np.array([lag]))[0] - reach
                )
                path, misses, own = [*path, row], 0, 0.85 * own + 0.15 * windows[which, lag]
                as_p = abs(direct[row] - direct[back])
                if len(path) > _RUN and abs(abs(known[row] - known[back]) - as_p) < _LIKE_P * as_p:
                    for stray in path[-_RUN:]:  # it has ended, and the path has slid onto a P wave that it met
                        del known[stray]
                    break
            elif (misses := misses + 1) > _MISSES * (1 + (block > 1)):
                break
    rows = np.array(sorted(known))
    if len(rows) > 3:
        found = np.array([known[row] for row in rows.tolist()])
        slowness, intercept = robust_line(depths[rows], found)
        off = found - intercept - slowness * depths[rows]
        times = intercept + slowness * depths
        if np.percentile(np.abs(off), 80) > _STRAIGHT * period * math.sqrt(block):
            times += np.interp(np.arange(len(depths)), rows, off)
        return Wave(times, slice(int(rows[0]), int(rows[-1]) + 1), float(slowness))
    return Wave(times, seed.rows, seed.slowness)
