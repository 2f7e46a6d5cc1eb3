"""From a prepared spread to the refractor: velocities, time-depths and depths."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, ParameterError
from su_py.methods.refraction import velocity
from su_py.methods.refraction.focus import time_depth_shift
from su_py.methods.refraction.lines import BrokenLine, stretch_counts
from su_py.methods.refraction.options import Refractor
from su_py.methods.refraction.reciprocal import Reciprocal, reciprocal_time
from su_py.methods.refraction.sections import Panel
from su_py.methods.refraction.spread import Spread
from su_py.methods.refraction.velocity import Event, Scan

_XY_REACH, _LEAST_REACH = 2, 4  # trials run to this times the XY of theory, or this many spacings, to bracket it
_TWO_SHOTS, _ONE_SHOT = 0.01, 0.05  # v1's least relative error; one direct wave has nothing to check it
_FASTEST_OVERBURDEN = 0.7  # of the refractor's velocity; XY grows without bound as this nears 1
_XY_RANGE, _LEAST_XY_ERROR = 3, 0.2  # standard errors that the good XYs span; and a share of XY, as its minimum is flat


class Analysis(NamedTuple):
    """What the sections say. `line` fits the velocity-analysis event at `xy`.

    `v1_source` is "given", "direct", "xy" or "none". `xy_theory` is the XY that `v1` and the time-depths imply.
    """

    spread: Spread
    scan: Scan
    xy: float
    xy_theory: float
    line: BrokenLine
    slowness_errors: Array
    fault_errors: Array
    reciprocal: Reciprocal
    v1: float
    v1_error: float
    v1_source: str

    def velocity_panel(self, xy: float) -> Panel:
        return self.spread.correlated(xy).later(self.reciprocal.time / 2)

    def depth_panel(self, xy: float) -> Panel:
        return _depth_panel(self.spread, xy, self.line, self.reciprocal.time)

    def line_times(self, x: ArrayLike) -> Array:
        """The fitted velocity function."""
        return self.line.times(x) + self.reciprocal.time / 2


class Profile(NamedTuple):
    """The refractor under each position `x`, in metres and seconds.

    `depth` is measured from the surface's `elevation`, square to the refractor, and is NaN where the overburden's
    velocity `v1` is unknown. `velocities` are those of the stretches between the `faults`.
    """

    x: Array
    velocity: Array
    time_depth: Array
    depth: Array
    depth_error: Array
    elevation: Array
    velocities: Array
    faults: Array
    v1: float
    xy: float
    tab: float


def vertical_slowness(v1: float, slowness: ArrayLike) -> Array:
    """The time-depth of a metre of overburden: cos(critical angle) / v1."""
    squared = np.asarray(1 / v1**2 - np.square(slowness))
    return np.asarray(np.sqrt(np.where(squared > 0, squared, np.nan)))


def _depth_panel(spread: Spread, xy: float, line: BrokenLine, tab: float) -> Panel:
    panel = spread.convolved(xy)
    return panel.later(-(tab + (panel.y - panel.x) * line.slowness_at(panel.g)) / 2)


def analyse(spread: Spread, options: Refractor) -> Analysis:
    """Choose whatever is not given."""
    xy, tab, counts = options.xy, options.tab, options.fault_counts()
    given = None if options.v2 is None else [1 / value for value in np.ravel(options.v2).tolist()]
    rough = float(np.mean(given)) if given else velocity.rough_slowness(spread)
    v1, v1_error, v1_source = _known_overburden(spread, options.v1, rough)
    per_metre = float(np.nan_to_num(vertical_slowness(v1, rough)))

    def reciprocal_for(line: BrokenLine) -> Reciprocal:
        a, b = spread.shots
        upholes = a.burial * per_metre, b.burial * per_metre
        found = reciprocal_time(spread.arrivals, (a.position, b.position), line, upholes)
        return found if tab is None else found._replace(time=tab, error=0.0)

    def time_depths(line: BrokenLine, reciprocal: Reciprocal) -> tuple[Array, Array]:
        panel = _depth_panel(spread, 0, line, reciprocal.time)
        return np.maximum(panel.event_times(), 0), line.slowness_at(panel.g)

    def theory(line: BrokenLine, overburden: float) -> float:
        times, slowness = time_depths(line, reciprocal_for(line))
        return float(np.mean(2 * times * slowness / vertical_slowness(overburden, slowness) ** 2))

    straight = velocity.read_event(spread.correlated(0), 0).fit(np.zeros(0), [rough])
    greatest = _XY_REACH * theory(straight, v1 if np.isfinite(v1) else _fastest_overburden(spread, rough))
    trials = spread.trial_spacings(max(greatest + spread.spacing, _LEAST_REACH * spread.spacing))
    events = [velocity.read_event(spread.correlated(trial), per_metre) for trial in trials]
    precision = velocity.timing_precision(spread)
    places = _faults(events, precision, options.faults, min(counts, default=None))
    scan = velocity.scan(events, places, precision)

    xy_theory = theory(events[int(np.argmin(scan.scatter))].fit(places, given), v1)
    if xy is None:
        target = xy_theory if np.isfinite(xy_theory) else scan.optimum() if scan.resolved else 0.0
        xy = float(trials[np.argmin(np.where(scan.as_good, np.abs(scan.xy - target), np.inf))])
    event = velocity.read_event(spread.correlated(xy), per_metre)
    if options.faults is None and (moved := velocity.locate(event, len(places))) is not None:
        places = moved.faults
    line = event.fit(places, given)
    if len(places) and not counts and not velocity.is_rock(line):
        return analyse(spread, options.but(nfault=len(places) - 1))
    _require_refractor(line, v1, v1_source)
    reciprocal = reciprocal_for(line)
    if tab is None and v1_source != "none":
        panel = _depth_panel(spread, xy, line, reciprocal.time)
        if found := time_depth_shift(spread.arrivals, panel.g, panel.event_times(), line, v1, per_metre):
            # XY goes as the square of v1, and a time-depth as half the reciprocal time.
            error = np.hypot(found[1], 2 * v1_error / v1 * panel.event_times().mean())
            reciprocal = reciprocal.joined(reciprocal.time - 2 * found[0], 2 * float(error))
    if v1_source == "none" and scan.resolved:
        v1, v1_error = _overburden_from_xy(scan, *time_depths(line, reciprocal))
        v1_source = "xy"
    rivals = [rival for rival, as_good in zip(events, scan.as_good, strict=True) if as_good]
    errors = _line_errors(line, event, rivals)
    return Analysis(spread, scan, event.xy, xy_theory, line, *errors, reciprocal, v1, v1_error, v1_source)


def _known_overburden(spread: Spread, v1: float | None, slowness: float) -> tuple[float, float, str]:
    if v1 is not None:
        if v1 * slowness >= 1:
            raise ParameterError(f"v1={v1:g} must be below the refractor's velocity, about {1 / slowness:.0f} m/s")
        return v1, 0.0, "given"
    direct = [value for value in spread.direct if value and value * slowness < 1]
    if not direct:
        return np.nan, np.nan, "none"
    mean = float(1 / np.mean(np.reciprocal(direct)))
    return mean, max(float(np.ptp(direct)) / 2, mean * (_TWO_SHOTS if len(direct) == 2 else _ONE_SHOT)), "direct"


def _fastest_overburden(spread: Spread, slowness: float) -> float:
    """Any faster, and the direct wave would have come before a refraction that was seen first."""
    pairs = zip(spread.shots, spread.arrivals, strict=True)
    speeds = [np.min(np.abs(one.geophones - shot.position) / np.maximum(one.times, 1e-9)) for shot, one in pairs]
    return float(min(*speeds, _FASTEST_OVERBURDEN / slowness))


def _faults(events: list[Event], precision: float, faults: Sequence[float] | None, count: int | None) -> Array:
    if faults is None:
        return velocity.choose_faults(events, precision, count)
    g = events[0].g
    if (np.diff(faults) <= 0).any() or stretch_counts(faults, g).min() < 2:
        raise ParameterError(f"faults= must rise, and leave two traces in each stretch from {g[0]:g} to {g[-1]:g} m")
    return np.array(faults, dtype=np.float64)


def _require_refractor(line: BrokenLine, v1: float, v1_source: str) -> None:
    if line.slowness.min() <= 0:
        raise DataError("a stretch of the refractor has no positive velocity; give other faults=, or v2=")
    if v1_source == "given" and v1 * line.slowness.max() >= 1:
        least = 1 / line.slowness.max()
        raise ParameterError(f"v1={v1:g} must be below the refractor's least velocity, {least:.0f} m/s")


def _overburden_from_xy(scan: Scan, time_depths: Array, slowness: Array) -> tuple[float, float]:
    """Palmer's average velocity, and its error from that of the optimum XY."""
    xy, good = scan.optimum(), scan.xy[scan.as_good]
    refractor = 1 / slowness.mean()
    v1 = float(refractor * np.sqrt(xy / (xy + 2 * np.mean(time_depths / slowness))))
    unsure = max((np.ptp(good) + np.diff(scan.xy).min()) / _XY_RANGE, _LEAST_XY_ERROR * xy)
    return v1, v1 * unsure / xy / 2


def _line_errors(line: BrokenLine, event: Event, rivals: list[Event]) -> tuple[Array, Array]:
    """Standard errors of the slownesses and the faults' places, with what another XY as good would change."""
    others = np.array([rival.fit(line.faults).slowness for rival in rivals])
    slowness = np.sqrt(np.diag(line.covariance) + np.mean((others - event.fit(line.faults).slowness) ** 2, axis=0))
    # A line's end has 4 times the variance of its middle. A crossing moves by the ends' error over their angle.
    counts = np.maximum(stretch_counts(line.faults, event.g), 1)
    at_ends = 4 * line.scatter**2 * len(event.g) / line.independent / counts
    faults = np.sqrt(at_ends[1:] + at_ends[:-1]) / np.maximum(np.abs(np.diff(line.slowness)), 1e-12)
    return slowness, np.hypot(faults, np.median(np.diff(event.g)) / 2)


def depth_profile(analysis: Analysis) -> Profile:
    line, v1, spread = analysis.line, analysis.v1, analysis.spread
    panel = analysis.depth_panel(analysis.xy)
    g, time_depth = panel.g, panel.event_times()
    slowness = line.slowness_at(g)
    per_metre = vertical_slowness(v1, slowness)
    geophones, rows = np.unique(np.concatenate([shot.geophones for shot in spread.shots]), return_index=True)
    elevation = np.interp(g, geophones, np.concatenate([shot.elevation for shot in spread.shots])[rows])
    # The rays come up at X and Y, so the time-depth reaches from their mean height, which need not be G's.
    below_pair = time_depth / per_metre
    depth = below_pair + elevation - (panel.x_elevation + panel.y_elevation) / 2
    calibration = sum(one.calibration_error**2 for one in spread.arrivals) / 4
    timing = np.sqrt(
        line.scatter**2 * panel.weights.mean() / panel.weights + analysis.reciprocal.error**2 / 4 + calibration
    )
    error = np.hypot(timing / per_metre, below_pair * analysis.v1_error / v1 / (v1 * per_metre) ** 2)
    results = (1 / line.slowness, line.faults, v1, analysis.xy, analysis.reciprocal.time)
    return Profile(g, 1 / slowness, time_depth, depth, error, elevation, *results)


def doubts_about(analysis: Analysis, profile: Profile, options: Refractor) -> list[str]:
    doubts, tab = [], analysis.reciprocal
    if analysis.v1_source == "none":
        doubts.append("there are no direct arrivals and no clear optimum XY, so there are no depths; give v1=")
    elif analysis.v1_source == "xy":
        doubts.append(f"v1={analysis.v1:.0f} comes from the optimum XY alone and is rough; give v1= if it is known")
    elif np.isnan(profile.depth).any():
        doubts.append("a stretch of the refractor is no faster than the overburden, and has no depths")
    elif analysis.v1_error > 0.15 * analysis.v1:
        doubts.append("the direct wave's velocity differs much between the two ends; depths are rough, or give v1=")
    if options.tab is None and abs(tab.forward - tab.reverse) > max(0.3 * np.median(profile.time_depth), tab.time / 20):
        doubts.append(
            f"the shots give reciprocal times of {tab.forward:.4f} and {tab.reverse:.4f} s; "
            "check their positions and triggers, or give tab="
        )
    if (profile.time_depth <= 0).any():
        doubts.append("some time-depths are not above zero; check the reciprocal time and the records' time zero")
    return doubts
