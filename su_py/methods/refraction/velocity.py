"""Velocity analysis: the number of faults, the optimum XY, and the refractor's velocities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError
from su_py.methods.refraction import lines
from su_py.methods.refraction.lines import BrokenLine
from su_py.methods.refraction.sections import Panel
from su_py.methods.refraction.spread import Spread

MOST_FAULTS = 4  # with more, a broken line would fit relief as well
# A bend is a fault if it is this many standard errors, and more than a change of dip alone would give.
SIGNIFICANCE = 4.0
LEAST_CONTRAST = 0.08
_LEAST_SHARE = 0.3  # of a fault's bend that the XYs on each side must show too
FASTEST_ROCK = 9000.0  # m/s, above that of the upper mantle
_LEAST_DRIFT, _DRIFT = 0.002, 0.04  # periods, at least and per unit of unlikeness; more finds fewer faults, true or not
_SPARE_TRACES = 6  # beyond two for each fault, for the shared ground to be worth comparing
_AS_GOOD = 4  # over the root of the degrees of freedom: twice the standard error of the log of two variances' ratio
_NARROW = 2  # the greatest good XY over the least; a wider range says little of v1


class Event(NamedTuple):
    """The times of a panel's peaks."""

    xy: float
    g: Array
    times: Array
    weights: Array

    def fit(self, faults: Array, slowness: Sequence[float] | None = None) -> BrokenLine:
        return lines.fit(self.g, self.times, self.weights, faults, slowness)

    def within(self, low: float, high: float) -> "Event":
        rows = (self.g >= low) & (self.g <= high)
        return Event(self.xy, self.g[rows], self.times[rows], self.weights[rows])


class Scan(NamedTuple):
    """Each trial XY's scatter about its broken line, and whether the data can tell it from the least."""

    xy: Array
    scatter: Array
    as_good: Array

    @property
    def resolved(self) -> bool:
        """True if a narrow range of XY above zero is straighter than those on both sides."""
        good = np.flatnonzero(self.as_good)
        enclosed = good[0] > 0 and good[-1] < len(self.xy) - 1
        return bool(enclosed and self.xy[good[-1]] <= _NARROW * self.xy[good[0]] + 1e-6)

    def optimum(self) -> float:
        """Between the trials, where a parabola through the squared scatters is least."""
        good = np.flatnonzero(self.as_good)
        rows = slice(max(good[0] - 1, 0), good[-1] + 2)
        if len(self.xy[rows]) >= 3:
            curve, slope, _ = np.polyfit(self.xy[rows], (self.scatter[rows] / self.scatter.max()) ** 2, 2)
            if curve > 0:
                return float(np.clip(-slope / (2 * curve), *self.xy[rows][[0, -1]]))
        return float(self.xy[np.argmin(self.scatter)])


def read_event(panel: Panel, surface_slowness: float) -> Event:
    """`surface_slowness` is the delay for a metre of height, by which the surface's own relief is taken out."""
    times = panel.event_times() - surface_slowness * (panel.y_elevation - panel.x_elevation) / 2
    return Event(panel.xy, panel.g, times, lines.without_spikes(panel.g, times, panel.weights))


def locate(event: Event, count: int) -> BrokenLine | None:
    faults = lines.find_faults(event.g, event.times, event.weights, count)
    return None if faults is None else event.fit(faults)


def timing_precision(spread: Spread) -> float:
    """A waveform that changes along the spread moves the events smoothly, which no scatter shows."""
    unlike = np.sqrt(1 - np.median(np.concatenate([one.likeness for one in spread.arrivals])) ** 2)
    return float(spread.window * max(_LEAST_DRIFT, _DRIFT * unlike))


def choose_faults(events: list[Event], precision: float, count: int | None) -> Array:
    """The faults in the straightest panel: `count` of them, or as many as stand clear of the scatter in all."""
    best: BrokenLine | None = None
    for trial in range(MOST_FAULTS + 1) if count is None else [count]:
        fits = {row: line for row, event in enumerate(events) if (line := locate(event, trial)) is not None}
        if not fits:
            break
        row, line = min(fits.items(), key=lambda item: item[1].scatter)
        if best is None or (_is_better(line, best, precision) and _persists(line, events[max(row - 1, 0) : row + 2])):
            best = line
    if best is None:
        raise ParameterError(f"{count} faults need {lines.LEAST_STRETCH} pairs of traces for each stretch; give fewer")
    return best.faults


def is_rock(line: BrokenLine) -> bool:
    """True if every stretch has a velocity that stands clear of its error, and that some rock has."""
    return bool((line.slowness > np.maximum(SIGNIFICANCE * np.sqrt(np.diag(line.covariance)), 1 / FASTEST_ROCK)).all())


def _is_better(line: BrokenLine, simpler: BrokenLine, precision: float) -> bool:
    bends = np.abs(np.diff(line.slowness))
    larger = np.maximum(line.slowness[1:], line.slowness[:-1])
    gain = (simpler.scatter**2 - line.scatter**2) / (line.scatter**2 + precision**2) * line.independent
    return bool(
        is_rock(line)
        and (bends > np.maximum(SIGNIFICANCE * line.bend_errors(), LEAST_CONTRAST * larger)).all()
        and gain > SIGNIFICANCE**2 * (len(line.faults) - len(simpler.faults))
    )


def _persists(line: BrokenLine, neighbours: list[Event]) -> bool:
    """Relief bends the event one way at too small an XY and the other way at too large; a fault bends it alike."""
    bends = np.diff(line.slowness)
    return all((np.diff(event.fit(line.faults).slowness) / bends > _LEAST_SHARE).all() for event in neighbours)


def scan(events: list[Event], faults: Array, precision: float) -> Scan:
    """Compare the panels over the ground that they share, so that none wins by leaving out a rough part."""
    low, high = max(event.g[0] for event in events), min(event.g[-1] for event in events)
    shared = [event.within(low, high) for event in events]
    if min(len(event.g) for event in shared) < 2 * len(faults) + _SPARE_TRACES:
        shared = events
    fits = [event.fit(faults) for event in shared]
    scatter = np.array([line.scatter for line in fits])
    least = int(np.argmin(scatter))
    variance = scatter**2 + precision**2
    freedom = max(len(shared[least].g) - 2 * len(faults) - 2, 1)
    as_good = variance <= variance[least] * np.exp(_AS_GOOD / np.sqrt(freedom))
    return Scan(np.array([event.xy for event in events]), scatter, as_good)


def rough_slowness(spread: Spread) -> float:
    event = read_event(spread.correlated(0), 0)
    slowness = float(event.fit(np.zeros(0)).slowness[0])
    if slowness <= 0:
        raise DataError(
            "the arrivals do not come later away from the shots, so they give no velocity; "
            "check the shots' positions and the order of the channels"
        )
    return slowness
