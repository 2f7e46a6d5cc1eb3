"""Windows on a stream: which traces pass, and which of their samples."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.dsp.fourier import padded
from su_py.dsp.rounding import nearest
from su_py.errors import DataError, ParameterError, report, warn
from su_py.options import Idle, Options, option
from su_py.traces import timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import MAX_SAMPLES, Key, set_word
from su_py.traces.words import is_float

GATE_PARAMETERS = ("tmin", "tmax", "itmin", "itmax", "nt")
_LAST_SEISMIC_TRID, _AUTOCORRELATION_TRID = 17, 109


class Selection(Options):
    key: Key = option("the header word to select by", "tracl")
    min: float | None = option("the least value to pass", unset="no limit")
    max: float | None = option("the greatest value to pass", unset="no limit")
    abs: bool = option("apply min=, max= and j= to the absolute value", False)
    j: int = option("pass every j-th value of the key", 1)
    s: int = option("a value of the key that j= passes", 0)
    skip: int = option("traces to drop from the start", 0, low=0)
    count: int | None = option("the most traces to pass", low=1, unset="no limit")
    reject: Sequence[float] | None = option("values of the key to drop")
    accept: Sequence[float] | None = option("values of the key to pass in any case")
    ordered: int = option("1 if the key only rises, -1 if it only falls", 0, choices=(-1, 0, 1))

    def check(self) -> None:
        if self.j == 0:
            raise ParameterError("j=0: every j-th trace is passed, so j cannot be 0")
        if self.min is not None and self.max is not None and self.min > self.max and not self.accept:
            raise ParameterError(f"min={self.min:.10g} is above max={self.max:.10g}, so no trace could pass")


class Gate(Options):
    tmin: float | None = option("the first time to keep", unit="s", unset="the trace's start")
    tmax: float | None = option("the last time to keep", unit="s", unset="the trace's end")
    itmin: int | None = option("the first sample to keep, counting from 0", low=0, high=2**31)
    itmax: int | None = option("the last sample to keep", low=0)
    nt: int | None = option("the number of samples to keep", low=1)
    dt: float | None = option("the interval by which to place the gate", unit="s", above=0, unset="from the headers")
    f1: float | None = option("the start time by which to place the gate", unit="s", unset="from the headers")

    def idle(self) -> Idle:
        if self.itmin is not None:
            yield "tmin", "beside itmin="
        if self.itmax is not None:
            yield "tmax nt", "beside itmax="
        elif self.tmax is not None:
            yield "nt", "beside tmax="
        if not self.changed().keys() & GATE_PARAMETERS:
            yield "dt f1", "without a time gate"
        elif all(time is None for time in self.times()):
            yield "f1", "without tmin= or tmax="

    def times(self) -> tuple[float | None, float | None]:
        """Those of tmin and tmax that no sample number overrides."""
        return self.tmin if self.itmin is None else None, self.tmax if self.itmax is None else None


def choose(headers: Array, args: Selection) -> tuple[Array, Array]:
    """Which traces pass, and which lie past the end of the window if the input is as `ordered=` says."""
    # A float word is compared in its own precision, so that max=0.1 passes a stored 0.1.
    kind = np.float32 if is_float(args.key) else np.float64
    signed = headers[args.key].astype(kind)
    values: Any = np.abs(signed) if args.abs else signed
    below = values < kind(-np.inf if args.min is None else args.min)
    above = values > kind(np.inf if args.max is None else args.max)
    passes = ~(below | above)
    if args.j != 1:
        passes &= (np.trunc(values, dtype=np.float64) - args.s) % args.j == 0
    if args.reject:
        passes &= ~np.isin(signed, np.array(args.reject, kind))
    if args.accept:
        passes |= np.isin(signed, np.array(args.accept, kind))
    return passes, (above if args.ordered > 0 else below) & bool(args.ordered)


def off_time_axis(headers: Array) -> Array:
    """True for traces, such as spectra and depth sections, whose axis is `d1` and `f1` whatever `dt` says."""
    trid = headers["trid"]
    seismic = ((trid >= 0) & (trid <= _LAST_SEISMIC_TRID)) | (trid == _AUTOCORRELATION_TRID)
    return ~seismic & (headers["d1"] > 0)


def axes(headers: Array) -> tuple[Array, Array]:
    """Each trace's first value and step."""
    other = off_time_axis(headers)
    return (
        np.where(other, headers["f1"], timeaxis.start_times(headers)),
        np.where(other, headers["d1"], timeaxis.intervals(headers)),
    )


def nearest_sample(time: float, starts: Array, steps: Array) -> Array:
    exact = (time - starts) / steps
    # Times such as 0.25 s at 4 ms lie half-way between samples. Single precision tips them the way SU does.
    single = (np.float32(time) - starts.astype(np.float32)) / steps.astype(np.float32)
    return nearest(np.where((np.abs(exact % 1 - 0.5) < 0.01) & (np.abs(single - exact) < 0.01), single, exact))


def move_start(block: Traces, starts: Array) -> None:
    headers = block.headers
    other = off_time_axis(headers)
    old_delrt, old_f1 = headers["delrt"].copy(), headers["f1"].copy()
    f1_is_idle = (headers["dt"] != 0) & (timeaxis.start_times(headers) == old_delrt / 1e3)
    timeaxis.set_start_times(headers, np.where(other, 0, starts), block.first)
    half_way = np.abs(starts * 1e3 - headers["delrt"] - 0.5) < 1e-6  # SU rounds these up
    set_word(headers, "delrt", np.where(other, old_delrt, headers["delrt"] + half_way.astype(int)), block.first)
    headers["f1"] = np.where(other, starts, np.where(f1_is_idle & (headers["f1"] == 0), old_f1, headers["f1"]))


class TimeGate:
    """The first trace that it sees fixes the output's length. A gate in seconds is then placed on each trace."""

    def __init__(self, gate: Gate) -> None:
        self._args = gate
        self._tmin, self._tmax = gate.times()
        self._in_seconds = self._tmin is not None or self._tmax is not None
        self._length = 0
        self._first_axis = (0.0, 0.0)

    def __call__(self, block: Traces) -> Traces:
        own_starts, own_steps = axes(block.headers)
        starts = own_starts if self._args.f1 is None else np.full(len(block), self._args.f1)
        steps = own_steps if self._args.dt is None else np.full(len(block), self._args.dt)
        if self._in_seconds and not steps.all():
            raise DataError("the input has no sample interval (dt and d1 are 0); give dt= in seconds")
        if self._tmin is None:
            firsts = np.full(len(block), self._args.itmin or 0)
        else:
            firsts = nearest_sample(self._tmin, starts, steps)
        if not self._length:
            self._fix_length(int(firsts[0]), starts[:1], steps[:1], block.ns)
        if self._in_seconds:
            self._check_axes(starts, steps)
        if firsts.any():
            move_start(block, own_starts + firsts * np.where(own_steps > 0, own_steps, steps))
        return Traces(block.headers, self._cut(block.samples, firsts), block.first)

    def _fix_length(self, first: int, start: Array, step: Array, ns: int) -> None:
        args = self._args
        last = ns - 1 if args.nt is None else first + args.nt - 1
        if self._tmax is not None:
            last = int(nearest_sample(self._tmax, start, step)[0])
        last = last if args.itmax is None else args.itmax
        typed = " ".join(f"{name}={getattr(args, name):g}" for name in GATE_PARAMETERS if name in args.changed())
        span = f"the traces run from {start[0]:g} to {start[0] + (ns - 1) * step[0]:g} s, in {ns} samples"
        if last < first:
            raise ParameterError(f"{typed}: the gate ends before it starts; {span}")
        if last - first >= MAX_SAMPLES:
            raise ParameterError(f"{typed}: the gate is over {MAX_SAMPLES} samples long; {span}")
        if first >= ns or last < 0:
            warn(f"{typed}: the gate holds only zeros; {span}")
        elif self._in_seconds and last - first > 20 * ns:
            warn(f"{typed}: the gate is nearly all padding; {span}")
        self._length, self._first_axis = last - first + 1, (start[0], step[0])
        report(f"itmin={first} itmax={last} nt={self._length}")

    def _check_axes(self, starts: Array, steps: Array) -> None:
        start, step = self._first_axis
        changed = np.abs(steps - step) > 1e-6 * step
        if changed.any():
            raise DataError(
                f"the sample interval changes from {step:g} to {steps[changed][0]:g} s; window the parts apart"
            )
        placed = self._tmin is not None and (self._tmax is not None or self._args.nt is not None)
        if not placed and (starts != start).any():
            warn(
                "the traces start at different times, and all get the length that suits the first; "
                "give both tmin= and tmax= for one span of time"
            )

    def _cut(self, samples: Array, firsts: Array) -> Array:
        if firsts.min() == firsts.max() >= 0:
            return padded(samples[:, firsts[0] :], self._length)
        gated = np.zeros((len(samples), self._length), np.float32)
        for first in set(firsts.tolist()):
            rows, lead = firsts == first, min(max(-first, 0), self._length)
            gated[rows, lead:] = padded(samples[rows, max(first, 0) :], self._length - lead)
        return gated


def numbered(blocks: Iterable[Traces], first: int, last: int | None) -> Iterator[Traces]:
    """The traces from the `first` to the `last`, counting from 1. No more is read than they need."""
    if last is not None and last < first:
        raise ParameterError(f"no trace lies from {first} to {last}")
    count = 0
    for block in blocks:
        if len(some := block[max(first - 1 - count, 0) : last and last - count]):
            yield some
        count += len(block)
        if last is not None and count >= last:
            return
    if count < first:
        raise DataError(f"there are {count} traces, so none from {first} on")
