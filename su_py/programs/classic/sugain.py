from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.dsp import agc, balance, powers
from su_py.dsp.balance import Balance
from su_py.dsp.rounding import nearest_sample
from su_py.errors import ParameterError
from su_py.programs.classic import spill
from su_py.programs.classic.notices import warn_unused
from su_py.traces.block import Traces
from su_py.traces.byteorder import NATIVE
from su_py.traces.stream import block_traces, decode, encode

_JON = {"tpow": 2.0, "gpow": 0.5, "qclip": 0.95}


def settle_arguments(job: Job) -> None:
    args = job.args
    if args.jon:
        warn_unused(job, [name for name, value in _JON.items() if getattr(args, name) != value], "with jon=1")
        vars(args).update(_JON)
    for name, used, needs in (
        ("wagc", args.agc or args.gagc, "agc=1 or gagc=1"),
        ("etpow", args.epow, "epow="),
        ("vred", args.tpow, "tpow="),
    ):
        if not used:
            warn_unused(job, [name], f"without {needs}")


def half_window(job: Job) -> int:
    wagc = job.args.wagc
    length = int(nearest_sample(wagc, job.dt))
    if length > job.ns:
        raise ParameterError(
            f"wagc={wagc:g} is longer than the traces, which last {job.ns * job.dt:g} s; give a shorter one, in seconds"
        )
    if length < 2:
        raise ParameterError(f"wagc={wagc:g} is under two samples of {job.dt:g} s")
    return length // 2


def trace_gain(job: Job) -> Callable[[Traces], Array]:
    """All that comes before the balances, in SU's order."""
    args = job.args
    dt = job.dt if args.tpow or args.epow else 0.0
    half = half_window(job) if args.agc or args.gagc else 0

    def gain(block: Traces) -> Array:
        samples = block.samples + args.bias if args.bias else block.samples
        if dt:
            reductions = np.abs(block.headers["offset"] / args.vred) if args.vred else np.zeros(len(block))
            samples = samples * powers.power_gain(
                block.ns, dt, block.start_times, reductions, args.tpow, args.epow, args.etpow
            )
        if args.gpow != 1:
            samples = powers.signed_power(samples, args.gpow)
        if args.agc:
            samples = agc.boxcar_agc(samples, half)
        if args.gagc:
            samples = agc.gaussian_agc(samples, half)
        if args.trap:
            samples = samples * (np.abs(samples) <= args.trap)
        if args.clip:
            samples = balance.clip_to(samples, args.clip)
        if args.pclip is not None:
            samples = np.minimum(samples, args.pclip)
        if args.nclip is not None:
            samples = np.maximum(samples, args.nclip)
        return samples

    return gain


def balances(job: Job) -> list[Balance]:
    args = job.args
    steps = (
        (args.qbal, Balance("quantile", balance.clip_and_divide, args.qclip)),
        (args.qclip < 1 and not args.qbal, Balance("quantile", balance.clip_to, args.qclip)),
        (args.pbal, Balance("rms", balance.divide_by)),
        (args.mbal, Balance("mean", balance.subtract)),
        (args.maxbal, Balance("max", balance.subtract)),
    )
    return [step for wanted, step in steps if wanted]


def chosen(job: Job, block: Traces) -> Array:
    return np.asarray((block.headers["mark"] != 0) == bool(job.args.mark))


def on_chosen(job: Job, process: Callable[[Traces], Array], block: Traces) -> Traces:
    """Process the traces that mark= selects, and pass the rest."""
    rows = chosen(job, block)
    if rows.all():
        return Traces(block.headers, process(block))
    samples = block.samples.copy()
    if rows.any():
        samples[rows] = process(block[rows])
    return Traces(block.headers, samples)


def run(job: Job) -> None:
    job.use_long_blocks()
    args = job.args
    settle_arguments(job)
    gain, steps, scale = trace_gain(job), balances(job), args.scale / (args.norm or 1)
    if args.panel and steps:
        job.refuse_if_split("panel=1 balances by the whole input", "run it before or after the split run")
        gain_panel(job, gain, steps, scale)
        return

    def process(block: Traces) -> Array:
        samples = gain(block)
        for step in steps:
            samples = step.by_trace(samples)
        return samples if scale == 1 else samples * scale

    job.map_traces(partial(on_chosen, job, process))


def gain_panel(job: Job, gain: Callable[[Traces], Array], steps: list[Balance], scale: float) -> None:
    """Each balance is measured in its own pass over a temporary file, through those before it."""
    levels: list[Array] = []
    size = job.reader.trace_bytes
    with spill.temporary_file(job.args.tmpdir) as file, spill.fault_deferred(job.blocks()) as blocks:
        any_chosen = False
        for block in blocks:
            any_chosen |= bool(chosen(job, block).any())
            spill.append_records(file, encode(on_chosen(job, gain, block), NATIVE))

        def stored() -> Iterator[Traces]:
            first = 0
            while len(records := spill.read_records(file, first, block_traces(size), size)):
                yield decode(records, NATIVE, first)
                first += len(records)

        def balanced(block: Traces) -> Array:
            samples = block.samples
            for step, level in zip(steps, levels, strict=False):
                samples = step.apply(samples, level)
            return samples

        def panel() -> Iterator[Array]:
            return (balanced(block[rows]) for block in stored() if (rows := chosen(job, block)).any())

        for step in steps if any_chosen else ():
            levels.append(step.measure_panel(panel))
            job.report(f"the panel's {step.statistic} is {levels[-1]:g}")
        for block in stored():
            job.write(on_chosen(job, lambda part: balanced(part) * scale, block))


PROGRAM = Program(
    name="sugain",
    group="SU's namesakes",
    summary="gain by time, by automatic gain control, by clipping and by balancing",
    details="""
        The steps run in the order of the parameters below, from bias= to scale=. With panel=1 the quantile, rms, mean
        and maximum are those of the whole input, which waits in a temporary file; the steps before them still go
        trace by trace. Times count from each trace's delrt.
    """,
    params=[
        Param("bias", float, "add this", 0.0),
        Param("tpow", float, "multiply by t to this power", 0.0),
        Param("vred", float, "for tpow=, add |offset| / vred to t; 0 adds nothing", 0.0, "m/s", low=0),
        Param("epow", float, "multiply by exp(epow t^etpow)", 0.0),
        Param("etpow", float, "the power of t for epow=", 1.0),
        Param("gpow", float, "raise magnitudes to this power, keeping signs", 1.0),
        Param("agc", bool, "divide by the rms in a sliding window", False),
        Param("gagc", bool, "the same, with a Gaussian window", False),
        Param("wagc", float, "the length of that window", 0.5, "s", low=0),
        Param("trap", float, "zero the samples whose magnitude is above this", low=0, unset="none"),
        Param("clip", float, "limit magnitudes to this", low=0, unset="none"),
        Param("pclip", float, "limit values to this at most", unset="none"),
        Param("nclip", float, "limit values to this at least", unset="none"),
        Param("qclip", float, "limit magnitudes to this quantile of them", 1.0, low=0, high=1),
        Param("qbal", bool, "divide by that quantile too", False),
        Param("pbal", bool, "divide by the rms", False),
        Param("mbal", bool, "subtract the mean", False),
        Param("maxbal", bool, "subtract the maximum", False),
        Param("norm", float, "divide by this, unless it is 0", 0.0),
        Param("scale", float, "multiply by this", 1.0),
        Param("jon", bool, "short for tpow=2 gpow=0.5 qclip=0.95", False),
        Param("panel", bool, "balance the whole input as one", False),
        Param("mark", int, "0 gains the traces whose header word mark is 0; any other value gains the rest", 0),
        spill.TMPDIR,
    ],
    works="trace",
    example="susyntrace q=60 | supy sugain agc=1 wagc=0.3 >gained.su",
    reads="ns dt d1 delrt f1 offset mark",
    run=run,
)
