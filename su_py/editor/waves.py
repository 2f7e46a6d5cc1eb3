"""A page's samples as they are shown and snapped to: filtered, and scaled by the first arrival."""

from dataclasses import dataclass

import numpy as np

from su_py.arrays import Array, divide, peaks, unit_peak
from su_py.dsp.filters import Filter, Filtering
from su_py.dsp.period import dominant_period, settled_period
from su_py.dsp.shift import shift
from su_py.editor.page import Page
from su_py.traces import Traces

_PERIOD_TRACES, _LEAST_PERIOD = 48, 4.0
_FAINTEST = 1e-3  # of a trace's peak, so that a pick in silence does not blow the trace up


@dataclass
class Look:
    """The corners are in Hz, and 0 is off. `style` is auto, wiggle or image."""

    gain: float = 1.0
    balanced: bool = True
    low_cut: float = 0.0
    high_cut: float = 0.0
    style: str = "auto"

    def __str__(self) -> str:
        cuts = [f"{name} cut {f:.3g} Hz" for name, f in (("low", self.low_cut), ("high", self.high_cut)) if f]
        scale = "traces balanced" if self.balanced else "true amplitudes"
        return ", ".join([f"gain {self.gain:.3g}", scale, *(cuts or ["no filter"])])


class Waves:
    """`period` is the first arrival's as filtered, in seconds."""

    def __init__(self, page: Page, traces: Traces, dt: float, look: Look) -> None:
        self.dt, self.starts = dt, traces.start_times
        self.ends = self.starts + (traces.ns - 1) * dt
        raw, self._units = unit_peak(traces.samples * ~page.dead[:, np.newaxis])
        self._raw = raw - np.median(raw[:, :: -(-traces.ns // 200)], axis=1, keepdims=True)
        curve = page.curve()
        self._arrivals = None if curve is None else np.clip((curve - self.starts) / dt, 0, traces.ns - 1)
        self.filter(look)

    def _period(self) -> float:
        some = slice(None, None, -(-len(self.samples) // _PERIOD_TRACES))
        most = max(self.samples.shape[1] / 4, _LEAST_PERIOD)
        whole = min(max(dominant_period(self.samples[some]), _LEAST_PERIOD), most)
        if self._arrivals is None:
            return whole
        return settled_period(lambda period: self._arrival(period, some), whole, _LEAST_PERIOD, most)

    def _arrival(self, period: float, rows: slice = slice(None)) -> Array:
        assert self._arrivals is not None
        return shift(self.samples[rows], -np.rint(self._arrivals[rows] - period / 4), round(1.25 * period))

    def filter(self, look: Look) -> None:
        samples = self._raw
        for kind, corner in (("high", look.low_cut), ("low", look.high_cut)):
            if corner:
                samples = Filter(samples.shape[1], self.dt, Filtering(f=corner, type=kind, width=corner))(samples)
        self.samples, self._levels = samples, peaks(samples)
        self.period = self._period() * self.dt
        if self._arrivals is not None:
            self._levels = np.maximum(peaks(self._arrival(self.period / self.dt)), _FAINTEST * self._levels)

    def at(self, rows: Array, times: Array) -> Array:
        """These traces at these times, which are the same for all or a row for each; 0 off their ends."""
        last = self.samples.shape[1] - 1
        place = (times - self.starts[rows, np.newaxis]) / self.dt
        below = np.clip(place, 0, max(last - 1, 0)).astype(np.intp)
        early, late = (self.samples[rows[:, np.newaxis], each] for each in (below, np.minimum(below + 1, last)))
        return np.where((place >= 0) & (place <= last), early + (late - early) * (place - below), 0)

    def shown(self, rows: Array, times: Array, look: Look) -> Array:
        """At a gain of 1, the first arrival swings to 1: each trace's if balanced, and else the typical one."""
        levels = self._levels[rows]
        if not look.balanced and self._levels.any():
            levels = np.median((self._levels * self._units)[self._levels > 0]) / self._units[rows]
        return look.gain * divide(self.at(rows, times), levels)
