"""The time axis: `dt` and `delrt`, refined by `d1` and `f1` where whole numbers cannot hold it."""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError
from su_py.traces.header import set_word

_FLOAT32_STEP = 2.0**-23
# Other programs leave integers and junk in d1 and f1, which read as absurd floats.
_LEAST_TIME, _MOST_TIME = 1e-15, 1e9


def _refined(whole: Array, per_second: float, carrier: Array, unset: Array) -> Array:
    coarse = whole / per_second
    if not carrier.any():
        return coarse
    with np.errstate(invalid="ignore"):
        fine = carrier.astype(np.float64)
        gap = np.abs(fine - coarse)
        sane = (np.abs(fine) > _LEAST_TIME) & (np.abs(fine) < _MOST_TIME)
        slack = np.abs(fine) * _FLOAT32_STEP
        believed = sane & (gap > slack) & (unset | (gap <= 0.5 / per_second + slack))
    # The shortest decimal that float32 tells apart is the value that its writer meant.
    distinct, index = np.unique(carrier[believed], return_inverse=True)
    coarse[believed] = np.array([float(str(value)) for value in distinct])[index]
    return coarse


def intervals(headers: Array) -> Array:
    """Each trace's sample interval in seconds; 0 where it has none."""
    return np.maximum(_refined(headers["dt"], 1e6, headers["d1"], headers["dt"] == 0), 0.0)


def start_times(headers: Array) -> Array:
    """The time of each trace's first sample, in seconds."""
    return _refined(headers["delrt"], 1e3, headers["f1"], headers["dt"] == 0)


def set_interval(headers: Array, dt: ArrayLike) -> None:
    seconds = np.broadcast_to(np.asarray(dt, dtype=np.float64), headers.shape)
    micro = np.rint(seconds * 1e6)
    micro = np.where((micro > 65535) | (seconds < 1e-6), 0, micro)
    set_word(headers, "dt", micro)
    exact = np.abs(micro / 1e6 - seconds) <= seconds * _FLOAT32_STEP
    headers["d1"] = np.where(exact, 0, seconds)


def set_time_axis(headers: Array, dt: ArrayLike, starts: ArrayLike) -> None:
    """Set both. A start too late for `delrt` leaves `dt` 0, so that `d1` and `f1` carry the whole axis."""
    late = np.abs(np.rint(np.broadcast_to(starts, headers.shape) * 1e3) + 0.5) > 32768
    set_interval(headers, dt)
    headers["d1"] = np.where(late, dt, headers["d1"])
    headers["dt"][late] = 0
    set_start_times(headers, starts)


def set_start_times(headers: Array, times: ArrayLike, first: int = 0) -> None:
    """Set `delrt` and `f1`. Set the interval first: only a trace whose `dt` is 0 can start past 32.767 s."""
    seconds = np.broadcast_to(np.asarray(times, dtype=np.float64), headers.shape)
    milli = np.rint(seconds * 1e3)
    beyond = np.abs(milli + 0.5) > 32768
    refused = beyond & (headers["dt"] != 0)
    if refused.any():
        bad = int(np.argmax(refused))
        raise DataError(
            f"trace {first + bad + 1}: a start time of {seconds[bad]:g} s does not fit the header word delrt, "
            "which holds -32.768 to 32.767 s"
        )
    milli = np.where(beyond, 0, milli)
    set_word(headers, "delrt", milli, first)
    exact = np.abs(milli / 1e3 - seconds) <= np.abs(seconds) * _FLOAT32_STEP + _LEAST_TIME
    headers["f1"] = np.where(exact, 0, seconds)
