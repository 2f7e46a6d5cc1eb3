"""Read a whole stream as the methods would, so that every doubt about its headers is raised before any work."""

import contextlib
import warnings

import numpy as np

from su_py.arrays import Array, divide
from su_py.errors import DataError, DataWarning
from su_py.methods.vsp.velocity import IntervalVelocity, velocities
from su_py.surveys import spread, well
from su_py.surveys.auxiliaries import geophones
from su_py.surveys.channels import kinds, main_component
from su_py.surveys.first_breaks import FirstBreaks
from su_py.surveys.heights import surface_heights
from su_py.surveys.looks import trend
from su_py.traces import Traces, concatenate, geometry, timeaxis
from su_py.traces.gathers import gather_starts
from su_py.traces.header import header_bytes, headers_from_bytes

_RECORD_KEYS = ("fldr", "sx", "sy")
# Records too small to judge, as in a sorted line or a well with a record a level, are taken together.
_SMALLEST_RECORD = 6
_MOST_SAMPLES = 1 << 22
# Reading the waves is slow, so on a long line it is done for the first records, some others, and any that look odd.
FIRST_RECORDS, ONE_RECORD_IN = 16, 32
_ODD_FADING, _ODD_SCATTERS, _ODD_REACH = 0.1, 5.0, 3.0
_HEADERS_AT_ONCE = 4096
_LEVELS_PICKED, _WELLS_PICKED = 100, 4
_FOLLOWS_DEPTH = 0.9


class Inspection:
    """Takes blocks, and holds at most one record, or a stretch of it."""

    def __init__(self, every: int = ONE_RECORD_IN) -> None:
        self._every, self._records = every, 0
        self._first_glances: list[tuple[float, float]] = []
        self._least_fading = self._most_reach = 0.0
        self._wells = 0
        self._passed: list[Array] = []
        self._held: list[Traces] = []
        self._count = self._in_record = 0

    def add(self, block: Traces) -> None:
        if not len(block := geophones(block)):
            return
        previous = self._held[-1].headers[-1:] if self._held else None
        starts = gather_starts(block.headers, _RECORD_KEYS, previous).tolist()
        most, done = max(_MOST_SAMPLES // block.ns, _SMALLEST_RECORD), 0
        for row, begins in enumerate(np.isin(np.arange(len(block)), starts).tolist()):
            if self._count >= most or (begins and self._in_record >= _SMALLEST_RECORD):
                self._held += [block[done:row]] * (row > done)
                self._end_record()
                done = row
            self._count, self._in_record = self._count + 1, 1 if begins else self._in_record + 1
        self._held.append(block[done:])

    def finish(self) -> None:
        self._end_record()
        self._check_passed()

    def _end_record(self) -> None:
        if not self._held:
            return
        traces, self._held, self._count, self._in_record = concatenate(self._held), [], 0, 0
        if (
            self._is_due(traces)
            and np.isfinite(traces.samples).all()
            and len(set(timeaxis.intervals(traces.headers).tolist()) - {0}) == 1
        ):
            self._inspect(traces)
        else:
            self._passed.append(header_bytes(traces.headers).copy())
            if len(self._passed) * len(traces) >= _HEADERS_AT_ONCE:
                self._check_passed()

    def _inspect(self, traces: Traces) -> None:
        if not well.in_well(traces.headers) or well.is_section(traces.headers):
            _inspect_spread(traces)
            return
        # Picking is slower still, and the shots into one well share its datum and its units.
        self._wells += 1
        _inspect_well(main_component(traces), picks=self._wells <= _WELLS_PICKED or self._every == 1)

    def _is_due(self, traces: Traces) -> bool:
        self._records += 1
        fading, reach = _glance(traces)
        if self._records <= FIRST_RECORDS:
            self._first_glances.append((fading, reach))
            fadings, reaches = np.transpose(self._first_glances)
            scatter = np.median(np.abs(fadings - np.median(fadings)))
            self._least_fading = float(np.median(fadings) - max(_ODD_FADING, _ODD_SCATTERS * scatter))
            self._most_reach = _ODD_REACH * float(np.median(reaches))
            return True
        is_odd = fading < self._least_fading or reach > self._most_reach
        return is_odd or self._records % self._every == 0

    def _check_passed(self) -> None:
        """The headers of many records at once, and one by one only if that raises a doubt."""
        records, self._passed = self._passed, []
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", DataWarning)
            if records:
                _inspect_headers(headers_from_bytes(np.concatenate(records), swap=False))
        for record in records if doubts else ():
            _inspect_headers(headers_from_bytes(record, swap=False))


def _glance(traces: Traces) -> tuple[float, float]:
    """How steadily the traces weaken with distance, as a correlation, and the greatest distance in any unit."""
    offset, sx, sy, gx, gy, gelev = (traces.headers[key].astype(float) for key in "offset sx sy gx gy gelev".split())
    distances = next((each for each in (np.abs(offset), np.hypot(gx - sx, gy - sy)) if np.ptp(each)), np.abs(gelev))
    with np.errstate(all="ignore"):
        energy = np.einsum("ij,ij->i", traces.samples, traces.samples).astype(float)
    if (live := np.isfinite(energy) & (energy > 0)).sum() < 2:
        return 1.0, float(distances.max())
    far, loud = (values - values.mean() for values in (distances[live], np.log(energy[live])))
    return -float(divide(far @ loud, np.sqrt((far @ far) * (loud @ loud)))), float(distances.max())


def _inspect_headers(headers: Array) -> None:
    if not well.in_well(headers) and geometry.has_coordinates(headers):
        surface_heights(*spread.points(headers))


def _inspect_spread(traces: Traces) -> None:
    headers = traces.headers
    is_stack = not headers["offset"].any() and not headers["fldr"].any() and np.ptp(headers["cdp"]) > 0
    if len(gather_starts(headers, _RECORD_KEYS, None)) == 1 and not is_stack:
        kinds(traces)
        spread.read_offsets(traces)
    _inspect_headers(headers)


def _inspect_well(levels: Traces, picks: bool) -> None:
    levels = spread.in_metres(levels, quietly=True)
    some = slice(None, None, -(-len(levels) // _LEVELS_PICKED))
    times = np.full(len(levels), np.nan)
    with contextlib.suppress(DataError):
        if not picks:
            well.read_well(levels, times)
            return
        with warnings.catch_warnings(record=True):  # the picker would repeat the doubts, of fewer levels
            times[some] = FirstBreaks(None, levels, levels.dt, "peak", True)(levels[some])
            depths = well.read_levels(levels).depths
        # Picks on a processed record may be anything, and then say nothing of the headers.
        picked = np.isfinite(times)
        if picked.sum() < 2 or trend(depths[picked], times[picked]) < _FOLLOWS_DEPTH:
            times[:] = np.nan
        depths, offsets, sources = well.read_well(levels, times)
        velocities(depths, times, IntervalVelocity(), offsets, sources)
