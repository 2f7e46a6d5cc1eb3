"""Ground whose velocity rises smoothly with depth, as the rival of any layers.

The apparent velocity at a distance x is v (1 + (x / a)²)^(n/2). With n = 1 that is exact for a velocity of
v + 2 v z / a, and a smaller n gives the power laws of soils. Each station adds a delay, as far as its rays are steep.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp.interpolation import shares_of
from su_py.methods.layering.fitting import Derivatives, Fit
from su_py.methods.layering.layers import nodes_under, roughness
from su_py.methods.traveltimes import Traveltimes

_STEPS, _NUDGE, _TURNS = 400, 1e-4, 25
_LONGEST_STEP = 0.7
_MOST_POWER = 1.5
_DEPTH = 0.08  # of the longest offset: about where the changes along the line lie


class Gradient(NamedTuple):
    """`logs` are those of v, a and n. `depths` are each node's delay as metres at the velocity `scale`."""

    nodes: Array
    logs: Array
    depths: Array
    scale: float
    reach: float

    def _curve(self, logs: Array, distances: Array) -> tuple[Array, Array]:
        """The time at each distance, and the cosine of the ray's angle at the surface."""
        velocity, bend, power = np.exp(logs)
        x = distances.max() * np.linspace(0, 1, _STEPS) ** 2
        ratios = (1 + (x / bend) ** 2) ** (-power / 2)
        times = np.append(0, np.cumsum(np.diff(x) * (ratios[1:] + ratios[:-1]) / 2)) / velocity
        return np.interp(distances, x, times), np.sqrt(1 - np.interp(distances, x, ratios) ** 2)

    def profile(self, longest: float) -> tuple[Array, Array]:
        """The depths at which rays up to this long turn, and the velocities there, by Herglotz and Wiechert."""
        velocity, bend, power = np.exp(self.logs)
        x = longest * np.linspace(0, 1, _STEPS) ** 2
        speeds = velocity * (1 + (x / bend) ** 2) ** (power / 2)
        return np.arccosh(np.maximum(speeds[:, np.newaxis] / speeds, 1)) @ np.gradient(x) / np.pi, speeds

    def predict(self, picks: Traveltimes) -> tuple[Array, Callable[[], Derivatives]]:
        distances, by_node = picks.distances, shares_of(self.nodes, picks.x) / self.scale
        delays = by_node @ self.depths - (picks.ground - picks.z) / self.scale

        def times(logs: Array) -> Array:
            smooth, steepness = self._curve(logs, distances)
            return np.asarray(smooth + steepness * (delays[picks.source] + delays[picks.receiver]))

        def derive() -> Derivatives:
            by_logs = np.transpose([times(self.logs + nudge) - own for nudge in _NUDGE * np.eye(3)]) / _NUDGE
            steepness = self._curve(self.logs, distances)[1][:, np.newaxis]
            return lambda rows: np.hstack(
                [by_logs[rows], steepness[rows] * (by_node[picks.source[rows]] + by_node[picks.receiver[rows]])]
            )

        own = times(self.logs)
        return own, derive

    def prior(self) -> tuple[Array, Callable[[Any], Array]]:
        inverse = np.eye(3 + len(self.nodes))
        # With no mean, or the delays would stand in for a top layer.
        inverse[3:, 3:] = roughness(self.nodes, self.reach) + 1e6 / (self.reach * len(self.nodes)) ** 2
        return inverse, lambda other: np.append(other.logs - self.logs, other.depths)

    def moved(self, step: Array) -> "Gradient":
        logs = self.logs + step[:3] / max(np.abs(step[:3]).max() / _LONGEST_STEP, 1)
        return self._replace(
            logs=np.minimum(logs, [np.inf, np.inf, np.log(_MOST_POWER)]), depths=self.depths + step[3:]
        )


def fit_gradient(picks: Traveltimes) -> Fit[Gradient]:
    speeds, nodes, longest = picks.distances / picks.times, nodes_under(picks), picks.distances.max()
    slow = float(np.percentile(speeds, 3))
    reach = max(_DEPTH * longest, picks.spacing)
    start = Gradient(nodes, np.log([slow, longest / 8, 0.8]), 0 * nodes, float(np.median(speeds)) / 1.5, reach)
    return Fit(start, picks).refined(_TURNS)
