"""A gather as a well: its levels and its source, read so that they agree with each other and with the record."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.errors import DataError, warn
from su_py.methods.refraction.lines import robust_line
from su_py.surveys import spread
from su_py.surveys.cable import arrival_times, check_channel_order, trend
from su_py.surveys.channels import main_component
from su_py.traces import Traces
from su_py.traces.geometry import scaled

READS = "trid mark gelev scalel ns dt d1 delrt f1 unscale"
# A straight ray is a fair guess only while it is steep.
_WIDEST_ANGLE = 45
# The mean velocity down to the top levels, over that between them: rock seldom slows with depth, and soil is slow.
_SURELY_TOO_FAST, _SURELY_TOO_SLOW, _EVEN = 1.1, 0.5, 0.95
_TOP_LEVELS = 8
_SAME_ANSWER = 0.01  # of the top level's depth
_GROWS_WITH_DEPTH = 0.9
GELEV = ("auto", "elevation", "depth")


class Levels(NamedTuple):
    """Each trace's depth, and its source's offset and depth, in metres."""

    depths: Array
    offsets: Array
    sources: Array


def depths(headers: Array) -> Array:
    return 0.0 - scaled(headers, "gelev")


def source_depths(headers: Array) -> Array:
    return scaled(headers, "sdepth") - scaled(headers, "selev")


def lateral_offsets(headers: Array) -> Array:
    """The offsets. In a well, the word may hold the distance down it or straight to the source, which is taken out."""
    found, drop = spread.offsets(headers), np.abs(depths(headers))
    for below in (drop, np.abs(depths(headers) - source_depths(headers))):
        if len(np.unique(below)) > 2 and np.ptp(found) > np.ptp(below) / 4 > 1:
            lateral = np.sqrt(max(np.median(found**2 - below**2), 0))
            lateral *= np.abs(np.abs(found) - below).max() > 1
            if np.abs(np.hypot(lateral, below) - np.abs(found)).max() <= 1:
                warn(
                    f"offset is the distance to each level, so the source is taken to be {lateral:.0f} m from the well"
                )
                return np.full(len(found), lateral)
    return found


def in_well(headers: Array) -> bool:
    """True where the receivers differ about as much in depth as in offset, or more."""
    return bool(np.ptp(depths(headers)) > _GROWS_WITH_DEPTH * np.ptp(lateral_offsets(headers)))


def read_levels(gather: Traces) -> Levels:
    """As the headers have them, unless the record shows that `gelev` holds depths with the wrong sign."""
    levels = Levels(depths(gather.headers), lateral_offsets(gather.headers), source_depths(gather.headers))
    if (
        (levels.depths <= 0).all()
        and (levels.depths < levels.sources).any()
        and len(live := main_component(gather)) > 2
    ):
        live = live[~live.dead]
        if trend(-depths(live.headers), arrival_times(live)) > _GROWS_WITH_DEPTH:
            warn("the waves come later as gelev grows, so it is taken to hold depths; they belong there with a minus")
            levels = levels._replace(depths=-levels.depths, sources=scaled(gather.headers, "sdepth"))
    if (levels.depths >= levels.sources).all():
        check_channel_order(gather, levels.depths - levels.sources)
    return levels


def read_well(gather: Traces, times: Array, offset: float | None = None, gelev: str = "auto") -> Levels:
    """The levels as velocities need them. The first breaks settle what the headers leave open."""
    levels = read_levels(gather)
    if len(gather) > 1 and np.ptp(levels.depths) == 0:
        raise DataError("every level has the same depth in gelev; set the depths with sugeometry")
    if offset is not None:
        levels = levels._replace(offsets=np.full(len(gather), offset))
    elif np.ptp(levels.offsets) > _GROWS_WITH_DEPTH * np.ptp(levels.depths):
        warn("offset changes as fast as depth, as a length along the well would; if it is that, give suvspvel offset=")
    below_ground = levels._replace(sources=scaled(gather.headers, "sdepth"))
    if gelev == "depth" or (gelev == "auto" and _counts_from_ground(levels, below_ground, times)):
        levels = below_ground
    below = levels.depths - levels.sources
    if (below > 0).any() and np.median(np.degrees(np.arctan2(np.abs(levels.offsets), below))) > _WIDEST_ANGLE:
        warn("the source is further from the well than most levels are deep, so the vertical times are rough")
    return levels


def _counts_from_ground(on_datum: Levels, below_ground: Levels, times: Array) -> bool:
    """With a height in `selev` and none above 0 in `gelev`, that may be a height too, or minus a depth in the well."""
    height, known = np.median(below_ground.sources - on_datum.sources), np.isfinite(times)
    if (on_datum.depths < 0).any() or abs(height) <= _SAME_ANSWER * on_datum.depths.min() or known.sum() < 2:
        return False
    as_height, as_depth = (_slowing(levels, times) for levels in (on_datum, below_ground))
    found = f"selev is {height:.6g} m and gelev is nowhere above 0"
    if (
        not 0 < as_height <= _SURELY_TOO_FAST
        and as_depth > 0
        and abs(np.log(as_depth)) < abs(np.log(max(as_height, 1e-9)))
    ):
        warn(f"{found}; the times show that gelev counts from the ground, so it is read so (suvspvel gelev= overrides)")
        return True
    if not (_EVEN < as_height < 1 / _EVEN or not _SURELY_TOO_SLOW < as_depth < _SURELY_TOO_FAST):
        warn(f"{found}, so it may be an elevation, as it is read, or minus the depth; say which with suvspvel gelev=")
    return False


def _slowing(levels: Levels, times: Array) -> float:
    """The mean velocity from the source to the top levels, over the velocity between them."""
    rows = np.flatnonzero(np.isfinite(times))
    rows = rows[levels.depths[rows] <= np.unique(levels.depths[rows])[:_TOP_LEVELS][-1]]
    below = (levels.depths - levels.sources)[rows]
    paths = np.hypot(below, levels.offsets[rows])
    return float(robust_line(paths, times[rows])[0] * np.median(divide(paths, times[rows])) * (below.min() > 0))
