"""Lengths in feet. SU's header has no word for the unit, so such traces carry a mark of ours in `shortpad`."""

import numpy as np

from su_py.arrays import Array
from su_py.formats.places import set_places, stored
from su_py.traces import geometry
from su_py.traces.block import Traces

FOOT = 0.3048
FEET_MARK = 0x4654  # "FT"
_UNSCALED = ("offset", "wevel", "swevel")


def in_feet(headers: Array) -> Array:
    return np.asarray(headers["shortpad"] == FEET_MARK)


def has_lengths(headers: Array) -> bool:
    return any(headers[key].any() for key in ("offset", *geometry.SCALAR_OF))


def to_metres(traces: Traces, name: str) -> None:
    """Convert, in place, the lengths and velocities of the traces that are marked as in feet."""
    marked = in_feet(traces.headers)
    if not marked.any():
        return
    part = traces[marked]
    headers = part.headers
    units = {"scalel": FOOT, "scalco": np.where(geometry.in_angles(headers), 1, FOOT)}
    set_places(part, name, **{key: stored(headers, key) * units[by] for key, by in geometry.SCALAR_OF.items()})
    part.set(shortpad=0, **{key: headers[key] * FOOT for key in _UNSCALED})
    traces.headers[marked] = headers
