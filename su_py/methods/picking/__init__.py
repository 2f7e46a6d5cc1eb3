"""First-break picking."""

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, unit_peak
from su_py.dsp.lags import refine_peaks
from su_py.errors import require_choice

FEATURES = ("auto", "onset", "peak")


def pick_first_breaks(
    samples: ArrayLike, dt: float, *, start: ArrayLike = 0.0, positions: ArrayLike = None, feature: str = "onset"
) -> Array:
    """First-break times in seconds, NaN where a trace cannot be picked."""
    require_choice("feature", feature, FEATURES)
    traces = unit_peak(as_traces(samples, np.float64))[0]
    found = np.full(len(traces), np.nan)
    for row, trace in enumerate(traces):
        size = np.abs(trace)
        if not size.any():
            continue
        end = int(np.argmax(size > 0.3 * size.max())) + 2
        if feature != "onset":
            found[row] = refine_peaks(size[np.newaxis], np.argmax(size, keepdims=True))[0]
        elif 8 < end < len(trace):
            energy, count = np.cumsum(trace[:end] ** 2 + 1e-9), np.arange(1, end)
            cost = count * np.log(energy[:-1] / count) + count[::-1] * np.log((energy[-1] - energy[:-1]) / count[::-1])
            found[row] = 4 + np.argmin(cost[4:])
    return np.asarray(start + found * dt)
