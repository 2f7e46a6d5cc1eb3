"""Traces as a refraction line: a forward and a reverse shot out of them, and sections as traces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError, joined, report, warn
from su_py.methods.refraction.arrivals import Shot
from su_py.methods.refraction.assumptions import checked
from su_py.methods.refraction.options import Refractor
from su_py.methods.refraction.profile import Analysis, Profile, analyse
from su_py.methods.refraction.sections import Panel
from su_py.methods.refraction.spread import geophone_spacing, prepare
from su_py.surveys.cable import check_channel_order
from su_py.surveys.channels import main_component
from su_py.surveys.first_breaks import FirstBreaks, stored_times
from su_py.surveys.heights import surface_heights
from su_py.surveys.line_picks import Line, lay_out, pick_unless_picked
from su_py.surveys.spread import in_metres, points
from su_py.traces import Traces, geometry, require_length
from su_py.traces.block import places

MOST_GEOPHONES = 2000
READS = "fldr trid sx sy gx gy scalco gelev sdepth scalel ns dt d1 delrt f1 unscale"
SECTION_WORDS = "tracl tracr fldr tracf trid offset sx gx scalco ns dt d1 d2 f2"


class Survey(NamedTuple):
    analysis: Analysis
    line: Line
    has_elevations: bool
    doubts: list[str]

    def more_columns(self, profile: Profile) -> dict[str, Array]:
        """Heights where the headers have them, and map coordinates where the line is oblique."""
        heights = {"elevation": profile.elevation, "refractor_elevation": profile.elevation - profile.depth}
        return (heights if self.has_elevations else {}) | self.line.map_columns(profile.x)


def read_survey(
    traces: Traces, dt: float, first_breaks: FirstBreaks, shots: Sequence[float] | None, options: Refractor
) -> Survey:
    """Analyse the pair of shots at these positions, or else the likeliest pair."""
    traces = in_metres(traces)
    line = lay_out(traces)
    ground = surface_heights(*points(traces.headers))[1] if traces.headers["gelev"].any() else np.zeros(len(traces))
    records, pair = [], _choose_pair(traces, line, shots)
    is_picked_here = pick_unless_picked(traces, dt, first_breaks) is not None
    for position in pair:
        rows = _one_record(traces, line, position)
        gather = traces[rows]
        heights, depths = ground[rows], geometry.scaled(gather.headers, "sdepth")
        check_channel_order(gather, line.receivers[rows] - position)
        picks = stored_times(gather) if is_picked_here else first_breaks(gather)
        shot = Shot(
            position, line.receivers[rows], gather.samples, gather.start_times, picks, heights, float(depths[0])
        )
        records.append(shot.take(~gather.dead).in_order())
    first_breaks.require_some_listed()
    spread = prepare(records[0], records[1], dt, options.v1, options.crossover, options.window)
    options, doubts = checked(spread.shots, options)
    analysis = analyse(spread, options)
    report(
        f"shots={joined([shot.position for shot in spread.shots])} crossover={joined(spread.crossovers)} "
        f"window={spread.window:.3g} tab={analysis.reciprocal.time:.5f} xy={analysis.xy:.4g} "
        f"v2={joined(np.rint(1 / analysis.line.slowness))} faults={joined(analysis.line.faults) or 'none'}"
    )
    return Survey(analysis, line, any(shot.elevation.any() for shot in records), doubts)


def _choose_pair(traces: Traces, line: Line, asked: Sequence[float] | None) -> list[float]:
    shots = np.unique(line.sources)
    if len(shots) == 1:
        several = len(np.unique(traces.headers["fldr"])) > 1
        remedy = (
            "if the records are from different places, set sx with sugeometry" if several else "add the reverse shot"
        )
        raise DataError(f"the input has one shot only, at {shots[0]:g} m, and the method needs two; {remedy}")
    listing = joined(shots[:12]) + ",..." * (len(shots) > 12)
    if asked:
        chosen = [float(shots[np.argmin(np.abs(shots - wanted))]) for wanted in asked]
        tolerance = min(np.diff(shots).min() / 4, 0.01 * np.ptp(line.receivers))
        if chosen[0] == chosen[1] or np.abs(np.subtract(chosen, asked)).max() > tolerance:
            raise ParameterError(f"shots={joined(asked)}: name two of the positions {listing}")
        return sorted(chosen)
    pair = _default_pair(line, shots)
    if len(shots) > 2:
        warn(f"of the shots at {listing} m, those at {pair[0]:g} and {pair[1]:g} are used; choose with shots=")
    return pair


def _default_pair(line: Line, shots: Array) -> list[float]:
    """The two with the most geophones in common between them, and of those the nearest together."""
    spacing = geophone_spacing(
        np.append(line.receivers[line.sources == shots[0]], [line.receivers.min(), line.receivers.max()])
    )
    stations, station = np.unique(np.round(line.receivers, 1), return_inverse=True)
    recorded = np.zeros((len(shots), len(stations)), np.float32)
    recorded[np.searchsorted(shots, line.sources), station] = 1
    ahead = (stations - shots[:, np.newaxis]) / spacing
    shared = (recorded * (ahead > -0.75)) @ (recorded * (ahead < 0.75)).T
    length = shots - shots[:, np.newaxis]
    merit = np.where(length > 0, shared - length / (2 * length.max()), -1)
    return [float(shots[index]) for index in np.unravel_index(np.argmax(merit), merit.shape)]


def _one_record(traces: Traces, line: Line, position: float) -> Array:
    """The rows of the shot at this position; of its first record, where it was repeated into the same geophones."""
    rows = np.flatnonzero(line.sources == position)
    rows = rows[np.isin(places(traces)[rows], places(main_component(traces[rows])))]
    first = np.sort(np.unique(line.receivers[rows], return_index=True)[1])
    if len(first) > MOST_GEOPHONES:
        raise DataError(f"the shot at {position:g} m has over {MOST_GEOPHONES} geophones; select fewer with suwind")
    if len(first) < len(rows):
        warn(
            f"the shot at {position:g} m has several traces at a geophone, and the first is used; sustack can sum them"
        )
    return np.asarray(rows[first])


def section_traces(analysis: Analysis, panels: Sequence[Panel], trid: int) -> "list[Traces]":
    """Panels on one time axis from zero."""
    end = max(panel.end_time() for panel in panels)
    if end <= 0:
        raise DataError("the section lies before time zero; check tab= and the records' time zero")
    ns = require_length(int(end / panels[0].dt) + 1)
    blocks, done = [], 0
    for number, panel in enumerate(panels, 1):
        count = np.arange(1, len(panel.g) + 1)
        words = {"tracl": done + count, "tracr": done + count, "fldr": number, "tracf": count, "offset": panel.xy}
        from_shot = panel.g - analysis.spread.shots[0].position
        block = Traces.from_samples(
            panel.traces(ns), panel.dt, trid=trid, f2=from_shot, d2=analysis.spread.spacing, **words
        )
        geometry.set_scaled(block.headers, sx=panel.x, gx=panel.y)
        blocks.append(block)
        done += len(block)
    return blocks
