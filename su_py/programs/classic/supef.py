import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import Program
from su_py.cli.threads import ordered_map
from su_py.dsp.convolution import autocorrelate, convolve, window
from su_py.dsp.rounding import nearest_sample
from su_py.errors import ParameterError, warn
from su_py.files import whole_file
from su_py.methods import prediction
from su_py.programs.classic.notices import warn_unused
from su_py.traces.block import Traces, concatenate

METHODS = ("linear", "mono", "akima", "spline")
_SETTINGS = ("minlag", "maxlag", "pnoise", "mincorr", "maxcorr")
# Levinson's recursion takes one step for all the traces of a block, so it wants many.
_BLOCK_BYTES = 1 << 21


def along_line(job: Job, name: str, default: float) -> Callable[[Array], Array]:
    """A setting as a function of CDP, held beyond the ends and kept within the values given."""
    cdps, values = np.array(job.args.cdp or [0]), np.array(getattr(job.args, name) or [default])
    if len(values) == 1:
        return lambda wanted: np.full(len(wanted), values[0])
    if len(values) != len(cdps):
        raise ParameterError(f"{name}= has {len(values)} values; give one, or one for each value of cdp=")
    if len(set(cdps)) < len(cdps):
        raise ParameterError("cdp= names one CDP twice")
    cdps, values = np.sort(cdps), values[np.argsort(cdps)]
    if job.args.method == "linear" or len(cdps) == 2:
        return lambda wanted: np.asarray(np.interp(wanted, cdps, values))
    from scipy.interpolate import Akima1DInterpolator, CubicSpline, PchipInterpolator

    cubic = {"mono": PchipInterpolator, "akima": Akima1DInterpolator, "spline": CubicSpline}[job.args.method]
    curve = cubic(cdps, values)
    return lambda wanted: np.asarray(np.clip(curve(np.clip(wanted, cdps[0], cdps[-1])), values.min(), values.max()))


class Design:
    """The settings along the line, in samples, and the filters that they give."""

    def __init__(self, job: Job) -> None:
        self._ns, self._dt, self._mix = job.ns, job.dt, job.args.mix
        defaults = (job.dt, prediction.default_last_lag(job.ns) * job.dt, prediction.PNOISE, 0.0, job.ns * job.dt)
        self._curves = {name: along_line(job, name, value) for name, value in zip(_SETTINGS, defaults, strict=True)}
        cdps = np.array(job.args.cdp or [0])
        gaps, lasts, opens, closes = (self._samples(name, cdps) for name in _SETTINGS if name != "pnoise")
        for gap, last in zip(gaps.tolist(), lasts.tolist(), strict=True):
            prediction.check_lags(gap, last, job.ns, job.dt)
        start = float(job.head(1).start_times[0])
        if max(closes.max(), opens.max()) > job.ns + max(round(start / job.dt), 0):
            name = "maxcorr" if closes.max() >= opens.max() else "mincorr"
            raise ParameterError(f"{name}= lies past the end of the traces, at {start + job.ns * job.dt:g} s")
        if (closes <= opens).any():
            raise ParameterError("maxcorr= must be later than mincorr=")
        if {"mincorr", "maxcorr"} & job.args.given and (opens != round(start / job.dt)).any():
            warn(
                f"as in SU, the autocorrelation window has the length asked for but begins at the first sample: it is "
                f"{start:g} to {start + min(closes[0] - opens[0], job.ns) * job.dt:g} s"
            )
        self.longest = int(lasts.max())
        job.report(f"minlag={gaps[0] * job.dt:g} maxlag={lasts[0] * job.dt:g}")

    def _samples(self, name: str, cdps: Array) -> Array:
        return nearest_sample(self._curves[name](cdps), self._dt)

    def groups(self, block: Traces, skip: int) -> Iterator["tuple[Array | slice, int, Array]"]:
        """The rows that share their lags, their gap, and their filters. The first `skip` traces only feed the mix."""
        cdps = block.headers["cdp"]
        lengths = self._samples("maxcorr", cdps) - self._samples("mincorr", cdps) + 1
        designed = block.samples
        if lengths.min() < self._ns:
            designed = designed * (np.arange(self._ns, dtype=np.int32) < lengths.astype(np.int32)[:, np.newaxis])
        mixed = prediction.mix_autocorrelations(autocorrelate(designed, self.longest + 1), self._mix)[skip:]
        gaps, lasts = (self._samples(name, cdps[skip:]) for name in ("minlag", "maxlag"))
        pnoise = self._curves["pnoise"](cdps[skip:])
        pairs = set(zip(gaps.tolist(), lasts.tolist(), strict=True))
        for gap, last in pairs:
            rows = np.flatnonzero((gaps == gap) & (lasts == last)) if len(pairs) > 1 else slice(None)
            yield rows, gap, prediction.error_filters(mixed[rows], gap, max(gap, last), pnoise[rows])


def with_history(job: Job, count: int) -> Iterator[tuple[Traces, int]]:
    """Each block behind up to `count` traces that came before it, and how many those are."""
    before: list[Traces] = []
    for block in job.blocks():
        joined = concatenate([*before, block])
        yield joined, len(joined) - len(block)
        before = [joined[-count:]] if count else []


def run(job: Job) -> None:
    args = job.args
    job.block_bytes = _BLOCK_BYTES
    if not any(args.mix):
        raise ParameterError("mix= needs a weight above 0")
    if len(args.mix) > 1:
        job.refuse_if_split("mix= reaches back over the cut", "leave it out")
    if not args.wienerout:
        warn_unused(job, ["outpar"] * (args.outpar != "/dev/null"), "without wienerout=1")
    if all(len(getattr(args, name) or ()) < 2 for name in _SETTINGS):
        warn_unused(job, ["cdp", "method"], "while every setting has one value")
    lists_filters = args.wienerout and args.outpar != "/dev/null"
    if lists_filters:
        job.refuse_if_split("every piece would write outpar=", "leave that out")
    design = Design(job)

    def process(item: tuple[Traces, int]) -> tuple[Traces, str]:
        block = item[0][item[1] :]
        samples, lines = np.empty(block.samples.shape, np.float32), [""] * len(block)
        for rows, gap, filters in design.groups(*item):
            if args.wienerout:
                samples[rows] = window(filters, 0, block.ns)
            else:
                samples[rows] = convolve(block.samples[rows], filters, 0, block.ns)
            if lists_filters:
                predictors = 0 - window(filters, gap, filters.shape[1] - 1)
                for row, predictor in zip(np.arange(len(block))[rows], predictors, strict=True):
                    lines[row] = "".join(f"{value:10g}  " for value in predictor) + "\n"
        return Traces(block.headers, samples), "".join(lines)

    with whole_file(args.outpar) if lists_filters else contextlib.nullcontext() as listing:
        for traces, text in ordered_map(process, with_history(job, len(args.mix) - 1), job.threads, warm_up=1):
            job.write(traces)
            if listing:
                listing.write(text.encode())


def _setting(name: str, meaning: str, unit: str, unset: str) -> Param:
    return Param(name, float, meaning, unit=unit, low=0, count=ANY_COUNT, unset=unset)


PROGRAM = Program(
    name="supef",
    group="SU's namesakes",
    summary="spiking and predictive deconvolution",
    details="""
        Removes from each trace what its own past, from minlag= to maxlag= back, can predict. For spiking, leave
        minlag= alone and make maxlag= as long as the wavelet's autocorrelation (see suacor); the wavelet is taken to
        be minimum phase. Against water-layer multiples, set minlag= just under their period and maxlag= a wavelet
        longer.

        As in SU, the autocorrelation window lasts maxcorr - mincorr but always begins at the first sample, and a
        warning says so. With cdp=, each of the five settings may be a list with a value for each CDP.
    """,
    params=[
        _setting("minlag", "the first lag, or gap", "s", "one sample"),
        _setting("maxlag", "the last lag", "s", "a twentieth of the trace"),
        _setting("pnoise", "white noise added, as a share of the trace's energy", "", f"{prediction.PNOISE}"),
        _setting("mincorr", "start of the autocorrelation window", "s", "0"),
        _setting("maxcorr", "end of the autocorrelation window", "s", "the end of the trace"),
        Param(
            "mix", float, "weights of this trace's autocorrelation and of those before", [1.0], low=0, count=ANY_COUNT
        ),
        Param("cdp", float, "the CDPs at which lists of settings hold", count=ANY_COUNT),
        Param("method", str, "how settings are interpolated between CDPs", "linear", choices=METHODS),
        Param("wienerout", bool, "write each trace's prediction-error filter in its place", False),
        Param("outpar", str, "with wienerout=1, a text file for the prediction filters, one a line", "/dev/null"),
    ],
    works="trace",
    example="susyntrace phase=minimum | supy supef maxlag=0.1 >spiked.su",
    reads="ns dt d1 delrt f1 cdp",
    run=run,
)
