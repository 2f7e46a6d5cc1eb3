"""What all the shots of a line predict for each trace.

A time is a smooth function of offset and midpoint, plus a delay at the geophone and another at the shot. The same
ground gives both delays, so the model is reciprocal, and neighbouring shots get nearly parallel curves.
"""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp.interpolation import between

_OFFSET_KNOTS = 18
_STATIONS_A_KNOT, _MOST_KNOTS, _MOST_STATIONS = 4, 60, 1000
_TURNS = 6
# What is usual from knot to knot, in periods: a change along the line, one in the curves' slope, and a curve's bend.
_ALONG, _UNPARALLEL, _BEND = 0.8, 0.25, 0.5
_DELAY, _DELAY_STEP = 0.1, 0.05  # a station's own delay, and its change to the next
_LATE, _EARLY = 1.5, 3.0  # standard errors of misfit at which a pick loses half its weight


class Fit(NamedTuple):
    """The time for every trace, and the scatter of sound picks about those."""

    times: Array
    scatter: float


def fit_line(sources: Array, receivers: Array, offsets: Array, times: Array, errors: Array, period: float) -> Fit:
    """Positions are along the line, and `times` is NaN where there is no pick."""
    stations = np.unique(receivers.round(2))
    spacing = float(np.median(np.diff(stations)))
    stations = stations if len(stations) <= _MOST_STATIONS else np.linspace(stations[0], stations[-1], _MOST_STATIONS)
    middles = (sources + receivers) / 2
    # Curves bend most near the source.
    reach = np.expm1(np.linspace(0, np.log1p(offsets.max() / spacing / 2), _OFFSET_KNOTS)) * 2 * spacing
    along = np.linspace(
        middles.min(), middles.max(), int(np.clip(np.ptp(middles) / spacing / _STATIONS_A_KNOT, 2, _MOST_KNOTS))
    )
    (row, by_offset), (column, by_middle) = between(reach, offsets), between(along, middles)
    grid = np.arange(len(reach) * len(along)).reshape(len(reach), -1)
    near = np.minimum(offsets / (3 * spacing), 1)[:, np.newaxis]  # the direct wave has not yet met what delays the rest
    ends = [between(stations, end) for end in (sources, receivers)]
    unknowns = np.hstack(
        [grid[row[:, :, np.newaxis], column[:, np.newaxis]].reshape(-1, 4), *(grid.size + knots for knots, _ in ends)]
    )
    shares = np.hstack(
        [(by_offset[:, :, np.newaxis] * by_middle[:, np.newaxis]).reshape(-1, 4), *(near * share for _, share in ends)]
    )
    size = grid.size + len(stations)

    def normal(columns: Array, values: Array, weights: Array) -> Array:
        pairs = (columns[:, :, np.newaxis] * size + columns[:, np.newaxis]).ravel()
        products = values[:, :, np.newaxis] * (values * weights[:, np.newaxis])[:, np.newaxis]
        return np.bincount(pairs, products.ravel(), size * size).reshape(size, size)

    def penalty(columns: list[Array], values: "list[Array | float]", usual: float) -> Array:
        stacked = np.column_stack([each.ravel() for each in columns])
        factors = np.column_stack([np.broadcast_to(value, columns[0].shape).ravel() for value in values])
        return normal(stacked, factors, np.full(len(stacked), (usual * period) ** -2))

    steps, delays = np.diff(reach)[:, np.newaxis], grid.size + np.arange(len(stations))
    ratio = steps[1:] / steps[:-1]
    prior = penalty([grid[:, 1:], grid[:, :-1]], [1, -1], _ALONG)
    prior += penalty([grid[1:, 1:], grid[1:, :-1], grid[:-1, 1:], grid[:-1, :-1]], [1, -1, -1, 1], _UNPARALLEL)
    prior += penalty([grid[2:], grid[1:-1], grid[:-2]], [1, -1 - ratio, ratio], _BEND)
    prior += penalty([delays], [1], _DELAY) + penalty([delays[1:], delays[:-1]], [1, -1], _DELAY_STEP)
    prior += 1e-6 / period**2 * np.eye(size)

    known = np.isfinite(times)
    trust, scatter = np.ones(known.sum()), 0.1 * period
    for _ in range(_TURNS):
        weights = trust / (errors[known] ** 2 + scatter**2)
        wanted = np.bincount(
            unknowns[known].ravel(), (shares[known] * (weights * times[known])[:, np.newaxis]).ravel(), size
        )
        solution = np.linalg.solve(normal(unknowns[known], shares[known], weights) + prior, wanted)
        predicted = (shares * solution[unknowns]).sum(axis=1)
        misfits = (times - predicted)[known]
        scatter = max(1.48 * float(np.median(np.abs(misfits))), 0.02 * period)
        # A wrong pick is more often on a later wave than on noise before the first.
        trust = 1 / (1 + (misfits / (np.where(misfits > 0, _LATE, _EARLY) * np.hypot(scatter, errors[known]))) ** 2)
    return Fit(predicted, scatter)
