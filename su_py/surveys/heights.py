"""Heights on the surface, where a 0 may be a height or a word that was never set."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import warn
from su_py.surveys.spread import along_line

# The ground may drop this much to a true zero, plus a slope: a gentle one to a whole set of points, a cliff to one.
_STEP = 1.0
_GENTLE, _STEEP = 0.15, 1.0


def surface_heights(sources: Array, receivers: Array) -> tuple[Array, Array]:
    """The heights of (traces, 3) points. Those that lie at 0, far under the ground beside them, are put on it."""
    points = np.concatenate([sources, receivers])
    heights, is_source = points[:, 2].copy(), np.arange(len(points)) < len(sources)
    known = heights != 0
    if known.all() or not known.any() or not np.ptp(points[:, :2], axis=0).any():
        return sources[:, 2], receivers[:, 2]
    along = along_line(points[:, 0], points[:, 1])
    # A shot's height stands in for the ground's only where no geophone has one.
    guides = known & ~is_source if known[~is_source].any() else known
    stations, rows = np.unique(along[guides], return_index=True)
    ground = np.interp(along, stations, heights[guides][rows])
    nearest = stations[np.searchsorted((stations[1:] + stations[:-1]) / 2, along)]
    gaps = np.abs(along - nearest)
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
