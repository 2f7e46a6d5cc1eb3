"""The first breaks of a line on the surface, as the methods that take all its shots see them."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, per_trace
from su_py.errors import DataError

MOST_PICKS, LEAST_PICKS = 200_000, 8
_LEAST_ERROR = 0.006  # of the usual time, where no error is stated
_ERROR_RANGE = (0.7, 4.0)  # of the usual error; a pick that claims less would rule the fit
_AT_SOURCE = 0.1  # spacings, within which a geophone says nothing of the ground
_NEAR = 3  # spacings
_FEW = 0.05  # of the picks


class Traveltimes(NamedTuple):
    """Each pick runs from its `source` to its `receiver`, which are rows of `x` and `z`, the points' positions and
    heights. `ground` is the surface's height over each point, and `shot` numbers the records from 0.
    """

    x: Array
    z: Array
    ground: Array
    source: Array
    receiver: Array
    shot: Array
    times: Array
    errors: Array

    @classmethod
    def of(
        cls,
        sources: ArrayLike,
        receivers: ArrayLike,
        times: ArrayLike,
        errors: ArrayLike = np.nan,
        source_heights: ArrayLike = 0.0,
        receiver_heights: ArrayLike = 0.0,
        source_depths: ArrayLike = 0.0,
    ) -> "Traveltimes":
        """Without the traces that have no pick, or that lie at their source."""
        count = np.size(times)
        given = (
            times,
            np.nan if errors is None else errors,
            sources,
            receivers,
            source_heights,
            receiver_heights,
            source_depths,
        )
        try:
            t, error, sx, gx, selev, gelev, depth = columns = np.array([per_trace(np.ravel(v), count) for v in given])
        except ValueError:
            raise DataError(f"{count} times need as many positions, heights and errors, or one for all") from None
        if not np.isfinite(columns[2:]).all():
            raise DataError("every position and height must be a finite number")
        stations = np.unique(gx.round(3))
        if len(stations) < 2:
            raise DataError("the picks are all from one geophone position; set the geometry with sugeometry")
        used = (t > 0) & np.isfinite(t) & (np.abs(gx - sx) > _AT_SOURCE * np.median(np.diff(stations)))
        if not LEAST_PICKS <= used.sum() <= MOST_PICKS:
            remedy = "look at the records with supickedit" if used.sum() < LEAST_PICKS else "take a part of the line"
            raise DataError(
                f"there are {used.sum()} first breaks, and {LEAST_PICKS} to {MOST_PICKS} are needed; {remedy}"
            )
        t, error, sx, gx, selev, gelev, depth = columns[:, used]
        ends = np.column_stack([np.append(sx, gx), np.append(selev - depth, gelev), np.append(selev, gelev)])
        points, rows = np.unique(ends.round(3), axis=0, return_inverse=True)
        source, receiver = rows.reshape(2, -1)
        usual = np.median(error[error > 0]) if (error > 0).any() else _guessed_error(sx, gx, t)
        error = np.where(error > 0, error, usual).clip(*np.multiply(usual, _ERROR_RANGE))
        x, z, ground = points.T
        return cls(x, z, ground, source, receiver, np.unique(source, return_inverse=True)[1], t, error)

    @property
    def sx(self) -> Array:
        return np.asarray(self.x[self.source])

    @property
    def gx(self) -> Array:
        return np.asarray(self.x[self.receiver])

    @property
    def distances(self) -> Array:
        return np.asarray(np.hypot(self.gx - self.sx, self.z[self.receiver] - self.z[self.source]))

    @property
    def stations(self) -> Array:
        """The geophones' positions."""
        return np.unique(self.gx)

    @property
    def spacing(self) -> float:
        """The usual step between one shot's geophones."""
        order = np.lexsort((self.gx, self.shot))
        steps = np.diff(self.gx[order])[np.diff(self.shot[order]) == 0]
        return float(np.median(steps[steps > 0] if (steps > 0).any() else np.diff(self.stations)))

    @property
    def usual_error(self) -> float:
        return float(np.median(self.errors))

    @property
    def reaches_source(self) -> bool:
        """Whether any geophone is near enough to a shot to show the top of the ground."""
        return bool(self.distances.min() <= _NEAR * self.spacing)

    def surface_at(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(x, self.x, self.ground))

    def take(self, rows: "Array | slice") -> "Traveltimes":
        return Traveltimes(self.x, self.z, self.ground, *(values[rows] for values in self[3:]))

    def lack_of_reverse(self) -> str:
        """Why no stretch of ground is crossed both ways, which alone tells dip from velocity; or nothing."""
        ahead, shots = self.gx > self.sx, np.unique(self.sx)
        if len(shots) == 1:
            return f"there is one shot only, at {shots[0]:g} m"
        if min(ahead.mean(), 1 - ahead.mean()) < _FEW and (shots[-1] <= self.gx.min() or shots[0] >= self.gx.max()):
            return "the shots are all on one side of the geophones"
        if ahead.any() and not ahead.all() and self.sx[ahead].min() >= self.sx[~ahead].max():
            return "no geophone lies between two shots"
        return ""


def _guessed_error(sx: Array, gx: Array, times: Array) -> float:
    """From how far each pick leaves its neighbours' line, and half as much again for the errors that they share."""
    order = np.lexsort((gx, sx))
    bends = np.abs(np.diff(times[order], 2))[sx[order][2:] == sx[order][:-2]]
    scatter = 1.48 * np.median(bends) / np.sqrt(6) if len(bends) else 0
    return float(max(1.5 * scatter, _LEAST_ERROR * np.median(times)))
