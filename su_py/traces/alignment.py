"""Which time axis a VSP is on, kept in the header's last three unassigned words so that it can be taken back.

They hold a tag, the recorded traces' `ns`, and their `delrt`. The tag is 0x5600 + 16 version + axis.
"""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.traces.block import Traces

# Each axis is recorded time plus this many times the first break.
SHIFTS = {"record": 0, "down": -1, "twt": 1}
_VERSION = 1
_TAGS = {"down": 0x5600 + 16 * _VERSION + 1, "twt": 0x5600 + 16 * _VERSION + 2}
_TAG, _NS, _DELRT = 11, 12, 13


def of(traces: Traces) -> str:
    tags = traces.headers["unass"][:, _TAG]
    for axis, tag in _TAGS.items():
        if (tags == tag).all():
            return axis
    if np.isin(tags, list(_TAGS.values())).any():
        raise DataError("the traces are not all aligned alike; pass them through suvspalign apart")
    return "record"


def require_recorded(traces: Traces) -> None:
    if of(traces) != "record":
        raise DataError("the traces must be in recorded time; take them back with suvspalign to=record")


def recorded_axis(traces: Traces) -> tuple[int, Array]:
    """The length of the traces as they were recorded, and their start times to a millisecond."""
    if of(traces) == "record":
        return traces.ns, traces.start_times
    words = traces.headers["unass"]
    return int(words[0, _NS].view(np.uint16)), words[:, _DELRT] / 1e3


def mark(traces: Traces, axis: str, source: Traces) -> None:
    """Note in place that `traces`, made from `source`, are on this axis."""
    words = traces.headers["unass"]
    if axis == "record":
        words[:, _TAG:] = 0
        return
    if of(source) == "record":
        if words[:, _TAG:].any():
            warn("the header's last three unassigned words held something, and now hold the alignment")
        words[:, _NS] = np.uint16(source.ns).view(np.int16)
        words[:, _DELRT] = source.headers["delrt"]
    words[:, _TAG] = _TAGS[axis]
