"""What a header says of its first break besides the time: that a person set it, and that the trigger was corrected.

The 11th unassigned word holds 0x4C00, plus 0x100 for a person's pick, plus a count for a correction. `lagb` holds that
correction to a millisecond, and the count less 51 is the rest of it in hundredths of one.
"""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.traces import timeaxis
from su_py.traces.block import Traces

_WORD, _TAG, _MANUAL, _COUNT = 10, 0x4C00, 0x100, 0xFF
_STEPS, _NO_REST = 100, 51


def _marks(traces: Traces) -> Array:
    word = traces.headers["unass"][:, _WORD]
    is_ours = (word & ~(_MANUAL | _COUNT) == _TAG) & (word & _COUNT <= 2 * _NO_REST)
    return np.where(is_ours, word - _TAG, 0)


def _set_marks(traces: Traces, marks: Array) -> None:
    changed = marks != _marks(traces)
    traces.headers["unass"][changed, _WORD] = np.where(marks, _TAG + marks, 0)[changed]


def is_manual(traces: Traces) -> Array:
    return np.asarray(_marks(traces) & _MANUAL > 0)


def set_manual(traces: Traces, manual: Array) -> None:
    _set_marks(traces, _marks(traces) & _COUNT | _MANUAL * manual)


def triggers(traces: Traces) -> Array:
    """The seconds by which each shot was found to follow its trigger, and by which its times have been lessened."""
    count = _marks(traces) & _COUNT
    return np.where(count, traces.headers["lagb"] + (count - _NO_REST) / _STEPS, 0) / 1e3


def retime(traces: Traces, wanted: ArrayLike) -> Array:
    """Correct the time axes in place for these trigger errors, less what was done before. Gives each trace's shift."""
    steps = np.rint(np.broadcast_to(wanted, len(traces)) * 1e3 * _STEPS).astype(int)
    shifts = steps / (1e3 * _STEPS) - triggers(traces)
    if (changed := np.abs(shifts) > 0.5e-3 / _STEPS).any():
        part, whole = traces[changed], np.rint(steps / _STEPS).astype(int)
        timeaxis.set_start_times(part.headers, part.start_times - shifts[changed])
        part.set(lagb=whole[changed])
        traces.headers[changed] = part.headers
        _set_marks(traces, _marks(traces) & _MANUAL | np.where(steps, steps - whole * _STEPS + _NO_REST, 0))
    return np.asarray(shifts * changed)
