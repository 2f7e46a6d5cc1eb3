"""Read a whole stream as the methods would, so that every doubt about its headers is raised before any work."""

import contextlib

import numpy as np

from su_py.errors import DataError
from su_py.surveys import spread, well
from su_py.surveys.auxiliaries import geophones
from su_py.surveys.channels import kinds, main_component
from su_py.surveys.first_breaks import FirstBreaks
from su_py.surveys.heights import surface_heights
from su_py.traces import Traces, concatenate, geometry, timeaxis
from su_py.traces.gathers import gather_starts

_RECORD_KEYS = ("fldr", "sx", "sy")
# Records too small to judge, as in a sorted line or a well with a record a level, are taken together.
_SMALLEST_RECORD = 6
_MOST_SAMPLES = 1 << 22


class Inspection:
    """Takes blocks, and holds at most one record, or a stretch of it."""

    def __init__(self) -> None:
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
                self.finish()
                done = row
            self._count, self._in_record = self._count + 1, 1 if begins else self._in_record + 1
        self._held.append(block[done:])

    def finish(self) -> None:
        if self._held:
            traces, self._held, self._count, self._in_record = concatenate(self._held), [], 0, 0
            if np.isfinite(traces.samples).all() and len(set(timeaxis.intervals(traces.headers).tolist()) - {0}) == 1:
                _inspect(traces)
            else:
                spread.offsets(traces.headers)


def _inspect(traces: Traces) -> None:
    headers = traces.headers
    is_one_record = len(gather_starts(headers, _RECORD_KEYS, None)) == 1
    if well.in_well(headers):
        levels = main_component(traces)
        # Only heights that could be read two ways are worth the picking.
        times = np.full(len(levels), np.nan)
        with contextlib.suppress(DataError):
            if headers["selev"].any():
                times = FirstBreaks(None, levels, levels.dt, "peak", True)(levels)
        well.read_well(levels, times)
        return
    if is_one_record:
        kinds(traces)
        spread.read_offsets(traces)
    else:
        spread.offsets(headers)
    if geometry.has_coordinates(headers):
        surface_heights(*spread.points(headers))
