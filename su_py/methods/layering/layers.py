"""Layers as a model to fit: their unknowns, what ground is like, and where a fit may start."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp.interpolation import shares_of
from su_py.methods.layering.fitting import Derivatives
from su_py.methods.layering.rays import Ground, Rays
from su_py.methods.traveltimes import Traveltimes

LEAST_CONTRAST = 1.15  # in velocity from layer to layer; under it, a crossover cannot be seen
_MOST_NODES, _WIDENING = 160, 1.4  # under the geophones; and the growth of the steps beyond them
_RELIEF, _BENDING = 0.2, 0.3  # a boundary's usual rise over a run of its depth, and its change of slope there
_DRIFT = 0.1  # by which the top layer's velocity usually leaves its mean
_THINNEST = 0.02  # of a layer's usual thickness
_LONGEST_STEP = 0.4  # in the logarithm of a slowness
_BINS = 24
_FIXED = 1e8  # the weight of what may not change


def nodes_under(picks: Traveltimes) -> Array:
    """At the geophones' spacing, and ever further apart out to the shots beyond them."""
    first, last = picks.stations[[0, -1]]
    inside = np.linspace(first, last, int(np.clip(round((last - first) / picks.spacing) + 1, 2, _MOST_NODES)))
    beyond = np.cumsum((inside[1] - inside[0]) * _WIDENING ** np.arange(80))
    margin = picks.distances.max() / 10
    before, after = (
        beyond[: np.searchsorted(beyond, far + margin) + 1] for far in (first - picks.x[0], picks.x[-1] - last)
    )
    return np.concatenate([first - before[::-1], inside, last + after])


def roughness(nodes: Array, scale: float) -> Array:
    """The inverse covariance of a boundary's heights, at a depth of `scale`."""
    steps = np.diff(nodes)[:, np.newaxis]
    slopes = np.diff(np.eye(len(nodes)), axis=0) / steps
    rises = slopes * np.sqrt(steps / scale) / _RELIEF
    bends = np.diff(slopes, axis=0) / (_BENDING * np.sqrt((steps[1:] + steps[:-1]) / 2 / scale))
    return np.asarray(rises.T @ rises + bends.T @ bends + np.eye(len(nodes)) / (100 * scale) ** 2)


def ramps(nodes: Array, count: int) -> Array:
    """Each cell's share in that many knots, spread evenly over the geophones, where the cells are narrowest."""
    middles, widths = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
    first, last = middles[widths < 1.5 * widths.min()][[0, -1]]
    return shares_of(np.linspace(first, last, count), middles)


class Layers(NamedTuple):
    """A refractor's velocity is constant between its `faults`, which are nodes. `given` velocities are 0 if free.

    The top layer's runs evenly between so many `knots`.
    `first` is the ground that the fit began with, which sets the scale of what is expected. `is_flat` holds each
    layer to one thickness.
    """

    ground: Ground
    faults: list[list[int]]
    given: Sequence[float]
    is_flat: bool
    first: Ground
    knots: int = 1

    @property
    def nlayer(self) -> int:
        return len(self.faults)

    def patterns(self) -> list[Array]:
        """For each layer, each cell's share in each of its velocities."""
        cells = np.arange(len(self.ground.nodes) - 1)
        stretches = [np.eye(len(own) + 1)[np.searchsorted(own, cells, side="right")] for own in self.faults]
        return stretches if self.knots == 1 else [ramps(self.ground.nodes, self.knots), *stretches[1:]]

    def predict(self, picks: Traveltimes) -> tuple[Array, Callable[[], Derivatives]]:
        rays = Rays(self.ground, picks)
        return rays.times, lambda: derivatives_of(rays, self.patterns())

    def _logs(self, ground: Ground) -> Array:
        pairs = zip(self.patterns(), np.log(ground.slowness), strict=True)
        return np.concatenate([np.linalg.solve(pattern.T @ pattern, pattern.T @ logs) for pattern, logs in pairs])

    def prior(self) -> tuple[Array, Callable[[Any], Array]]:
        first, size = self.first, len(self.first.nodes)
        fixed = np.repeat(np.array(self.given[: self.nlayer]) > 0, [each.shape[1] for each in self.patterns()])
        inverse = np.diag(np.append(np.zeros((self.nlayer - 1) * size), np.where(fixed, _FIXED, 4.0)))
        top, expected = slice((self.nlayer - 1) * size, (self.nlayer - 1) * size + self.knots), []
        inverse[top, top] += (np.eye(self.knots) - 1 / self.knots) / _DRIFT**2
        for layer in range(1, self.nlayer):
            block, reach = slice((layer - 1) * size, layer * size), first.reach(layer)
            inverse[block, block] = roughness(first.nodes, reach)
            if self.is_flat:
                inverse[block, block] += _FIXED / reach**2 * (np.eye(size) - 1 / size)
            expected.append((first.tops[0] if self.is_flat else first.trend(layer, first.tops[0])[0]) - reach)
        centre = np.append(expected, self._logs(first))
        centre[top] = centre[top].mean()
        return inverse, lambda other: np.append(other.ground.tops[1:], self._logs(other.ground)) - centre

    def moved(self, step: Array) -> "Layers":
        ground, patterns = self.ground, self.patterns()
        heights, *logs = np.split(
            step, ground.tops[1:].size + np.cumsum([0, *(each.shape[1] for each in patterns)])[:-1]
        )
        changes = [each @ log.clip(-_LONGEST_STEP, _LONGEST_STEP) for each, log in zip(patterns, logs, strict=True)]
        is_free = np.array(self.given[: self.nlayer])[:, np.newaxis] == 0
        tops = ground.tops + np.append(0 * ground.nodes, heights).reshape(ground.tops.shape)
        for layer, thickness in enumerate(np.median(-np.diff(self.first.tops, axis=0), axis=1)):
            tops[layer + 1] = np.minimum(tops[layer + 1], tops[layer] - _THINNEST * thickness)
        return self._replace(ground=Ground(ground.nodes, tops, ground.slowness * np.exp(changes * is_free)))

    def afresh(self) -> "Layers":
        return self._replace(first=self.ground)

    def with_faults(self, layer: int, nodes: Sequence[int]) -> "Layers":
        """Each stretch has the mean slowness that its cells had."""
        new = self._replace(faults=[sorted(nodes) if each == layer else own for each, own in enumerate(self.faults)])
        slowness, pattern = self.ground.slowness.copy(), new.patterns()[layer]
        slowness[layer] = pattern @ (slowness[layer] @ pattern / pattern.sum(axis=0))
        return new._replace(ground=self.ground._replace(slowness=slowness)).afresh()

    def lines(self) -> tuple[Array, Array]:
        """Each layer's usual slowness, and its intercept time at each node, as if the layers there were level."""
        slowness = np.median(self.ground.slowness, axis=1)
        return slowness, delay_rates(slowness) @ -np.diff(self.ground.tops, axis=0)


def derivatives_of(rays: Rays, patterns: list[Array]) -> Derivatives:
    terms = rays.derivatives(patterns)
    return lambda rows: rays.of_picks(terms, rows)


def delay_rates(slowness: Array) -> Array:
    """The intercept time of each layer's head wave, for a metre of each layer above: 2 √(1/vₖ² - 1/V²)."""
    return np.asarray(np.tril(2 * np.sqrt(np.abs(slowness[:-1] ** 2 - slowness[:, np.newaxis] ** 2)), -1))


def stripped(picks: Traveltimes, slowness: Array, intercepts: Array, given: Sequence[float], is_flat: bool) -> Layers:
    """The layers that give these lines, from the top down."""
    nodes, slowness = nodes_under(picks), slowness.copy()
    for layer in range(len(slowness)):
        slowness[layer] = 1 / given[layer] if given[layer] else slowness[layer]
        if layer and not given[layer]:
            slowness[layer] = np.clip(slowness[layer], slowness[layer - 1] / 20, slowness[layer - 1] / LEAST_CONTRAST)
    rates, thickness = delay_rates(slowness), np.zeros((len(slowness), len(nodes)))
    for layer in range(1, len(slowness)):
        rest = intercepts[layer] - rates[layer] @ thickness[1:]
        thickness[layer] = np.maximum(rest / max(rates[layer, layer - 1], 1e-9), picks.spacing / 10)
    ground = Ground(
        nodes, picks.surface_at(nodes) - np.cumsum(thickness, axis=0), np.outer(slowness, np.ones(len(nodes) - 1))
    )
    return Layers(ground, [[] for _ in slowness], given, is_flat, ground)


def mean_lines(picks: Traveltimes, count: int) -> tuple[Array, Array] | None:
    """The slownesses and intercepts of that many lines through the times of all shots against distance."""
    order = np.argsort(picks.distances)
    edges = np.unique((len(order) * np.linspace(0, 1, _BINS + 1) ** 2).astype(int))
    x, t = np.array(
        [np.median([picks.distances[rows], picks.times[rows]], axis=1) for rows in np.split(order, edges[1:-1])]
    ).T
    lines = {(0, end): (x[:end] @ t[:end] / (x[:end] @ x[:end]), 0.0) for end in range(1, len(x) + 1)}
    for first, end in itertools.combinations(range(1, len(x) + 1), 2):
        if np.ptp(x[first:end]) > picks.spacing / 2:
            apart = x[first:end] - x[first:end].mean()
            slope = apart @ t[first:end] / (apart @ apart)
            lines[first, end] = slope, t[first:end].mean() - slope * x[first:end].mean()
    costs = {run: np.sum((t - slope * x - at)[slice(*run)] ** 2) for run, (slope, at) in lines.items() if slope > 0}
    splits = (
        list(itertools.pairwise((0, *cuts, len(x)))) for cuts in itertools.combinations(range(1, len(x)), count - 1)
    )
    cost, best = min(((sum(costs.get(run, np.inf) for run in runs), runs) for runs in splits), default=(np.inf, []))
    return None if np.isinf(cost) else tuple(np.transpose([lines[run] for run in best]))  # type: ignore[return-value]


def lines_with_one_more(layers: Layers, picks: Traveltimes) -> Iterator[tuple[Array, Array]]:
    """A new line cuts each corner of the traveltime curve in turn, and then its far end and its start."""
    slowness, intercepts = layers.lines()
    for upper in range(layers.nlayer - 1):
        new = np.sqrt(slowness[upper] * slowness[upper + 1])
        corner = np.diff(intercepts, axis=0)[upper] / max(slowness[upper] - slowness[upper + 1], 1e-9)
        own = intercepts[upper] + 0.7 * corner * (slowness[upper] - new)
        yield np.insert(slowness, upper + 1, new), np.insert(intercepts, upper + 1, own, axis=0)
    far = np.percentile(picks.distances, 75)
    yield np.append(slowness, slowness[-1] / 1.5), np.vstack([intercepts, intercepts[-1] + far * slowness[-1] / 3])
    near = max(np.percentile(picks.distances, 2), picks.spacing)
    own = np.full(intercepts.shape[1], 0.7 * near * slowness[0])
    yield (
        np.append(1.5 * slowness[0], slowness * np.append(0.8, np.ones(layers.nlayer - 1))),
        np.vstack([0 * own, own, intercepts[1:]]),
    )
