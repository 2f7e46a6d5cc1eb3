"""A gather as the method takes it: its live traces, where they lie, and the cone that they show."""

from functools import cached_property

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, per_trace, rms
from su_py.errors import DataError
from su_py.methods.groundroll.cone import Cone, Reading, read_cone
from su_py.methods.groundroll.geophones import Geophones
from su_py.methods.groundroll.spread import FEWEST_TRACES, spacing, true_offsets


class TooFewTraces(DataError):
    """No slope can be measured on this gather."""


class Shot:
    """`offsets` are signed distances from the source in metres, or one number, the spacing, where the place of the
    source is not known; then it `is_blind`. `start` is the time of each trace's first sample.

    All else is of the `live` traces, which are those that are not all zero.
    """

    def __init__(self, samples: ArrayLike, dt: float, offsets: ArrayLike, start: ArrayLike = 0.0) -> None:
        self.samples, self.dt, self.is_blind = as_traces(samples), dt, np.ndim(offsets) == 0
        count, self.live = len(self.samples), np.flatnonzero(self.samples.any(axis=1))
        if len(self.live) < FEWEST_TRACES:
            raise TooFewTraces(f"it takes {FEWEST_TRACES} live traces to measure a slope")
        if self.is_blind:
            self.dx, self.offsets = (
                spacing(abs(offsets) * np.arange(count, dtype=np.float64)),
                abs(offsets) * 1.0 * self.live,
            )
        elif np.shape(offsets) != (count,) or not np.isfinite(offsets).all():
            raise DataError(f"{count} traces need {count} finite offsets, or one spacing")
        else:
            self.offsets = true_offsets(np.asarray(offsets)[self.live])
            self.dx = spacing(self.offsets)
        self.starts, self.levels = per_trace(start, count)[self.live], rms(self.samples[self.live])

    def even(self) -> Array:
        return np.asarray(self.samples[self.live] / self.levels, np.float32)

    @cached_property
    def reading(self) -> Reading:
        return read_cone(self.even(), self.dt, self.offsets, self.dx, self.starts)

    def read_again(self, rows: Array, geophones: Geophones) -> Cone | None:
        """Statics blur the top of a ridge. `rows` are those of the live traces that `geophones` are for."""
        rows, statics, gains = (each[geophones.gains != 0] for each in (rows, *geophones))
        even = self.even()[rows] * np.sign(gains, dtype=np.float32)[:, np.newaxis]
        if (again := read_cone(even, self.dt, self.offsets[rows], self.dx, self.starts[rows] - statics)).cone:
            self.reading = again
        return self.reading.cone
