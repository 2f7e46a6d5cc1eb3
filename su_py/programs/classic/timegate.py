"""The samples that suwind keeps of each trace."""

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.dsp.fourier import padded
from su_py.dsp.rounding import nearest
from su_py.errors import DataError, ParameterError, warn
from su_py.programs.classic.notices import warn_unused
from su_py.traces import timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import MAX_SAMPLES, set_word

GATE_PARAMETERS = ("tmin", "tmax", "itmin", "itmax", "nt")
_LAST_SEISMIC_TRID, _AUTOCORRELATION_TRID = 17, 109


def off_time_axis(headers: Array) -> Array:
    """True for traces, such as spectra and depth sections, whose axis is `d1` and `f1` whatever `dt` says."""
    trid = headers["trid"]
    seismic = ((trid >= 0) & (trid <= _LAST_SEISMIC_TRID)) | (trid == _AUTOCORRELATION_TRID)
    return np.asarray(~seismic & (headers["d1"] > 0))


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

    def __init__(self, job: Job) -> None:
        self._job, self._args = job, job.args
        args = job.args
        if args.itmin is not None:
            warn_unused(job, ["tmin"], "beside itmin=")
        if args.itmax is not None:
            warn_unused(job, ["tmax", "nt"], "beside itmax=")
        elif args.tmax is not None:
            warn_unused(job, ["nt"], "beside tmax=")
        self._tmin = args.tmin if args.itmin is None else None
        self._tmax = args.tmax if args.itmax is None else None
        self._in_seconds = self._tmin is not None or self._tmax is not None
        if not self._in_seconds:
            warn_unused(job, ["f1"], "without tmin= or tmax=")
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
        typed = " ".join(f"{name}={getattr(args, name):g}" for name in GATE_PARAMETERS if name in args.given)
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
        self._job.report(f"itmin={first} itmax={last} nt={self._length}")

    def _check_axes(self, starts: Array, steps: Array) -> None:
        start, step = self._first_axis
        changed = np.abs(steps - step) > 1e-6 * step
        if changed.any():
            raise DataError(
                f"the sample interval changes from {step:g} to {steps[changed][0]:g} s; window the parts apart"
            )
        placed = self._tmin is not None and (self._tmax is not None or "nt" in self._args.given)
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
