"""Where a line's shots and geophones lie, and all their first breaks: from traces, or from a table alone."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.picks import HEIGHTS, PickTable, read_picks
from su_py.methods.traveltimes import MOST_PICKS, Traveltimes
from su_py.surveys.channels import main_component
from su_py.surveys.first_breaks import FirstBreaks, header_picks, stored_times
from su_py.surveys.heights import surface_heights
from su_py.surveys.spread import along_line, check_offset_word, in_metres, points
from su_py.surveys.survey_picks import pick_in_place, records_of
from su_py.surveys.well import in_well
from su_py.traces import Traces, alignment, geometry
from su_py.traces.block import places
from su_py.traces.header import GRM_DEPTH_TRID, GRM_SPECTRUM_TRID, GRM_VELOCITY_TRID

READS = "fldr trid sx sy gx gy scalco gelev selev sdepth scalel ns dt d1 delrt f1 unscale"
_FINEST_DT, _LATEST = 1e-6, 10.0  # seconds, by which a table alone is seen to hold milliseconds


class Line(NamedTuple):
    """Where the stream's shots and geophones lie along the line. `on_map` is set where that is not simply x."""

    sources: Array
    receivers: Array
    on_map: "tuple[Array, Array] | None"

    def map_columns(self, x: Array) -> dict[str, Array]:
        order = np.argsort(self.receivers)
        on_map = (np.interp(x, self.receivers[order], axis[order]) for axis in self.on_map or ())
        return dict(zip(("easting", "northing"), on_map, strict=False))


def lay_out(traces: Traces) -> Line:
    """It clears the word offset, or the picker would go by it."""
    headers = traces.headers
    if np.isin(headers["trid"], (GRM_VELOCITY_TRID, GRM_SPECTRUM_TRID, GRM_DEPTH_TRID)).any():
        raise DataError("the input is already a GRM section; give the shot records themselves")
    if len(traces) == 1:
        raise DataError("the input is one trace; a forward and a reverse shot record are needed")
    sx, sy, gx, gy = (geometry.scaled(headers, key) for key in ("sx", "sy", "gx", "gy"))
    if not geometry.has_coordinates(headers) or np.ptp(gx) == np.ptp(gy) == 0:
        raise DataError(
            "the headers have no geometry in metres (sx, gx and scalco); set it with sugeometry; "
            "without it, sufirstbreak table= can still give the times"
        )
    check_offset_word(traces, "the coordinates are used")
    traces.headers["offset"] = 0
    count = len(traces)
    along = along_line(np.append(gx, sx), np.append(gy, sy))
    tolerance = 0.01 * np.ptp(along)
    # A line that runs along an axis keeps that axis's numbers, even if it wanders a little.
    for axis in (np.append(gx, sx), np.append(gy, sy)):
        if np.ptp(along - axis) <= tolerance / 10:
            along, on_map = axis, None
            break
    else:
        along, on_map = np.round(along - along[:count].min(), 3), (gx, gy)
    astray = np.hypot(gx - sx, gy - sy) - np.abs(along[:count] - along[count:])
    if np.percentile(astray, 75) > tolerance:
        warn(
            f"the shots and geophones are not in one line (offsets are up to {astray.max():.3g} m longer than along it)"
        )
    return Line(along[count:], along[:count], on_map)


def pick_unless_picked(traces: Traces, dt: float, first_breaks: FirstBreaks) -> "Array | None":
    """The errors of the picks that it puts in the headers; None if a table or the headers have picks already."""
    if first_breaks.table or header_picks(traces) is not None:
        return None
    alignment.require_recorded(traces)
    return pick_in_place(traces, dt)


def picks_of_traces(traces: Traces, dt: float, first_breaks: FirstBreaks) -> tuple[Traveltimes, Line]:
    traces = in_metres(traces)
    if in_well(traces.headers):
        raise DataError("the geophones are in a well; suvspvel gives its velocities")
    line, is_main = lay_out(traces), np.zeros(len(traces), bool)
    errors = pick_unless_picked(traces, dt, first_breaks)
    times, own = stored_times(traces), np.full(len(traces), np.nan)
    for rows in records_of(traces):
        gather = traces[rows]
        is_main[rows] = np.isin(places(gather), places(main_component(gather)))
        if errors is None:
            times[rows] = first_breaks(gather)
        if table := first_breaks.table:
            own[rows] = np.append(table.errors, np.nan)[first_breaks.rows(gather)]
    first_breaks.require_some_listed()
    return _traveltimes(traces, line, np.where(is_main, times, np.nan), own if errors is None else errors), line


def picks_of_table(path: str) -> tuple[Traveltimes, Line]:
    table = PickTable(read_picks(path, with_heights=True), _FINEST_DT, _LATEST)
    columns = table.table.columns
    if not {"sx", "gx"} <= columns.keys():
        raise DataError(f"there are no traces on stdin, and {path} has no sx and gx to stand in for them; give either")
    if len(table.times) > MOST_PICKS:
        raise DataError(f"{path} has over {MOST_PICKS} picks; take a part of the line")
    traces = Traces.from_samples(np.zeros((len(table.times), 1)), 1e-3)
    geometry.set_scaled(traces.headers, 0, **{key: columns.get(key, 0) for key in ("sx", "sy", "gx", "gy", *HEIGHTS)})
    line = lay_out(traces)
    return _traveltimes(traces, line, table.times, table.errors), line


def _traveltimes(traces: Traces, line: Line, times: Array, errors: Array) -> Traveltimes:
    heights = surface_heights(*points(traces.headers))
    return Traveltimes.of(
        line.sources, line.receivers, times, errors, *heights, geometry.scaled(traces.headers, "sdepth")
    )
