"""The shape of a spread: its sides, its spacing, and which traces each local operator covers."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp.spectrum import cosine_taper
from su_py.errors import DataError

FEWEST_TRACES = 4
# A step is regular if it is within this share of the spacing from a whole number of stations.
_STEP_TOLERANCE = 0.3
_LEAST_REGULAR_SHARE = 0.7
# Rounding moves an offset by up to half a metre, and the fitted line may be a little off too.
_ROUNDING_METRES = 0.6


class Window(NamedTuple):
    """A run of traces round `centre`, which is in metres from the source, and the weight of each."""

    rows: slice
    centre: float
    taper: Array


def true_offsets(offsets: ArrayLike) -> Array:
    """Mend two things that headers lose: the sign on a split spread, and the fractions of an even spacing."""
    mended = np.array(offsets, dtype=np.float64)
    nearest = int(np.argmin(mended))
    steps = np.diff(mended)
    if mended[nearest] >= 0 and 0 < nearest < len(steps) and steps[:nearest].max() <= 0 <= steps[nearest:].min():
        # Stations go on at their spacing across the source, which tells the side of the nearest one.
        before, after = mended[nearest - 1], mended[nearest + 1]
        mended[: nearest + int(before > after)] *= -1
    if np.array_equal(mended, np.rint(mended)):
        for side in (mended < 0, mended >= 0):
            mended[side] = _unrounded(mended[side])
    return mended


def _unrounded(offsets: Array) -> Array:
    if len(offsets) < FEWEST_TRACES or not np.ptp(offsets):
        return offsets
    steps = np.diff(offsets)
    usual = np.median(np.abs(steps[steps != 0]))
    for stations in (np.arange(len(offsets)), np.append(0, np.cumsum(np.rint(steps / usual)))):
        line = np.polynomial.Polynomial.fit(stations, offsets, 1)(stations)
        if 1e-6 < np.abs(line - offsets).max() <= _ROUNDING_METRES:
            return np.asarray(np.copysign(line, offsets))
    return offsets


def spacing(offsets: Array) -> float:
    """The distance between stations, of which any may be missing."""
    steps = np.concatenate([np.diff(np.sort(side)) for side in (offsets[offsets < 0], offsets[offsets >= 0])])
    dx = float(np.quantile(steps, 0.5, method="lower"))
    if dx == 0:
        raise DataError(
            "most traces share their offset with another; check that key= parts the shots, "
            "or give dx= for evenly spaced traces"
        )
    # Where many are missing, the usual step spans two stations.
    for station in (dx, dx / 2) if np.mean(np.abs(steps / dx - 0.5) < 0.05) > 0.25 else (dx,):
        counts = steps / station
        regular = np.abs(counts - np.maximum(np.rint(counts), 1)) <= _STEP_TOLERANCE
        if regular.mean() >= _LEAST_REGULAR_SHARE:
            return station
    raise DataError(
        f"the geometry is too uneven: offsets step by {steps.min():.3g} to {steps.max():.3g} m, and only "
        f"{regular.mean():.0%} of the steps fit a spacing of {dx:.3g} m; give one receiver line of one shot at a time "
        "(key=), mend the offsets, or give dx="
    )


class Spread:
    """The traces that can be decomposed, side by side and outward from the source.

    `order` gives their places among the offsets. An operator spans `half` stations each way and never crosses
    the source. A side too short to stand alone is mirrored onto the other, and a trace with too few
    neighbours to show a slope is left out.
    """

    def __init__(self, offsets: Array, dx: float, half: int) -> None:
        self.dx, self.half = dx, half
        behind = offsets < 0
        if min(behind.sum(), (~behind).sum()) <= max(half // 2, FEWEST_TRACES):
            behind = np.zeros(len(offsets), bool)
        sides = []
        for side in (np.flatnonzero(behind), np.flatnonzero(~behind)):
            side = side[np.lexsort((offsets[side], np.abs(offsets[side])))]
            distances, reach = np.abs(offsets[side]), (half + 0.5) * dx
            near = np.searchsorted(distances, distances + reach) - np.searchsorted(distances, distances - reach)
            sides.append(side[near >= min(FEWEST_TRACES, half + 1)])
        self.order = np.concatenate(sides)
        self.distances = np.abs(offsets[self.order])
        self._sides = [slice(0, len(sides[0])), slice(len(sides[0]), len(self.order))]

    def windows(self, step: int, taper: float, half: int = 0) -> list[Window]:
        """One every `step` stations or a little less, from end to end of each side."""
        half = half or self.half
        stations = np.arange(-half - 1, half + 2)
        shape = np.pad(cosine_taper(2 * half + 1, taper), 1)
        reach = (half + 1 - 1e-6) * self.dx
        windows = []
        for side in self._sides:
            if not len(distances := self.distances[side]):
                continue
            count = int(np.ceil(round(np.ptp(distances) / self.dx) / step))
            pitch = np.ptp(distances) / max(count, 1)
            # Only places near a trace are tried, so that one wild offset costs nothing.
            around = np.arange(-int(reach / pitch) - 1, int(reach / pitch) + 2) if pitch else np.zeros(1)
            places = np.unique(np.rint((distances - distances[0]) / (pitch or 1))[:, np.newaxis] + around)
            for centre in distances[0] + pitch * places[(places >= 0) & (places <= count)]:
                first, end = np.searchsorted(distances, [centre - reach, centre + reach]).tolist()
                if first < end:
                    weights = np.interp((distances[first:end] - centre) / self.dx, stations, shape)
                    rows = slice(side.start + first, side.start + end)
                    windows.append(Window(rows, float(centre), (weights / np.linalg.norm(shape)).astype(np.float32)))
        return windows
