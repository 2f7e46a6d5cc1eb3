"""The generalized reciprocal method on whole traces (Selvi)."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.errors import DataError, ParameterError
from su_py.methods.picking import pick_first_breaks
from su_py.methods.refraction.arrivals import Shot
from su_py.methods.refraction.profile import Profile, analyse, depth_profile
from su_py.methods.refraction.spread import prepare


def grm(
    forward: ArrayLike,
    reverse: ArrayLike,
    dt: float,
    *,
    shots: Sequence[float],
    geophones: ArrayLike,
    elevation: ArrayLike = 0.0,
    start: float = 0.0,
    picks: "Sequence[ArrayLike] | None" = None,
    v1: float | None = None,
    v2: "float | Sequence[float] | None" = None,
    faults: Sequence[float] | None = None,
    xy: float | None = None,
    tab: float | None = None,
    crossover: Sequence[float] | None = None,
    window: float | None = None,
) -> Profile:
    """The refractor under a spread, from two (traces, samples) records shot from its opposite ends.

    `shots` and `geophones` are positions along the line, and the first samples lie at `start` seconds. `picks`
    holds each record's onsets, NaN for none. These and the rest, which are `sugrm`'s parameters, are found
    from the data unless given; `faults=()` allows none. The result's `x`, `velocity`, `time_depth` and `depth`
    are arrays along the line.
    """
    places = np.asarray(geophones, dtype=np.float64)
    if len(shots) != 2 or (picks is not None and len(picks) != 2):
        raise ParameterError("shots and picks each take two entries, for the forward and the reverse record")
    records = []
    for index, samples in enumerate((as_traces(forward), as_traces(reverse))):
        if places.shape != (len(samples),):
            raise DataError(f"a record of {len(samples)} traces needs as many positions in geophones")
        offsets = places - shots[index]
        times = pick_first_breaks(samples, dt, start=start, positions=offsets) if picks is None else picks[index]
        starts, onsets, heights = (_for_each(values, places) for values in (start, times, elevation))
        records.append(Shot(float(shots[index]), places, samples, starts, onsets, heights).in_order())
    spread = prepare(records[0], records[1], dt, v1, crossover, window)
    velocities = None if v2 is None else np.atleast_1d(v2).tolist()
    return depth_profile(analyse(spread, v1=v1, v2=velocities, faults=faults, xy=xy, tab=tab))


def _for_each(values: ArrayLike, places: Array) -> Array:
    return np.broadcast_to(np.asarray(values, dtype=np.float64), places.shape)
