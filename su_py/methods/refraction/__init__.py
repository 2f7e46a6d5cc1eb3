"""The generalized reciprocal method on whole traces (Selvi)."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import ArrayLike, as_traces, per_trace
from su_py.errors import DataError, ParameterError, warn
from su_py.methods.picking import Picking, pick_first_breaks
from su_py.methods.refraction.arrivals import Shot
from su_py.methods.refraction.assumptions import checked
from su_py.methods.refraction.options import Refractor
from su_py.methods.refraction.profile import Profile, analyse, depth_profile, doubts_about
from su_py.methods.refraction.spread import prepare


def grm(
    forward: ArrayLike,
    reverse: ArrayLike,
    dt: float,
    options: Refractor,
    *,
    shots: Sequence[float],
    geophones: ArrayLike,
    elevation: ArrayLike = 0.0,
    start: float = 0.0,
    picks: Sequence[ArrayLike] | None = None,
) -> Profile:
    """Find the refractor under a spread, by the generalized reciprocal method on whole traces.

    Parameters
    ----------
    forward, reverse : array_like
        The (traces, samples) records shot from the spread's two ends.
    shots, geophones : array_like
        Their positions along the line (m).
    elevation : float or array_like, default 0.0
        The geophones' heights (m).
    picks : (array_like, array_like), optional
        Each record's onsets (s), NaN for none; by default they are picked.

    Returns
    -------
    Profile
        Arrays along the line, such as `x`, `velocity`, `depth` and `depth_error`, and the values that were chosen.

    Notes
    -----
    t_G = (t_AY + t_BX - t_AB - XY / V) / 2, and depth = t_G v V / sqrt(V² - v²) (Palmer; Selvi).

    Examples
    --------
    >>> x = 4.0 * np.arange(24)  # 500 m/s on 2000 m/s at 5 m, which gives an intercept time of 19.4 ms
    >>> since = [np.maximum(np.arange(0, 0.15, 0.0005) - 0.0194 - abs(x - s)[:, None] / 2000, 0) for s in (-20, 112)]
    >>> records = [np.sin(500 * t) * np.exp(-150 * t) for t in since]
    >>> print(grm(*records, 0.0005, shots=(-20, 112), geophones=x, v1=500).depth.mean().round())
    5.0
    """
    places = np.asarray(geophones, dtype=np.float64)
    if len(shots) != 2 or (picks is not None and len(picks) != 2):
        raise ParameterError("shots and picks each take two entries, for the forward and the reverse record")
    records = []
    for index, samples in enumerate((as_traces(forward), as_traces(reverse))):
        if places.shape != (len(samples),):
            raise DataError(f"a record of {len(samples)} traces needs as many positions in geophones")
        offsets = places - shots[index]
        times = (
            pick_first_breaks(samples, dt, Picking(), start=start, positions=offsets) if picks is None else picks[index]
        )
        starts, onsets, heights = (per_trace(values, len(places)) for values in (start, times, elevation))
        records.append(Shot(float(shots[index]), places, samples, starts, onsets, heights).in_order())
    spread = prepare(records[0], records[1], dt, options.v1, options.crossover, options.window)
    options, doubts = checked(spread.shots, options)
    analysis = analyse(spread, options)
    profile = depth_profile(analysis)
    for doubt in doubts + doubts_about(analysis, profile, options):
        warn(doubt)
    return profile
