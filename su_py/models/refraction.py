"""Shots over an irregular refractor whose velocity changes along the line, timed by least-time paths."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import ParameterError

SHAPES = ("paper", "random")
_REFRACTOR_NODES = 700
_FAULT_NODES = 40
_GRAZING = 1e-9
# A trough, a ridge, a narrow channel and a step, as (share of the spread, share of the relief).
_PAPER_RELIEF = (
    (0.0, 0.0), (0.1, 0.0), (0.2, -0.5), (0.3, 0.9), (0.38, 0.2), (0.46, -1.0), (0.54, -0.6),
    (0.62, 1.0), (0.7, -0.3), (0.78, -0.7), (0.9, 0.0), (1.0, 0.0),
)  # fmt: skip


class Ground(NamedTuple):
    """An overburden of velocity `v1` on a refractor, `depth` below the `surface` at the rising positions `x`.

    Both are straight between those positions and level beyond them. The refractor's velocities `v2` are
    parted by vertical `faults`.
    """

    x: Array
    depth: Array
    surface: Array
    v1: float
    v2: Array
    faults: Array

    @classmethod
    def of(
        cls, x: ArrayLike, depth: ArrayLike, surface: ArrayLike, v1: float, v2: ArrayLike, faults: ArrayLike
    ) -> "Ground":
        x, depth, v2, faults = (np.asarray(values, dtype=np.float64) for values in (x, depth, v2, faults))
        if (np.diff(x) <= 0).any() or (np.diff(faults) <= 0).any():
            raise ParameterError("the positions in x= and in faults= must rise")
        if depth.min() <= 0:
            raise ParameterError("the refractor must stay below the surface; give it more depth or less relief")
        if len(faults) != len(v2) - 1:
            raise ParameterError(f"{len(v2)} velocities in v2= need {len(v2) - 1} positions in faults=")
        if v1 >= v2.min():
            raise ParameterError(f"v1={v1:g} must be below every velocity in v2=, or nothing is refracted")
        return cls(x, depth, np.broadcast_to(surface, x.shape), v1, v2, faults)

    def surface_at(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(x, self.x, self.surface))

    def depth_at(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(x, self.x, self.depth))

    def velocity_at(self, x: ArrayLike) -> Array:
        return np.asarray(self.v2[np.searchsorted(self.faults, x, side="right")])


def relief_shape(shape: str, along: Array, random: "np.random.Generator") -> Array:
    """Relief within -1 and 1, at places `along` the spread from 0 to 1."""
    if shape == "paper":
        return np.asarray(np.interp(along, *np.transpose(_PAPER_RELIEF)))
    cycles, phases = random.uniform(1, 5, 4), random.uniform(0, 2 * np.pi, 4)
    waves = np.sin(2 * np.pi * cycles * along[:, np.newaxis] + phases) @ cycles**-0.5
    return waves / np.abs(waves).max()


def least_times(ground: Ground, shots: Array, geophones: Array) -> tuple[Array, Array]:
    """The (shots, geophones) times through the overburden alone, and by any path that touches the refractor.

    They are shortest paths in a graph of points on the surface, the refractor and the faults, where any two
    points that see each other within one medium are joined. No ray is assumed to be critical.
    """
    stations = np.unique(np.concatenate([shots, geophones]))
    margin = 2 * ground.depth.max()
    ends = stations[0] - margin, stations[-1] + margin
    faults = ground.faults[(ground.faults > ends[0]) & (ground.faults < ends[1])]
    floor_x = np.unique(np.concatenate([np.linspace(*ends, _REFRACTOR_NODES), faults]))
    down = np.tile(np.linspace(0, 1, _FAULT_NODES + 1)[1:], len(faults))
    x = np.concatenate([stations, floor_x, np.repeat(faults, _FAULT_NODES)])
    height = ground.surface_at(x)
    surface, floor = slice(len(stations)), slice(len(stations), len(stations) + len(floor_x))
    height[floor.start :] -= ground.depth_at(x[floor.start :])
    height[floor.stop :] -= down * (height[floor.stop :] - height[floor].min())

    run, rise = x - x[:, np.newaxis], height - height[:, np.newaxis]
    length = np.hypot(run, rise)
    above_floor, below_floor = _sight_lines(run, rise, x, floor)
    below_surface = _sight_lines(run, rise, x, surface)[1]
    node = np.arange(len(x))
    in_overburden = above_floor & below_surface & _both(node < floor.stop)
    same_block = _both(node >= floor.start) & (
        np.searchsorted(faults, np.minimum(x, x[:, np.newaxis]), side="right")
        >= np.searchsorted(faults, np.maximum(x, x[:, np.newaxis]), side="left")
    )
    cost = np.where(in_overburden, length / ground.v1, np.inf)
    through_rock = length / ground.velocity_at((x + x[:, np.newaxis]) / 2)
    cost = np.where(below_floor & same_block, through_rock, cost)

    sources, receivers = np.searchsorted(stations, shots), np.searchsorted(stations, geophones)
    direct = np.array([_shortest(cost[surface, surface], source)[receivers] for source in sources])
    last_legs = cost[floor][:, receivers]
    refracted = [(_shortest(cost, source)[floor, np.newaxis] + last_legs).min(axis=0) for source in sources]
    return direct, np.array(refracted)


def _both(flags: Array) -> Array:
    return flags & flags[:, np.newaxis]


def _sight_lines(run: Array, rise: Array, x: Array, boundary: slice) -> tuple[Array, Array]:
    """Whether the chord between each two nodes stays above, and whether below, the boundary's nodes between them."""
    ahead = run > 0
    slope = rise / np.where(ahead, run, 1)
    between = np.searchsorted(x[boundary], x, side="left")
    answers = []
    for side in (1, -1):
        blocking = np.where(ahead[:, boundary], side * slope[:, boundary], -np.inf)
        horizon = np.pad(np.maximum.accumulate(blocking, axis=1), ((0, 0), (1, 0)), constant_values=-np.inf)
        clear = ahead & (side * slope >= horizon[:, between] - _GRAZING)
        answers.append(clear | clear.T | (run == 0))
    return answers[0], answers[1]


def _shortest(cost: Array, source: int) -> Array:
    """Dijkstra's method on a full matrix."""
    times, settled = cost[source].copy(), np.zeros(len(cost), bool)
    for _ in range(len(cost)):
        nearest = np.argmin(np.where(settled, np.inf, times))
        settled[nearest] = True
        np.minimum(times, times[nearest] + cost[nearest], out=times)
    return times


def onset_pulse(times: Array, frequency: float) -> Array:
    """A hammer blow: nothing before time zero, then a sine that swells and dies within three periods."""
    cycles = np.maximum(times * frequency, 0)
    return np.sin(2 * np.pi * cycles) * np.sqrt(cycles) * np.exp(1.1 - 2 * cycles)


def shot_record(
    v1: float, depth: float, offsets: Array, direct: Array, refracted: Array, times: Array, f: float
) -> Array:
    """A refraction, a direct wave of twice its strength, and far stronger ground roll, all fading with offset."""
    offsets, direct, refracted = (values[:, np.newaxis] for values in (np.abs(offsets), direct, refracted))
    roll = offsets / (0.4 * v1) + 1 / f
    waves = onset_pulse(times - refracted, f) + 2 * onset_pulse(times - direct, f)
    return (waves + 6 * onset_pulse(times - roll, f / 3)) / np.sqrt(1 + offsets / depth)
