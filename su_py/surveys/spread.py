"""A gather as a spread on the surface."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.traces import Traces
from su_py.traces.geometry import SCALED_BY, has_coordinates, scaled


def along_line(x: Array, y: Array) -> Array:
    """Positions along the straight line that best fits the points; x itself on a line along x."""
    if np.ptp(y) == 0:
        return x
    east, north = np.linalg.svd(np.column_stack([x - x.mean(), y - y.mean()]), full_matrices=False)[2][0]
    sign = np.sign(east if abs(east) >= abs(north) else north)
    return sign * (east * x + north * y)


def offsets(headers: Array) -> Array:
    """Signed source-to-receiver distances in metres, for one gather.

    The word `offset` holds whole metres, so the coordinates are used where they agree with it or it is empty.
    """
    whole = headers["offset"].astype(np.float64)
    if not has_coordinates(headers):
        return whole if whole.any() else scaled(headers, "gx") - scaled(headers, "sx")
    sx, sy, gx, gy = (scaled(headers, key) for key in SCALED_BY["scalco"])
    distances = np.hypot(gx - sx, gy - sy)
    if whole.any() and np.abs(distances - np.abs(whole)).max() > 1:
        return whole
    if (whole < 0).any() and (whole[distances >= 1] != 0).all() and np.abs(whole).min() > 0:
        return distances * np.sign(whole)
    along = along_line(np.concatenate([gx, sx]), np.concatenate([gy, sy]))
    return distances * np.where(along[: len(gx)] < along[len(gx) :], -1, 1)


def offsets_or_spacing(gather: Traces) -> "Array | float":
    """Each trace's offset, or failing that the spacing."""
    found = offsets(gather.headers)
    if np.ptp(found) or len(gather) == 1 or gather.dead.all():
        return found
    if 1e-3 < (spacing := abs(float(gather.headers["d2"][0]))) < 1e5:
        return spacing
    raise DataError("every trace has the same offset; set the geometry with sugeometry, or give dx=")
