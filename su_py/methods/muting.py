"""Mute above, below or round a curve, to the sample as SU does.

Times are float32 here, because that settles which way a time halfway between two samples goes. As in SU, a
taper leaves alone the very sample at which the trace begins (or, for a mute below, ends).
"""

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.rounding import nearest, nearest_sample
from su_py.errors import ParameterError


class Curve:
    """Values joined by straight lines, over positions that rise or fall. The last value holds beyond the last."""

    def __init__(self, positions: ArrayLike, values: ArrayLike) -> None:
        self._direction = np.float32(-1 if positions[-1] < positions[0] else 1)
        self._positions = self._direction * np.asarray(positions, dtype=np.float32)
        self._values = np.asarray(values, dtype=np.float32)
        if (np.diff(self._positions) < 0).any():
            raise ParameterError("the positions of the mute must all rise, or all fall")

    def __call__(self, positions: Array, before: "Array | None" = None) -> Array:
        """`before` is the value short of the first position; by default the first value."""
        wanted = self._direction * positions.astype(np.float32)
        passed = np.searchsorted(self._positions, wanted, side="right")
        left, right = np.maximum(passed - 1, 0), np.minimum(passed, len(self._positions) - 1)
        run = np.where(right > left, self._positions[right] - self._positions[left], np.float32(1))
        rise = self._values[right] - self._values[left]
        between = self._values[left] + (wanted - self._positions[left]) * rise / run
        return np.where(passed == 0, self._values[0] if before is None else before, between).astype(np.float32)


def mute_above(traces: Array, dt: float, starts: Array, times: Array, ntaper: int) -> None:
    """Zero each trace, in place, before its time, and taper the `ntaper` samples that follow."""
    _mute_between(traces, None, nearest_sample(times - starts, dt), ntaper)


def mute_below(traces: Array, dt: float, starts: Array, times: Array, ntaper: int) -> None:
    ends = starts + np.float32(traces.shape[1]) * np.float32(dt)
    _mute_between(traces[:, ::-1], None, np.maximum(nearest_sample(ends - times, dt), 0), ntaper)


def mute_band(traces: Array, dt: float, starts: Array, times: Array, widths: Array, ntaper: int) -> None:
    """Zero a band of the given whole width centred on each time."""
    middles = nearest(times / np.float32(dt) - starts / np.float32(dt))
    halves = np.maximum(nearest_sample(widths, dt), 0) // 2
    _mute_between(traces, middles - halves, middles + halves, ntaper)


def band_centres(starts: Array, positions: Array, velocity: float, tm0: float, hyperbola: bool) -> tuple[Array, Array]:
    """The `starts` and `times` that centre a band on the line tm0 + |x| / velocity, or on its hyperbola."""
    delays = np.abs(positions.astype(np.float32)) / np.float32(velocity)
    return (starts, np.sqrt(np.float32(tm0) ** 2 + delays**2)) if hyperbola else (starts - tm0, delays)


def _mute_between(traces: Array, tops: "Array | None", bottoms: Array, ntaper: int) -> None:
    firsts = np.zeros_like(bottoms) if tops is None else np.maximum(tops, 0)
    for trace, first, end in zip(traces, firsts.tolist(), np.maximum(bottoms, 0).tolist(), strict=True):
        trace[first:end] = 0
    steps = np.arange(ntaper)
    ramp = (np.sin(np.pi / 2 * (steps + 1) / max(ntaper, 1)) ** 2).astype(np.float32)
    for edges, direction in ((bottoms, 1), (tops, -1)):
        if ntaper and edges is not None:
            places = edges[:, np.newaxis] + direction * steps
            rows, along = np.nonzero((places > 0) & (places < traces.shape[1]))
            traces[rows, places[rows, along]] *= ramp[along]
