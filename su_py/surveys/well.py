"""A gather as a well: its levels and its source, read so that they agree with each other and with the record."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide
from su_py.errors import DataError, warn
from su_py.methods.refraction.lines import robust_line
from su_py.methods.vsp.fields import FEWEST_LEVELS
from su_py.surveys import spread
from su_py.surveys.cable import check_channel_order
from su_py.surveys.channels import main_component, main_first, partners
from su_py.surveys.looks import arrival_times, trend
from su_py.traces import Traces
from su_py.traces.geometry import has_coordinates, scaled

READS = "trid mark gelev scalel ns dt d1 delrt f1 unscale"
# A straight ray is a fair guess only while it is steep.
_WIDEST_ANGLE = 45
# The mean velocity down to the top levels, over that between them: rock seldom slows with depth, and soil is slow.
_SURELY_TOO_FAST, _SURELY_TOO_SLOW, _EVEN = 1.1, 0.5, 0.95
_TOP_LEVELS = 8
_SAME_ANSWER = 0.01  # of the top level's depth
_GROWS_WITH_DEPTH = 0.9
_MIDDLE, _FLAT = (20, 80), 0.4
_OUT_OF_ORDER = 0.1  # of the latest time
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
    down, across = depths(headers), lateral_offsets(headers)
    if np.ptp(down) <= _GROWS_WITH_DEPTH * np.ptp(across):
        return False
    # A few heights that are missing or wild make no well of a spread.
    tall, wide = np.ptp(np.percentile([down, across], _MIDDLE, axis=1), axis=0)
    return bool(tall >= _FLAT * wide)


def is_section(headers: Array) -> bool:
    """True where the receivers travel along the ground at one offset, so that gelev is only the ground's height."""
    sources, receivers = (np.hypot(*np.ptp(end[:, :2], axis=0)) for end in spread.points(headers))
    return bool(min(sources, receivers) > max(np.ptp(depths(headers)), np.ptp(headers["offset"].astype(float))))


def read_levels(gather: Traces) -> Levels:
    """As the headers have them, unless the record shows that `gelev` holds depths with the wrong sign."""
    levels = Levels(depths(gather.headers), lateral_offsets(gather.headers), source_depths(gather.headers))
    if is_section(gather.headers):
        return levels
    if (levels.depths <= 0).all() and np.ptp(levels.depths) and (~gather.dead).sum() > 2:
        live = main_component(gather)
        live = live[~live.dead]
        if trend(-depths(live.headers), arrival_times(live)) > _GROWS_WITH_DEPTH:
            if (levels.depths >= levels.sources).all():
                warn(
                    "the waves come later as gelev grows, so either it holds depths, which belong there with a minus, "
                    "or the levels are in reverse order; set them with sugeometry"
                )
                return levels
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
    elif np.ptp(levels.offsets) > _GROWS_WITH_DEPTH * np.ptp(levels.depths) and not _is_surveyed(gather.headers):
        warn("offset changes as fast as depth, as a length along the well would; if it is that, give suvspvel offset=")
    below_ground = levels._replace(sources=scaled(gather.headers, "sdepth"))
    if offset is None:
        spread.warn_if_uncrossable(gather, levels.offsets)
    if gelev == "depth" or (gelev == "auto" and _counts_from_ground(levels, below_ground, times)):
        levels = below_ground
    if (height := -scaled(gather.headers, "sdepth").min()) > 0:
        warn(f"sdepth is -{height:.6g} m, which puts the source above the ground; a depth belongs there with a plus")
    if (top := -levels.depths.min()) > 0 and not levels.sources.any():
        warn(f"gelev reaches {top:.6g} m, but the source has no height (selev is 0); set it with sugeometry selev=")
    return levels


def warn_of_flat_rays(levels: Levels) -> None:
    below = levels.depths - levels.sources
    if (below > 0).any() and np.median(np.degrees(np.arctan2(np.abs(levels.offsets), below))) > _WIDEST_ANGLE:
        warn("the source is further from the well than most levels are deep, so the vertical times are rough")


def warn_of_times_out_of_order(depths: Array, vertical_times: Array) -> None:
    """For a table from the top down. Picks scatter, but by little beside the time that the whole well takes."""
    early = np.maximum.accumulate(vertical_times) - vertical_times
    if early.max() > _OUT_OF_ORDER * vertical_times.max() > 0:
        below = int(np.argmax(early))
        warn(
            f"the first break at {depths[below]:.6g} m comes {early[below]:.3g} s before that at "
            f"{depths[np.argmax(vertical_times[:below])]:.6g} m; check those depths and picks, and the time zero"
        )


def _is_surveyed(headers: Array) -> bool:
    """True where the levels' coordinates show the well's path."""
    return has_coordinates(headers) and bool(np.ptp(scaled(headers, "gx")) or np.ptp(scaled(headers, "gy")))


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


def components_in_turn(gather: Traces, times: Array) -> Iterator[tuple[Array, bool]]:
    """Each component's rows, and whether it follows the main one, whose `times` it gets when its turn comes."""
    groups = main_first(gather)
    for rows in groups:
        if len(rows) < FEWEST_LEVELS:
            raise DataError(
                f"it takes {FEWEST_LEVELS} live levels to tell the fields apart, and it has {len(rows)}; "
                "if each level is a record of its own, give a key= that the levels share, such as sx"
            )
        same = partners(gather, rows, groups[0]) if rows is not groups[0] else np.full(len(rows), -1)
        times[rows] = np.where((same >= 0) & np.isfinite(times[same]), times[same], times[rows])
        yield rows, bool((same >= 0).any())
