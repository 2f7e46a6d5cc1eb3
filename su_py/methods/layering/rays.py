"""Head waves through layers whose boundaries and velocities change along the line.

A head wave's time is a term at its left end plus one at its right: the least time from that point down to the
refractor, less or plus the time along the refractor from the line's start. Those terms come from Fermat's principle,
layer by layer, so each ray meets a boundary where the GRM puts it, to one side of its geophone.
"""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp.interpolation import between
from su_py.methods.traveltimes import Traveltimes

_TANGENTS = np.tan(np.radians(np.linspace(-72, 72, 73)))
_SMOOTHING = 2.5  # depths: a head wave cuts under relief that is shorter than this


class Ground(NamedTuple):
    """`tops` holds the height of each layer's top at the `nodes`, and `slowness` that of each cell between them."""

    nodes: Array
    tops: Array
    slowness: Array

    def cell(self, x: Array) -> Array:
        return np.asarray(np.clip(np.searchsorted(self.nodes, x) - 1, 0, len(self.nodes) - 2))

    def top_at(self, layer: int, x: Array) -> Array:
        return np.asarray(np.interp(x, self.nodes, self.tops[layer]))

    def reach(self, layer: int) -> float:
        """The layer's usual depth, or the nodes' spacing if that is more."""
        return float(max(np.median(self.tops[0] - self.tops[layer]), np.median(np.diff(self.nodes))))

    def trend(self, layer: int, heights: Array) -> tuple[Array, Array]:
        """The heights and slopes of the local lines through these heights, on the scale of that layer's rays."""
        apart = self.nodes - self.nodes[:, np.newaxis]
        lengths = np.gradient(self.nodes)
        weights = lengths / (1 + (apart / np.maximum(_SMOOTHING * self.reach(layer), lengths)[:, np.newaxis]) ** 2) ** 4
        weights /= weights.sum(axis=1, keepdims=True)
        centres = (weights * apart).sum(axis=1)
        apart -= centres[:, np.newaxis]
        slopes = (weights * apart) @ heights / (weights * apart**2).sum(axis=1)
        return weights @ heights - slopes * centres, slopes


class Legs(NamedTuple):
    """From each point down to one refractor, for waves on one side of it. `x` and `z` are (boundaries, points).

    `side` is -1 for the left end of a ray, and `lean` is what a metre of the refractor's height adds along it.
    """

    side: int
    x: Array
    z: Array
    lean: Array
    terms: Array


class Rays:
    """The first arrival of every pick, and the `layers` (from 0) that bring them."""

    def __init__(self, ground: Ground, picks: Traveltimes) -> None:
        self.ground, self._picks = ground, picks
        is_ahead = picks.gx > picks.sx
        self.ends = np.where(is_ahead, [picks.source, picks.receiver], [picks.receiver, picks.source])
        self._cell_times, self.legs = [], []
        for layer, top in enumerate(ground.tops):
            trend, slopes = ground.trend(layer, top)
            self._cell_times.append(np.hypot(np.diff(ground.nodes), np.diff(trend)) * ground.slowness[layer])
            lean = slopes / np.hypot(1, slopes) * ground.slowness[layer, ground.cell(ground.nodes)]
            along = np.append(0, np.cumsum(self._cell_times[-1])) + lean * (top - trend)
            self.legs.append([self._legs(layer, side, along, lean) for side in (-1, 1)])
        times = np.array([left.terms[self.ends[0]] + right.terms[self.ends[1]] for left, right in self.legs])
        times[0] = self._direct()
        self.layers, self.times = times.argmin(axis=0), times.min(axis=0)

    def _direct(self) -> Array:
        picks, ground = self._picks, self.ground
        level = np.interp(picks.x, ground.nodes, np.append(0, np.cumsum(np.diff(ground.nodes) * ground.slowness[0])))
        return np.asarray(picks.distances * (level[picks.receiver] - level[picks.source]) / (picks.gx - picks.sx))

    def _legs(self, refractor: int, side: int, along: Array, lean: Array) -> Legs:
        ground, picks = self.ground, self._picks
        below, steps = side * along, {}
        for layer in range(refractor - 1, 0, -1):
            steps[layer], below = self._best_steps(layer, ground.nodes, ground.tops[layer], below)
        x, z, time = [picks.x], [picks.z], np.zeros(len(picks.x))
        for layer in range(refractor):
            if layer:
                nearest = np.rint(np.interp(x[-1], ground.nodes, np.arange(len(ground.nodes)))).astype(int)
                x.append(x[-1] + steps[layer][nearest])
            else:
                x.append(picks.x + self._best_steps(0, picks.x, picks.z, below)[0])
            x[-1] = x[-1].clip(*ground.nodes[[0, -1]])
            z.append(ground.top_at(layer + 1, x[-1]))
            time += np.hypot(x[-1] - x[-2], z[-1] - z[-2]) * ground.slowness[layer, ground.cell((x[-1] + x[-2]) / 2)]
        terms = time + side * np.interp(x[-1], ground.nodes, along)
        return Legs(side, np.array(x), np.array(z), side * np.interp(x[-1], ground.nodes, lean), terms)

    def _best_steps(self, layer: int, x: Array, z: Array, below: Array) -> tuple[Array, Array]:
        """From points in a layer, the step along the line to its floor that gives the least term, and that term."""
        ground = self.ground
        steps = np.outer(np.abs(z - ground.top_at(layer + 1, x)), _TANGENTS)
        ends = (x[:, np.newaxis] + steps).clip(*ground.nodes[[0, -1]])
        lengths = np.hypot(steps, z[:, np.newaxis] - ground.top_at(layer + 1, ends))
        terms = lengths * ground.slowness[layer, ground.cell(x), np.newaxis] + np.interp(ends, ground.nodes, below)
        best = np.arange(len(x)), terms.argmin(axis=1)
        return steps[best], terms[best]

    def derivatives(self, patterns: list[Array]) -> Array:
        """Of the (layers, sides, points) terms: by the heights of each top but the surface, and then by each layer's
        (cells, patterns) changes in the logarithm of its slowness. A least time does not feel its path's own change.
        """
        ground, count, points = self.ground, len(self.ground.nodes), np.arange(len(self._picks.x))
        firsts = (len(ground.tops) - 1) * count + np.cumsum([0, *(each.shape[1] for each in patterns)])
        found = np.zeros((len(ground.tops), 2, len(points), firsts[-1]))
        for refractor, both in enumerate(self.legs):
            along = np.cumsum(self._cell_times[refractor][:, np.newaxis] * patterns[refractor], axis=0)
            along = np.vstack([0 * along[:1], along])
            for block, legs in zip(found[refractor], both, strict=True):
                knots, shares = between(ground.nodes, legs.x[-1])
                own = legs.side * np.einsum("ij,ijk->ik", shares, along[knots])
                block[:, firsts[refractor] : firsts[refractor + 1]] = own
                pulls = np.zeros(legs.z.shape)
                pulls[-1] = legs.lean
                for layer, (run, rise) in enumerate(zip(np.diff(legs.x, axis=0), np.diff(legs.z, axis=0), strict=True)):
                    cell, length = ground.cell(legs.x[layer] + run / 2), np.hypot(run, rise) + 1e-12
                    slowness = ground.slowness[layer, cell]
                    block[:, firsts[layer] : firsts[layer + 1]] = (length * slowness)[:, np.newaxis] * patterns[layer][
                        cell
                    ]
                    pulls[layer : layer + 2] += [-slowness * rise / length, slowness * rise / length]
                for top in range(1, refractor + 1):
                    knots, shares = between(ground.nodes, legs.x[top])
                    block[points[:, np.newaxis], (top - 1) * count + knots] = pulls[top, :, np.newaxis] * shares
        return found

    def of_picks(self, terms: Array, rows: slice) -> Array:
        """The sum of each of these picks' two terms."""
        layers = self.layers[rows]
        return np.asarray(terms[layers, 0, self.ends[0, rows]] + terms[layers, 1, self.ends[1, rows]])

    def paths(self, refractor: int) -> list[tuple[Array, Array]]:
        """The x and z of the legs of this refractor's first arrivals, for each side."""
        used = (np.unique(end[self.layers == refractor]) for end in self.ends)
        return [(legs.x[:, rows], legs.z[:, rows]) for legs, rows in zip(self.legs[refractor], used, strict=True)]
