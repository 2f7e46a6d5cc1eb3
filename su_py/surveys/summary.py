"""Running totals that describe a stream of any length."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.formats.feet import in_feet
from su_py.traces import Traces, geometry, timeaxis
from su_py.traces.block import places
from su_py.traces.gathers import gather_starts, key_values
from su_py.traces.kinds import is_auxiliary

POSITIONS = ("offset", "sx", "sy", "gx", "gy", "selev", "gelev", "sdepth")
_TRACES_NAMED = 10


class Span:
    """The least and the greatest of the values added."""

    def __init__(self) -> None:
        self.low, self.high = math.inf, -math.inf

    def add(self, values: Array) -> None:
        if values.size:
            self.low, self.high = min(self.low, float(values.min())), max(self.high, float(values.max()))

    def ends(self) -> list[float] | None:
        return [self.low, self.high] if self.low <= self.high else None


class Tally:
    """How many traces were flagged, and the numbers of the first few."""

    def __init__(self) -> None:
        self.count = 0
        self.first: list[int] = []

    def add(self, block: Traces, flags: Array) -> None:
        self.count += int(flags.sum())
        self.first += (1 + places(block)[flags][: _TRACES_NAMED - len(self.first)]).tolist()


class GatherSizes:
    def __init__(self, key: str) -> None:
        self.key, self.count = key, 0
        self._values, self._sizes = Span(), Span()
        self._last: Array | None = None
        self._began = self._end = 0

    def add(self, block: Traces) -> None:
        headers = block.headers
        if (unnumbered := is_auxiliary(headers["trid"]) & (headers[self.key] == 0)).any():
            headers = headers[~unnumbered]
        if not len(headers):
            return
        starts = self._end + gather_starts(headers, [self.key], self._last)
        sizes = np.diff(starts, prepend=self._began)
        self._sizes.add(sizes[sizes > 0])
        self._values.add(key_values(headers, self.key))
        self.count += len(starts)
        self._began = int(starts[-1]) if len(starts) else self._began
        self._last, self._end = headers[-1:].copy(), self._end + len(headers)

    def report(self) -> dict[str, Any]:
        self._sizes.add(np.array([self._end - self._began]))
        sizes = [int(size) for size in self._sizes.ends() or ()]
        return {"count": self.count, "traces": sizes, "values": self._values.ends() or [0, 0]}


class Summary:
    def __init__(self, keys: Sequence[str]) -> None:
        self.traces = 0
        self._gathers = [GatherSizes(key) for key in keys]
        self._spans = {name: Span() for name in ("dt", "start", "amplitude", *POSITIONS)}
        self._dead, self._nonfinite, self._auxiliary = Tally(), Tally(), Tally()
        self._units: set[str] = set()
        self._energy = 0.0
        self._finite_samples = 0

    def add(self, block: Traces) -> None:
        self.traces += len(block)
        for gathers in self._gathers:
            gathers.add(block)
        auxiliary, finite = is_auxiliary(block.headers["trid"]), np.isfinite(block.samples)
        self._auxiliary.add(block, auxiliary)
        self._dead.add(block, block.dead & ~auxiliary)
        self._nonfinite.add(block, np.asarray(~finite.all(axis=1)))
        intervals = timeaxis.intervals(block.headers)
        self._spans["dt"].add(intervals[intervals > 0])
        self._spans["start"].add(block.start_times)
        if auxiliary.any():
            block, finite = block[~auxiliary], finite[~auxiliary]
        self._units |= {"ft" if feet else "m" for feet in set(in_feet(block.headers).tolist())}
        for key in POSITIONS:
            self._spans[key].add(geometry.scaled(block.headers, key))
        values = block.samples if finite.all() else block.samples[finite]
        self._spans["amplitude"].add(values)
        self._energy += float(np.square(values, dtype=np.float64).sum())
        self._finite_samples += values.size

    def report(self) -> dict[str, Any]:
        """Plain values. A span is [least, greatest], or None if there was nothing to measure."""
        spans = {name: span.ends() for name, span in self._spans.items()}
        rms = math.sqrt(self._energy / self._finite_samples) if self._finite_samples else None
        return {
            "dt": spans["dt"],
            "start": spans["start"],
            "gathers": {gathers.key: gathers.report() for gathers in self._gathers},
            "geometry": {key: spans[key] for key in POSITIONS if spans[key] != [0, 0]},
            "amplitude": spans["amplitude"],
            "rms": rms and float(f"{rms:.7g}"),  # further digits would depend on the size of the blocks
            "dead": vars(self._dead),
            "nonfinite": vars(self._nonfinite),
        }

    def remarks(self) -> dict[str, Any]:
        """The channels that the amplitudes and positions leave out, and the positions' unit."""
        return {"auxiliary": vars(self._auxiliary), "length_unit": " and ".join(sorted(self._units)) or "m"}
