"""First arrivals through several layers and gradients under hills, as shortest paths in a graph.

The nodes lie on the boundaries, and a gradient is cut into thin sheets. No ray is assumed to be critical, and nothing
here is shared with the methods that interpret such times.
"""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array

_COLUMNS, _SHEETS = 700, 36
_FLATTEST = 6  # a ray's run over the thickness of the layer that it crosses
_MOST_REACH, _CHORDS = (
    240,
    (1, 2, 4, 8, 16, 32, 64, 128),
)  # columns that an edge spans, across a layer and under its top


class Strata(NamedTuple):
    """`tops` are (layers, positions) heights, the first being the surface, and `velocities` go with them."""

    x: Array
    tops: Array
    velocities: Array

    def with_gradient(self, gradient: float, floor: float) -> "Strata":
        """The top layer's velocity rises by this much a metre. With no other layer, it does so down to `floor`."""
        thickness = self.tops[0] - self.tops[1] if len(self.tops) > 1 else np.full(len(self.x), floor)
        depths = np.outer(np.linspace(0, 1, _SHEETS) ** 1.5, thickness)
        sheets = self.velocities[0] + gradient * depths
        tops = np.vstack([self.tops[0], self.tops[0] - (depths[1:] + depths[:-1]) / 2, self.tops[1:]])
        return Strata(self.x, tops, np.vstack([sheets, self.velocities[1:]]))


def columns_for(stations: Array, margin: float) -> Array:
    even = np.linspace(stations.min() - margin, stations.max() + margin, _COLUMNS)
    return np.unique(np.append(even, stations).round(6))


def first_arrivals(strata: Strata, shots: Array, geophones: Array) -> Array:
    """The (shots, geophones) times. Both must be among the positions of `strata`."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    x, tops, count = strata.x, strata.tops, len(strata.x)
    along = np.pad(np.cumsum(np.diff(x) / strata.velocities[:, :-1], axis=1), ((0, 0), (1, 0)))
    edges = []

    def join(layer: int, lower: int, one: Array, other: Array) -> None:
        run = x[other] - x[one]
        slowness = np.where(
            run, (along[layer, other] - along[layer, one]) / (run + (run == 0)), 1 / strata.velocities[layer, one]
        )
        edges.append(
            [
                layer * count + one,
                lower * count + other,
                slowness * np.hypot(run, tops[lower, other] - tops[layer, one]),
            ]
        )

    for layer, top in enumerate(tops):
        floor = tops[layer + 1] if layer + 1 < len(tops) else np.full(count, -np.inf)
        for span in _CHORDS:
            one = np.arange(count - span)
            passed = one[:, np.newaxis] + np.arange(span + 1)
            share = (x[passed] - x[passed[:, :1]]) / (x[one + span] - x[one])[:, np.newaxis]
            chord = top[passed[:, :1]] * (1 - share) + top[passed[:, -1:]] * share
            one = one[((chord <= top[passed] + 1e-9) & (chord >= floor[passed] - 1e-9)).all(axis=1)]
            join(layer, layer, one, one + span)
        if layer + 1 < len(tops):
            reach = int(np.clip(_FLATTEST * (top - floor).max() * count / np.ptp(x), 2, _MOST_REACH))
            one, other = np.broadcast_arrays(
                column := np.arange(count)[:, np.newaxis], column + np.arange(-reach, reach + 1)
            )
            inside = (other >= 0) & (other < count)
            join(layer, layer + 1, one[inside], other[inside])
    first, second, costs = np.concatenate(edges, axis=1)
    graph = csr_array((costs, (first.astype(np.int32), second.astype(np.int32))), shape=(tops.size, tops.size))
    sources, receivers = (np.searchsorted(x, places.round(6)) for places in (shots, geophones))
    return np.asarray(dijkstra(graph, directed=False, indices=sources)[:, receivers])
