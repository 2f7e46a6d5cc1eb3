"""Bring imported traces to the one length that an SU stream needs."""

from collections.abc import Iterable, Iterator

import numpy as np

from su_py.dsp.fourier import padded
from su_py.errors import DataError, warn
from su_py.formats.obspy_streams import header_date, set_clock_time
from su_py.traces import timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import MAX_SAMPLES

_SAME_INTERVAL = 1e-3  # recorders' clocks differ by less


class OneLength:
    """Pads or cuts to `ns`, or with `split` cuts into pieces of it. With neither, another length is an error.

    Without `may_cut`, so is a longer trace.
    """

    def __init__(self, ns: int | None, split: bool, may_cut: bool = True) -> None:
        self.ns, self._split, self._may_cut = ns, split, may_cut
        self._may_change = split or ns is not None
        self._dt = 0.0

    def fit(self, blocks: Iterable[Traces], by_clock: bool) -> Iterator[Traces]:
        """`by_clock` marks continuous recordings, whose pieces keep their times in the date words."""
        for block in blocks:
            if self.ns is None:
                if block.ns > MAX_SAMPLES and not self._split:
                    raise DataError(
                        f"trace {block.first + 1} has {block.ns} samples, and SU holds at most {MAX_SAMPLES}; "
                        "split=1 cuts traces into pieces, and ns= keeps only their start"
                    )
                self.ns = -(-block.ns // -(-block.ns // MAX_SAMPLES))
            self._check_interval(block)
            if (block.ns != self.ns and not self._may_change) or (block.ns > self.ns and not self._may_cut):
                raise DataError(
                    f"the traces vary in length: trace {block.first + 1} has {block.ns} samples, and those before "
                    f"it {self.ns}; ns= pads or cuts them to one length, and with split=1 nothing is cut off"
                )
            if self._split and block.ns > self.ns:
                for row in range(len(block)):
                    yield _pieces(block[row], self.ns, by_clock)
            else:
                yield (
                    block if block.ns == self.ns else Traces(block.headers, padded(block.samples, self.ns), block.first)
                )

    def _check_interval(self, block: Traces) -> None:
        """At another interval the same count of samples is another time, so `ns=` is the wrong remedy."""
        steps = timeaxis.intervals(block.headers)
        if not steps.any():
            return
        dt = float(steps[steps > 0][0])
        self._dt = self._dt or dt
        if abs(dt / self._dt - 1) < _SAME_INTERVAL:
            return
        change = f"the sample interval changes from {self._dt:g} to {dt:g} s; resample= gives all traces the same one"
        if block.ns != self.ns and not self._may_change:
            raise DataError(change)
        warn(change)


def _pieces(trace: Traces, ns: int, by_clock: bool) -> Traces:
    count = -(-trace.ns // ns)
    pieces = Traces(np.repeat(trace.headers, count), padded(trace.samples, count * ns).reshape(count, ns), trace.first)
    dt = trace.dt
    starts = trace.start_times[0] + dt * ns * np.arange(count)
    date = header_date(trace.headers[0]) if by_clock else None
    if date is None:
        timeaxis.set_time_axis(pieces.headers, dt, starts)
    else:
        for row in range(1, count):
            set_clock_time(pieces[row], date, float(starts[row]), dt)
    return pieces
