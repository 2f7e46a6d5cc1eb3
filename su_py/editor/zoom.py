"""Which part of a page is in sight."""

from typing import NamedTuple

import numpy as np

from su_py.editor.page import Page
from su_py.editor.waves import Waves

_BEFORE, _AFTER = 1.0, 2.5  # periods shown round the picks
_CLOSE_TRACES, _CLOSE_PERIODS = 40, 8


class Span(NamedTuple):
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    def holds(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def about(self, middle: float, width: float | None = None) -> "Span":
        half = (width or self.width) / 2
        return Span(middle - half, middle + half)

    def scaled(self, fixed: float, factor: float, least: float) -> "Span":
        factor = max(factor, least / self.width)
        return Span(fixed + (self.low - fixed) * factor, fixed + (self.high - fixed) * factor)

    def inside(self, bounds: "Span") -> "Span":
        if self.width >= bounds.width:
            return bounds
        move = max(bounds.low - self.low, 0) + min(bounds.high - self.high, 0)
        return Span(self.low + move, self.high + move)


class Zoom:
    """`x` runs across the traces and `t` along them. An axis that the user has not zoomed fits each page's picks."""

    _page: Page
    _waves: Waves

    def __init__(self) -> None:
        self.x = self.t = self._all_x = self._all_t = self._home_t = Span(0, 1)
        self._axis = ""

    def turn_to(self, page: Page, waves: Waves) -> None:
        """A zoom stays, but moves to the nearest pick if it would show none."""
        other_axis, self._axis = page.axis != self._axis, page.axis
        keep_x, keep_t = (
            not other_axis and now != home for now, home in ((self.x, self._all_x), (self.t, self._home_t))
        )
        x, t, self._page, self._waves = self.x, self.t, page, waves
        self._all_x = Span(page.places[0] - 1.5 * page.spacing, page.places[-1] + 1.5 * page.spacing)
        self._all_t = Span(waves.starts.min() - waves.period / 4, waves.ends.max() + waves.dt)
        self.home()
        self.x, self.t = x.inside(self._all_x) if keep_x else self.x, t.inside(self._all_t) if keep_t else self.t
        times = page["time"][(page.places >= self.x.low) & (page.places <= self.x.high)]
        times = times[np.isfinite(times)]
        if len(times) and not any(map(self.t.holds, times)):
            self.t = self.t.about(float(np.median(times))).inside(self._all_t)

    def home(self) -> None:
        times, period = self._page["time"], self._waves.period
        self._home_t = self._all_t
        if len(times := times[(times >= self._all_t.low) & (times <= self._all_t.high)]):
            self._home_t = Span(
                max(times.min() - _BEFORE * period, self._all_t.low),
                min(times.max() + _AFTER * period, self._all_t.high),
            )
        self.x, self.t = self._all_x, self._home_t

    def whole(self) -> None:
        self.x, self.t = self._all_x, self._all_t

    def scale(self, place: float, time: float, across: float, along: float) -> None:
        self.x = self.x.scaled(place, across, 3 * self._page.spacing).inside(self._all_x)
        self.t = self.t.scaled(time, along, 10 * self._waves.dt).inside(self._all_t)

    def pan(self, across: float, along: float) -> None:
        """By shares of what is in sight."""
        if across:
            self.x = self.x.about(sum(self.x) / 2 + across * self.x.width).inside(self._all_x)
        if along:
            self.t = self.t.about(sum(self.t) / 2 + along * self.t.width).inside(self._all_t)

    def reveal(self, place: float, time: float) -> None:
        if not self.x.holds(place):
            self.x = self.x.about(place).inside(self._all_x)
        if np.isfinite(time) and not self.t.holds(time):
            self.t = self.t.about(time).inside(self._all_t)

    def close_in(self, place: float, time: float) -> None:
        """Near enough to judge one pick."""
        self.x = self.x.about(place, min(self.x.width, _CLOSE_TRACES * self._page.spacing)).inside(self._all_x)
        self.t = self.t.about(time, min(self.t.width, _CLOSE_PERIODS * self._waves.period)).inside(self._all_t)
