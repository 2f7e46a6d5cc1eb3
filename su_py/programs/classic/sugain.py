from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from su_py.arrays import Array
from su_py.cli import TMPDIR, Job, Param, Program
from su_py.dsp.balance import Balance
from su_py.methods.gaining import Gainer, Gains
from su_py.traces import Traces, spill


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
    args, options = job.args, job.options(Gains)
    gainer = Gainer(job.ns, job.dt if options.needs_interval() else 0.0, options)

    def gain(block: Traces) -> Array:
        return gainer(block.samples, block.start_times, block.headers["offset"])

    if args.panel and gainer.balances:
        job.refuse_if_split("panel=1 balances by the whole input")
        gain_panel(job, gain, gainer.balances, gainer.scale)
    else:
        job.map_traces(partial(on_chosen, job, lambda block: gainer.balance_each(gain(block))))


def gain_panel(job: Job, gain: Callable[[Traces], Array], steps: list[Balance], scale: float) -> None:
    """Each balance is measured in its own pass over a temporary file, through those before it."""
    levels: list[Array] = []
    size = job.reader.trace_bytes
    with spill.temporary_file(job.args.tmpdir) as file, spill.fault_deferred(job.blocks()) as blocks:
        any_chosen = False
        for block in blocks:
            any_chosen |= bool(chosen(job, block).any())
            spill.append_traces(file, on_chosen(job, gain, block))

        def balanced(block: Traces) -> Array:
            samples = block.samples
            for step, level in zip(steps, levels, strict=False):
                samples = step.apply(samples, level)
            return samples

        def panel() -> Iterator[Array]:
            return (
                balanced(block[rows]) for block in spill.read_traces(file, size) if (rows := chosen(job, block)).any()
            )

        for step in steps if any_chosen else ():
            levels.append(step.measure_panel(panel))
            job.report(f"the panel's {step.statistic} is {levels[-1]:g}")
        for block in spill.read_traces(file, size):
            job.write(on_chosen(job, lambda part: balanced(part) * scale, block))


PROGRAM = Program(
    summary="gain by time, by automatic gain control, by clipping and by balancing",
    details="""
        The steps run in the order of the parameters below, from bias= to scale=. With panel=1 the quantile, rms, mean
        and maximum are those of the whole input, which waits in a temporary file; the steps before them still go
        trace by trace. Times count from each trace's delrt.
    """,
    params=[
        Gains,
        Param("panel", bool, "balance the whole input as one", False),
        Param("mark", int, "0 gains the traces whose header word mark is 0; any other value gains the rest", 0),
        TMPDIR,
    ],
    example="susyntrace q=60 | supy sugain agc=1 wagc=0.3 >gained.su",
    reads="ns dt d1 delrt f1 offset mark",
    differences=[
        (
            "A fractional power of a negative time; a negative power of zero",
            "NaN or infinity",
            "The power counts as 0; zero samples stay zero under gpow=",
        ),
        (
            "The first sample under agc=1",
            "Takes the value of the sample half a window later",
            "The same, unless that would fill a mute or exceed 100",
        ),
        (
            "panel=1",
            "One long trace: time runs on, AGC windows cross from trace to trace, and mark= is ignored",
            "Only the quantile, rms, mean and maximum span the panel; mark= is honoured",
        ),
        ("delrt changes between traces", "Uses the first trace's", "Uses each trace's own"),
    ],
)
