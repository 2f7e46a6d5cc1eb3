"""Traces that start at different times, on one axis."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.traces import Traces

_MOST_SAMPLES = 64_000_000


def common_time_axis(traces: Traces, dt: float, tmin: float | None, tmax: float | None) -> tuple[Array, float]:
    """The samples between two times on one axis, whatever each trace's delay, and the axis's first time."""
    starts = traces.start_times
    low, high = float(starts.min()), float(starts.max()) + (traces.ns - 1) * dt
    skipped = 0 if tmin is None else max(0, int(np.ceil((tmin - low) / dt - 1e-6)))
    count = int((min(high, np.inf if tmax is None else tmax) - low) / dt + 1e-6) + 1 - skipped
    if count < 1:
        raise DataError(f"no sample lies between tmin= and tmax=; the traces run from {low:g} to {high:g} s")
    if count * len(traces) > _MOST_SAMPLES:
        raise DataError(f"the traces' start times are too far apart ({low:g} to {high:g} s); give tmin= tmax=")
    return shift(traces.samples, np.rint((starts - low) / dt) - skipped, count), low + skipped * dt
