"""First-break picking, for wells and for spreads on the surface.

Every length is measured in periods of the first arrival, so nothing depends on the scale of the survey.
"""

import math

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, peaks, unit_peak
from su_py.errors import DataError, ParameterError
from su_py.methods.picking.curves import local_median
from su_py.methods.picking.gather import Picks, Search, pick_traces
from su_py.methods.picking.record import LEAST_PERIOD, Record
from su_py.methods.picking.rough import LEAST_CYCLES, Guide, Side
from su_py.options import Options, option

FEATURES = ("onset", "peak")
LEAST_SAMPLES = LEAST_CYCLES * LEAST_PERIOD
# A channel so far under those around it has no geophone, and hears only the trigger and the other wires.
_UNPLUGGED, _AROUND = 1 / 300, 8


class Picking(Options):
    feature: str = option("what to time: where the first arrival begins, or its main lobe", "onset", choices=FEATURES)
    fpeak: float | None = option("the first arrival's dominant frequency", None, "Hz", above=0, unset="from the data")
    vmin: float | None = option("least mean velocity from the source", None, "m/s", low=10)
    vmax: float | None = option("greatest mean velocity from the source", None, "m/s", low=10)

    def check(self) -> None:
        if self.vmin and self.vmax and self.vmin >= self.vmax:
            raise ParameterError(f"vmin={self.vmin:g} must be below vmax={self.vmax:g}")

    def limits(self, distances: Array, tmin: ArrayLike, tmax: ArrayLike) -> tuple[Array, Array]:
        """The earliest and the latest time to pick, at each of these distances from the source."""
        if (self.vmin or self.vmax) and not distances.any():
            raise ParameterError("vmin= and vmax= need offsets or depths; set them with sugeometry")
        far, anywhere = np.abs(distances), np.full(len(distances), math.inf)
        earliest, latest = far / self.vmax if self.vmax else -anywhere, far / self.vmin if self.vmin else anywhere
        return np.maximum(tmin, earliest), np.minimum(tmax, latest)


def pick_first_breaks(
    samples: ArrayLike,
    dt: float,
    options: Picking,
    *,
    start: ArrayLike = 0.0,
    positions: ArrayLike = None,
    tmin: ArrayLike = -math.inf,
    tmax: ArrayLike = math.inf,
) -> Array:
    """Pick the first breaks of one gather.

    Parameters
    ----------
    positions : array_like, optional
        Depths in a well or signed offsets (m), in any order; by default the traces are evenly spaced.
    tmin, tmax : float or array_like, optional
        The earliest and the latest time to pick (s), for all traces or for each.

    Returns
    -------
    ndarray
        Times (s), NaN where a trace cannot be picked.

    Notes
    -----
    Viterbi's method finds the smoothest path through each trace's rises in energy, and correlation refines it.

    Examples
    --------
    >>> since = np.maximum(0.001 * np.arange(300) - [[0.05], [0.06], [0.07], [0.08]], 0)
    >>> pick_first_breaks(np.sin(300 * since) * np.exp(-80 * since), 0.001).round(2).tolist()
    [0.05, 0.06, 0.07, 0.08]
    """
    limits = options.limits(np.atleast_1d(0.0 if positions is None else positions), tmin, tmax)
    return find_picks(samples, dt, start, positions, options, *limits).times


def find_picks(
    samples: ArrayLike,
    dt: float,
    start: ArrayLike,
    positions: ArrayLike,
    options: Picking,
    tmin: Array,
    tmax: Array,
    guide: Guide | None = None,
) -> Picks:
    """As `pick_first_breaks`, with what was measured on the way."""
    feature, fpeak = options.feature, options.fpeak
    traces, scales = unit_peak(as_traces(samples))
    count, ns = traces.shape
    places = np.zeros(count) if positions is None else np.asarray(positions, dtype=np.float64)
    _check(count, ns, dt, places, fpeak)
    outward = bool(np.ptp(places) > 0)
    places = places if outward else np.arange(count, dtype=np.float64)

    times, snr, errors = np.full((3, count), np.nan)
    live = np.flatnonzero(np.ptp(traces, axis=1) > 0)
    if not len(live):
        return Picks(times, snr, errors, math.nan)
    spreads = traces.std(axis=1)
    # Of two traces at one distance, their shape says which comes first, so that the input's order cannot matter.
    live = live[np.lexsort((spreads[live] / peaks(traces)[live, 0], np.abs(places[live])))]
    levels = spreads[live] * scales[live, 0].astype(np.float64)
    live = live[levels >= _UNPLUGGED * local_median(levels, _AROUND, np.ones(len(live)))]
    start, tmin, tmax = (np.broadcast_to(np.asarray(values, np.float64), count)[live] for values in (start, tmin, tmax))
    distances = np.abs(places[live])
    halves = (np.flatnonzero(side) for side in (places[live] < 0, places[live] >= 0) if side.any())
    sides = [Side(rows, distances[rows], outward) for rows in halves]
    raw = Record(traces[live] - traces[live].mean(axis=1, keepdims=True), dt, start, math.nan)
    search = Search(
        sides, feature, 1 / fpeak if fpeak else guide.period if guide else 0.0, tmin, tmax, guide and guide.take(live)
    )
    times[live], snr[live], errors[live], period = pick_traces(raw, search)
    return Picks(times, snr, errors, period)


def _check(count: int, ns: int, dt: float, places: Array, fpeak: float | None) -> None:
    if ns < LEAST_SAMPLES:
        raise DataError(f"traces of {ns} samples are too short to pick; {LEAST_SAMPLES} are needed")
    if places.shape != (count,) or not np.isfinite(places).all():
        raise DataError(f"{count} traces need as many finite positions")
    lowest, highest = 2 / (ns * dt), 1 / (LEAST_PERIOD * dt)
    if fpeak is not None and not lowest <= fpeak <= highest:
        raise ParameterError(f"fpeak={fpeak:g}: for these traces it must be from {lowest:.4g} to {highest:.4g} Hz")
