"""A gather as a spread on the surface."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.feet import FOOT, in_feet, to_metres
from su_py.surveys.cable import check_channel_order
from su_py.traces import Traces
from su_py.traces.geometry import SCALED_BY, apply_scalar, has_coordinates, in_angles, odd_scalar, scaled
from su_py.traces.timeaxis import intervals

CHECKED_TRACES = 16
FASTEST_WAVE = 9000.0
_NOMINAL = 0.05  # the share by which a planned offset may differ from the surveyed one
_SCALARS = [10.0**power for power in range(-4, 5) if power]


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
        if not whole.any() and in_angles(headers).any():
            warn("counit says that the coordinates are angles, and offset is empty; set positions with sugeometry")
            return whole
        return whole if whole.any() else scaled(headers, "gx") - scaled(headers, "sx")
    sx, sy, gx, gy = (scaled(headers, key) for key in SCALED_BY["scalco"])
    distances = np.hypot(gx - sx, gy - sy)
    if whole.any() and np.abs(distances - np.abs(whole)).max() > 1 and not _coordinates_win(headers, distances):
        return whole
    if not whole.any():
        _warn_of_unplaced(gx, gy)
    if (whole < 0).any() and (whole[distances >= 1] != 0).all() and np.abs(whole).min() > 0:
        return distances * np.sign(whole)
    along = along_line(np.concatenate([gx, sx]), np.concatenate([gy, sy]))
    return distances * np.where(along[: len(gx)] < along[len(gx) :], -1, 1)


def _warn_of_unplaced(x: Array, y: Array) -> None:
    """A geophone at the origin, far from all the rest, was never given its coordinates."""
    unset = (x == 0) & (y == 0)
    if (
        0 < unset.sum() < len(x) / 3
        and np.hypot(x, y)[~unset].min() > np.hypot(np.ptp(x[~unset]), np.ptp(y[~unset])) > 0
    ):
        warn("some geophones have no coordinates (gx and gy are 0), so their offsets are wrong; use sugeometry")


def _agree(one: Array, other: Array) -> bool:
    return bool((np.abs(one - other) <= 1 + _NOMINAL * np.abs(other)).all())


def _contradiction(headers: Array, distances: Array) -> tuple[str, bool] | None:
    """How the word `offset` and the coordinates' `distances` disagree, and whether the word is the one at fault."""
    word = np.abs(headers["offset"].astype(np.float64))
    slant = np.hypot(distances, scaled(headers, "gelev") - scaled(headers, "selev") + scaled(headers, "sdepth"))
    has_receivers = headers["gx"].any() or headers["gy"].any()
    if not word.any() or _agree(word, distances) or not has_receivers or _agree(word, slant):
        return None
    if _agree(apply_scalar(word, headers["scalco"]), distances):
        return (
            f"offset has been scaled like the coordinates (scalco={headers['scalco'][0]}), and should be in metres",
            True,
        )
    if np.ptp(word) > 2 and (np.abs(word - np.abs(scaled(headers, "gelev"))) <= 1).all():
        return "offset holds the depth of each level", True
    row = int(np.argmax(np.abs(word - distances)))
    found = f"offset is {word[row]:.10g} m where the coordinates give {distances[row]:.6g} m"
    if _agree(word * FOOT, distances) or _agree(word, distances * FOOT):
        return f"{found}, so one of them is in feet", False
    if any(_agree(word, distances * factor) for factor in _SCALARS):
        return f"{found}, so scalco may be wrong", False
    return found, False


def _coordinates_win(headers: Array, distances: Array) -> bool:
    if (found := _contradiction(headers, distances)) is None:
        return False
    warn(f"{found[0]}; " + ("the coordinates are used" if found[1] else "offset is used; sugeometry sets both anew"))
    return found[1]


def check_offset_word(traces: Traces, outcome: str = "as in SU, offset is used as it stands") -> None:
    """For work that goes by one of the two alone."""
    headers = traces.headers
    if has_coordinates(headers) and odd_scalar(headers, "scalel") is None:
        sx, sy, gx, gy = (scaled(headers, key) for key in SCALED_BY["scalco"])
        if found := _contradiction(headers, np.hypot(gx - sx, gy - sy)):
            warn(f"{found[0]}; {outcome}")


def read_offsets(gather: Traces) -> Array:
    """The offsets, with a warning if the record itself contradicts them."""
    found = offsets(gather.headers)
    if not warn_if_uncrossable(gather, found):
        check_channel_order(gather, found)
    return found


def warn_if_uncrossable(gather: Traces, found: Array) -> bool:
    end = gather.start_times.max() + gather.ns * intervals(gather.headers).max()
    if end > 0 and (usual := np.median(np.abs(found))) > FASTEST_WAVE * end:
        warn(
            f"no wave could cross offsets of about {usual:.6g} m in the record's {end:.3g} s; "
            "check their unit, scalco, and that the source has its coordinates"
        )
        return True
    return False


def offsets_or_spacing(gather: Traces) -> "Array | float":
    """Each trace's offset, or failing that the spacing."""
    found = read_offsets(gather)
    if in_feet(gather.headers).any():
        warn("the lengths are in feet, so velocities count in ft/s and the defaults do not suit; use suimport metres=1")
    if np.ptp(found) or len(gather) == 1 or gather.dead.all():
        return found
    if 1e-3 < (spacing := abs(float(gather.headers["d2"][0]))) < 1e5:
        return spacing
    raise DataError("every trace has the same offset; set the geometry with sugeometry, or give dx=")


def in_metres(traces: Traces, quietly: bool = False) -> Traces:
    """For work whose parameters and results are in metres."""
    if in_feet(traces.headers).any():
        if not quietly:
            warn("the headers' lengths are in feet and are converted; the parameters and the results are in metres")
        traces = traces.with_samples(traces.samples)
        to_metres(traces, "the input")
    return traces


def points(headers: Array) -> list[Array]:
    """The sources and the receivers, each as (traces, 3) of x, y and height."""
    return [np.column_stack([scaled(headers, key) for key in (f"{end}x", f"{end}y", f"{end}elev")]) for end in "sg"]
