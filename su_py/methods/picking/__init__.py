"""First-break picking, for wells and for spreads on the surface.

Every length is measured in periods of the first arrival, so nothing depends on the scale of the survey.
"""

import math
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces, unit_peak
from su_py.dsp.period import dominant_period
from su_py.errors import DataError, ParameterError
from su_py.methods.picking.energy import Rises, candidates, energy_rises
from su_py.methods.picking.onset import onsets
from su_py.methods.picking.path import best_path, predicted, without_later_waves
from su_py.methods.picking.peak import main_peaks
from su_py.methods.picking.record import BLUR, LEAST_PERIOD, STEPS, Record, balanced
from su_py.methods.picking.tracking import Side, follow
from su_py.options import Options, option

FEATURES = ("onset", "peak")
_LEAST_CYCLES = 4  # in a trace, to hold an arrival and some quiet to tell it from
LEAST_SAMPLES = _LEAST_CYCLES * LEAST_PERIOD
# A refraction may be 60 dB under the ground roll. A direct wave in a well is strong, and its precursors are not it.
_SILENCE = {"onset": 1e-3, "peak": 3e-2}
_GUESS_DIVISOR = 3  # ground roll rules the whole trace's spectrum, so start well short of its period
_TURNS, _SETTLED = 5, 0.15  # at most, and the change in log period that is too small to be worth another
# In periods.
_COMPARED = {"onset": (-0.5, 0.75), "peak": (-0.25, 1.75)}  # from the rough time: the first swings, or the whole pulse
_MEASURED = 1.5  # a longer window gives a steadier period, but takes in later waves
_SLACK = 0.3  # more lets the path follow statics, and noise too
_BEFORE_SHOT, _BEFORE_RECORD = 1.5, 0.25  # leeway for a pulse centred on time zero, and an onset just off the trace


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


class Picks(NamedTuple):
    """Times in seconds, NaN for none; each arrival's level over the noise before it in dB; and their period."""

    times: Array
    snr: Array
    period: float


class _Gather(NamedTuple):
    """The live traces by rising distance, and the rows on each side of the source."""

    traces: Array
    dt: float
    start: Array
    earliest: Array
    latest: Array
    distances: Array
    sides: list[Array]
    outward: bool

    def smoothed(self, period: float, blur: float = BLUR) -> Record:
        return Record.of(self.traces, self.dt, self.start, period, blur)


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
    samples: ArrayLike, dt: float, start: ArrayLike, positions: ArrayLike, options: Picking, tmin: Array, tmax: Array
) -> Picks:
    """As `pick_first_breaks`, with what was measured on the way."""
    feature, fpeak = options.feature, options.fpeak
    traces = unit_peak(as_traces(samples))[0]
    count, ns = traces.shape
    places = np.zeros(count) if positions is None else np.asarray(positions, dtype=np.float64)
    _check(count, ns, dt, places, fpeak)
    outward = bool(np.ptp(places) > 0)
    places = places if outward else np.arange(count, dtype=np.float64)

    times, snr = np.full((2, count), np.nan)
    live = np.flatnonzero(np.ptp(traces, axis=1) > 0)
    if not len(live):
        return Picks(times, snr, math.nan)
    live = live[np.argsort(np.abs(places[live]), kind="stable")]
    start, tmin, tmax = (np.broadcast_to(np.asarray(values, np.float64), count)[live] for values in (start, tmin, tmax))
    sides = [np.flatnonzero(side) for side in (places[live] < 0, places[live] >= 0) if side.any()]
    traces = traces[live] - traces[live].mean(axis=1, keepdims=True)
    gather = _Gather(traces, dt, start, tmin, tmax, np.abs(places[live]), sides, outward)

    record, rises, rough = _rough_times(gather, feature, fpeak)
    exact, strength = _exact_times(gather, record, rises, rough, feature)
    earliest = np.maximum(tmin, start - _BEFORE_RECORD * record.period)
    inside = (exact >= earliest) & (exact <= np.minimum(tmax, start + ns * dt))
    times[live[inside]], snr[live[inside]] = exact[inside], strength[inside] * 10 / math.log(10)
    return Picks(times, snr, record.period)


def _check(count: int, ns: int, dt: float, places: Array, fpeak: float | None) -> None:
    if ns < LEAST_SAMPLES:
        raise DataError(f"traces of {ns} samples are too short to pick; {LEAST_SAMPLES} are needed")
    if places.shape != (count,) or not np.isfinite(places).all():
        raise DataError(f"{count} traces need as many finite positions")
    lowest, highest = 2 / (ns * dt), 1 / (LEAST_PERIOD * dt)
    if fpeak is not None and not lowest <= fpeak <= highest:
        raise ParameterError(f"fpeak={fpeak:g}: for these traces it must be from {lowest:.4g} to {highest:.4g} Hz")


def _rough_times(gather: _Gather, feature: str, fpeak: float | None) -> tuple[Record, Rises, Array]:
    """Times good to half a period. The period is measured where they lie, so the two are found by turns."""
    dt, ns = gather.dt, gather.traces.shape[1]
    guess = 0 if fpeak else min(dominant_period(gather.traces) / _GUESS_DIVISOR, ns / _LEAST_CYCLES / 2)
    period = 1 / fpeak if fpeak else dt * max(guess, LEAST_PERIOD)
    for _ in range(_TURNS):
        record, rises = gather.smoothed(period), energy_rises(gather.smoothed(period, 2 * BLUR), _SILENCE[feature])
        # Nothing arrives before the shot, unless the whole record lies before it.
        shot = np.where(gather.start + ns * dt > 0, -_BEFORE_SHOT * period, gather.start)
        found, merits = candidates(rises, np.maximum(gather.earliest, shot), gather.latest)
        rough = np.full(len(found), np.nan)
        for rows in gather.sides:
            rough[rows] = best_path(gather.distances[rows], found[rows], merits[rows], period, gather.outward, _SLACK)
            if gather.outward:
                rough[rows] = without_later_waves(gather.distances[rows], rough[rows], period)
        known = np.isfinite(rough)
        if fpeak or not known.any():
            break
        measured = dominant_period(balanced(record.take(known).windows(rough[known], 0, _MEASURED))) * period / STEPS
        period = float(np.clip(measured, LEAST_PERIOD * dt, ns * dt / _LEAST_CYCLES))
        if abs(math.log(period / record.period)) < _SETTLED:
            break
    return record, rises, rough


def _exact_times(gather: _Gather, record: Record, rises: Rises, rough: Array, feature: str) -> tuple[Array, Array]:
    """The times, NaN where no arrival stands out, and the rises there."""
    times = np.full(len(rough), np.nan)
    picked = [rows for rows in gather.sides if np.isfinite(rough[rows]).any()]
    for rows in picked:
        rough[rows] = np.where(np.isnan(rough[rows]), predicted(gather.distances[rows], rough[rows])[0], rough[rows])
    strength = rises.near(np.nan_to_num(rough))
    sides = []
    for rows in picked:
        track = follow(record.take(rows), gather.distances[rows], rough[rows], strength[rows], *_COMPARED[feature])
        sides.append(Side(rows, gather.distances[rows], gather.outward, rough[rows], track))
    if feature == "onset" and sides:
        exact = onsets(gather.smoothed, record, sides)
    else:
        exact = [main_peaks(record.take(side.rows), side.track) for side in sides]
    for side, found in zip(sides, exact, strict=True):
        times[side.rows] = np.where(side.track.supported(strength[side.rows]), found, np.nan)
    return times, strength
