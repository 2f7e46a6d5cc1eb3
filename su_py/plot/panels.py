"""Gather a stream into panels small enough to draw, and find each panel's axes in its headers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.feet import in_feet
from su_py.surveys.auxiliaries import geophones
from su_py.surveys.spread import offsets
from su_py.surveys.well import depths
from su_py.traces import Traces, alignment, concatenate, geometry
from su_py.traces.gathers import key_values, label
from su_py.traces.header import DEPTH_TRID, GRM_DEPTH_TRID, GRM_SPECTRUM_TRID, GRM_VELOCITY_TRID

MOST_PANELS = 100
MOST_TRACES = 2400
_MOST_SAMPLES = 8_000_000
_IDENTITY = ("fldr", "ep", "sx", "sy", "day", "hour", "minute", "sec")
_GRM_TIME_LABELS = {
    GRM_VELOCITY_TRID: "Velocity-analysis time (s)",
    GRM_SPECTRUM_TRID: "Intercept time (s)",
    GRM_DEPTH_TRID: "Time-depth (s)",
}
_TIME_LABELS = {"record": "Time (s)", "down": "Time after the first break (s)", "twt": "Two-way time (s)"}
_KEY_LABELS = {"offset": "Offset (m)", "cdp": "CDP", "gx": "Receiver x (m)", "sx": "Source x (m)", "tracf": "Channel"}


class Axis(NamedTuple):
    """Where each trace is drawn. `ticks` are the values to show, if they are not the places themselves."""

    places: Array
    label: str
    is_distance: bool = False
    ticks: "Array | None" = None


class Panel:
    """Every `step`-th trace of those added. With `contiguous`, the first ones instead, since thinning aliases dips."""

    def __init__(self, title: str, contiguous: bool = False) -> None:
        self.title, self.count, self.step = title, 0, 1
        self._contiguous = contiguous
        self._kept: list[Traces] = []
        self._held = self._auxiliaries = 0

    def add(self, block: Traces, most: int) -> None:
        rows: Array = np.arange(-self.count % self.step, len(block), self.step)
        rows = rows[: max(most - self._held, 0)] if self._contiguous else rows
        self.count += len(block)
        self._held += len(rows)
        self._kept += [block[rows]] if len(rows) else []
        while self._held > most and not self._contiguous:
            thinned = self.traces[np.arange(0, self._held, 2)]
            self._kept, self._held, self.step = [thinned], len(thinned), 2 * self.step

    @property
    def traces(self) -> Traces:
        self._kept = [concatenate(self._kept)]
        return self._kept[0]

    def without_auxiliaries(self) -> "Panel":
        """A sweep or a time break would set the clip, and has no place on the axis."""
        if len(kept := geophones(self.traces)):
            self._kept, self._auxiliaries = [kept], len(self.traces) - len(kept)
        return self

    @property
    def note(self) -> str:
        if self._held == self.count:
            return f", {self._auxiliaries} auxiliary not drawn" * bool(self._auxiliaries)
        return f", first {self._held} of {self.count}" if self._contiguous else f", 1 in {self.step} drawn"


def is_grm(traces: Traces) -> bool:
    return int(traces.headers["trid"][0]) in _GRM_TIME_LABELS


def collect(blocks: Iterable[Traces], name: str, key: str | None, contiguous: bool) -> list[Panel]:
    """One panel, or one for each value of `key`. GRM sections have one for each XY unasked."""
    panels: dict[float, Panel] = {}
    for block in blocks:
        key = "fldr" if key is None and not panels and is_grm(block) else key
        values = key_values(block.headers, key) if key else np.zeros(len(block))
        for value in dict.fromkeys(values.tolist()):
            part = block[values == value]
            if value not in panels:
                if len(panels) == MOST_PANELS:
                    raise DataError(f"panel={key} makes over {MOST_PANELS} panels; select fewer with suwind")
                panels[value] = Panel(", ".join(filter(None, (name, _panel_name(part, key)))), contiguous)
            panels[value].add(part, max(24, min(MOST_TRACES, _MOST_SAMPLES // block.ns // len(panels))))
    return list(panels.values())


def same_traces(panels: Sequence[Panel]) -> bool:
    """True where the panels show one record in several states, and not different shots."""
    first = panels[0].traces
    return is_grm(first) or all(
        np.array_equal(panel.traces.headers[key], first.headers[key]) for panel in panels for key in _IDENTITY
    )


def _panel_name(traces: Traces, key: str | None) -> str:
    if key == "fldr" and is_grm(traces):
        spacing = np.abs(geometry.scaled(traces.headers, "gx") - geometry.scaled(traces.headers, "sx"))
        return f"XY = {np.median(spacing):.3g} m"
    return label(traces, [key]) if key else ""


def time_label(traces: Traces) -> str:
    if traces.headers["trid"][0] == DEPTH_TRID:
        return "Depth (m)"
    return _GRM_TIME_LABELS.get(int(traces.headers["trid"][0]), _TIME_LABELS[alignment.of(traces)])


def _is_ordered(values: Array) -> bool:
    steps = np.diff(values)
    return bool(len(steps) and ((steps > 0).all() or (steps < 0).all()))


def _word_axis(headers: Array, key: str) -> Axis:
    if key == "gelev" and (headers[key] <= 0).all():
        return Axis(depths(headers), "Depth (m)", True)
    values = offsets(headers) if key == "offset" else geometry.scaled(headers, key)
    in_metres = key == "offset" or key in geometry.SCALAR_OF
    return Axis(values, _KEY_LABELS.get(key, f"{key} (m)" if in_metres else key), in_metres)


def trace_axis(panel: Panel, key: str | None) -> Axis:
    """The axis of `key`, or of the first likely header word that runs one way across the panel."""
    axis = _likeliest_axis(panel, key)
    return axis._replace(label=axis.label.replace("(m)", "(ft)")) if in_feet(panel.traces.headers).all() else axis


def _likeliest_axis(panel: Panel, key: str | None) -> Axis:
    headers = panel.traces.headers
    numbers = 1.0 + panel.step * np.arange(len(headers))
    if key:
        axis = _word_axis(headers, key)
        return axis if _is_ordered(axis.places) else Axis(numbers, axis.label, ticks=axis.places)
    if headers["trid"][0] == GRM_SPECTRUM_TRID:
        return Axis(headers["f2"] + headers["d2"] * (headers["tracf"] - 1.0), "Refractor velocity (m/s)")
    if is_grm(panel.traces):
        return Axis((geometry.scaled(headers, "sx") + geometry.scaled(headers, "gx")) / 2, "Position G (m)", True)
    in_well = np.ptp(headers["gelev"].astype(float)) > 0 and not np.ptp(headers["offset"].astype(float))
    in_well = in_well and not np.ptp(headers["gx"].astype(float)) and not np.ptp(headers["cdp"].astype(float))
    for word in ("gelev",) if in_well else ("offset", "cdp", "gx"):
        if (word != "gx" or geometry.has_coordinates(headers)) and (word != "offset" or headers[word].any()):
            axis = _word_axis(headers, word)
            if _is_ordered(axis.places):
                return axis
    if headers["d2"][0] > 1e-9 and np.isfinite(headers["f2"][0]):
        return Axis(headers["f2"][0] + headers["d2"][0] * (numbers - 1), "Position, from f2 and d2", True)
    return Axis(numbers, "Trace")
