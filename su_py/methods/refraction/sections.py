"""The two sections: cross-correlation subtracts the times of a pair of arrivals, and convolution adds them."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.dsp import fourier
from su_py.dsp.lags import refine_peaks
from su_py.dsp.shift import shift
from su_py.methods.refraction.arrivals import Arrivals

_PAIRING_TOLERANCE = 0.35  # spacings; under a half, so that a pair belongs to one XY
_PEAK_DIVISOR = 10  # a peak is sought over this part of the pulse, to keep off its side lobes
_MOST_LIKENESS = 0.98  # or a near-perfect trace would take all the weight


class Panel(NamedTuple):
    """One XY of a section, kept as short `pulses` at the interval `dt` whose middle samples lie at `centres`.

    `x` and `y` are each pair's geophones, and `x_elevation` and `y_elevation` their heights.
    """

    xy: float
    x: Array
    y: Array
    x_elevation: Array
    y_elevation: Array
    weights: Array
    pulses: Array
    centres: Array
    dt: float

    @property
    def g(self) -> Array:
        return (self.x + self.y) / 2

    def later(self, seconds: ArrayLike) -> "Panel":
        return self._replace(centres=self.centres + seconds)

    def event_times(self) -> Array:
        """Where each trace peaks."""
        middle = self.pulses.shape[1] // 2
        reach = max(middle // _PEAK_DIVISOR, 1)
        index = middle - reach + np.argmax(self.pulses[:, middle - reach : middle + reach + 1], axis=1)
        return self.centres + (refine_peaks(self.pulses, index) - middle) * self.dt

    def end_time(self) -> float:
        return float(self.centres.max() + self.dt * (self.pulses.shape[1] // 2))

    def traces(self, ns: int) -> Array:
        """The section from time zero."""
        return shift(self.pulses, self.centres / self.dt - self.pulses.shape[1] // 2, ns)


def pair_up(forward: Array, reverse: Array, xy: float, spacing: float) -> tuple[Array, Array]:
    """Rows of the geophones Y of the forward shot, and of the X of the reverse shot that lie about `xy` before."""
    if not len(forward) or not len(reverse):
        return np.zeros(0, int), np.zeros(0, int)
    gap = np.abs(forward[:, np.newaxis] - xy - reverse)
    y_rows, x_rows = np.arange(len(forward)), np.argmin(gap, axis=1)
    paired = (gap[y_rows, x_rows] <= _PAIRING_TOLERANCE * spacing) & (np.argmin(gap, axis=0)[x_rows] == y_rows)
    return y_rows[paired], x_rows[paired]


def product(forward: Arrivals, reverse: Arrivals, xy: float, spacing: float, dt: float, sign: int) -> Panel:
    """The panel whose event lies at (t_AY + sign t_BX) / 2. Halving the times halves the sample interval."""
    y, x = pair_up(forward.geophones, reverse.geophones, xy, spacing)
    likeness = np.minimum([forward.likeness[y], reverse.likeness[x]], _MOST_LIKENESS)
    return Panel(
        xy=float(np.median(forward.geophones[y] - reverse.geophones[x])),
        x=reverse.geophones[x],
        y=forward.geophones[y],
        x_elevation=reverse.elevation[x],
        y_elevation=forward.elevation[y],
        weights=1 / np.sum(1 / likeness**2 - 1, axis=0),
        pulses=fourier.convolve(forward.pulses[y], reverse.pulses[x, ::sign]),
        centres=(forward.times[y] + sign * reverse.times[x]) / 2,
        dt=dt / 2,
    )
