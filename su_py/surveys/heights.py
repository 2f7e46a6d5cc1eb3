"""Heights on the surface, where a 0 may be a height or a word that was never set."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import warn
from su_py.surveys.spread import along_line

# The ground may drop this much to a true zero, plus a slope: a gentle one to a whole set of points, a cliff to one.
_STEP = 1.0
_GENTLE, _STEEP = 0.15, 1.0
_TALL = 20.0  # m: more than a bank or a shot hole


def surface_heights(sources: Array, receivers: Array) -> tuple[Array, Array]:
    """The heights of (traces, 3) points. Those that lie at 0, far under the ground beside them, are put on it."""
    points = np.concatenate([sources, receivers])
    heights, is_source = points[:, 2].copy(), np.arange(len(points)) < len(sources)
    known = heights != 0
    if not known.any() or not np.ptp(points[:, :2], axis=0).any():
        return sources[:, 2], receivers[:, 2]
    along = along_line(points[:, 0], points[:, 1])
    if (wild := known & ~is_source & _is_wild(heights, along, known & ~is_source)).any():
        warn(
            f"some geophones have a height of {heights[wild][0]:.6g} m, far off the ground beside them, "
            "so they are taken to lie on it; sugeometry sets heights"
        )
        known &= ~wild
    # A shot's height stands in for the ground's only where no geophone has one.
    guides = known & ~is_source if known[~is_source].any() else known
    stations, rows = np.unique(along[guides], return_index=True)
    ground = np.interp(along, stations, heights[guides][rows])
    nearest = stations[np.searchsorted((stations[1:] + stations[:-1]) / 2, along)]
    gaps = np.abs(along - nearest)
    heights[wild], known = ground[wild], known | wild
    apart = np.abs(heights - ground) - _STEEP * gaps
    # Under water or in a well, source and receivers have no ground in common.
    on_land = ground.min() > 0 and np.ptp(ground) < np.ptp(stations)
    if on_land and (astray := is_source & known & (apart > _TALL)).any():
        row = int(np.argmax(astray))
        warn(
            f"selev is {heights[row]:.6g} m where the geophones' ground is at {ground[row]:.6g} m; "
            "check that both have one datum and unit, and set them with sugeometry"
        )
    for kind, word, members in (("shots", "selev", is_source), ("geophones", "gelev", ~is_source)):
        if known[members].any():
            missing = members & ~known & (ground > _STEP + _STEEP * gaps)
        else:
            missing = members & ((ground - _GENTLE * gaps)[members].max() > _STEP)
        if missing.any():
            heights[missing] = ground[missing]
            warn(
                f"{'some ' * bool(known[members].any())}{kind} have no height ({word} is 0) where the ground is at "
                f"{np.median(ground[missing]):.6g} m, so they are taken to lie on it; sugeometry sets heights"
            )
    return heights[is_source], heights[~is_source]


def _is_wild(heights: Array, along: Array, among: Array) -> Array:
    """A height such as -9999 differs from the rest by more than the line is long."""
    if among.sum() < 3 or not (length := np.ptp(along[among])):
        return np.zeros(len(heights), bool)
    apart = np.abs(heights - np.median(heights[among]))
    return np.asarray(apart > _TALL + length + 4 * np.median(apart[among]))
