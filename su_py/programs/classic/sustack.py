from collections.abc import Iterator

import numpy as np

from su_py.cli import GATHER_KEY, Job, Param, Program
from su_py.dsp.combining import stack
from su_py.errors import DataError
from su_py.traces import Traces, concatenate
from su_py.traces.gathers import label
from su_py.traces.header import copy_headers
from su_py.traces.spill import fault_deferred
from su_py.traces.stream import block_traces


def aligned_gathers(job: Job) -> Iterator[Traces]:
    for gather in job.gathers():
        if len(gather) > 1 and np.ptp(starts := gather.start_times):
            raise DataError(
                f"the traces with {label(gather, job.args.key)} start at different times, from {starts.min():g} to "
                f"{starts.max():g} s; give them one span first with suwind tmin= tmax="
            )
        yield gather


def write_stacks(job: Job, stacks: list[Traces], folds: list[int], first: int) -> None:
    args, traces = job.args, concatenate(stacks)
    traces.first = first
    # SU counts the first trace as the traces that it was stacked from, and each of the others as one.
    nhs = np.where(traces.headers["nhs"], traces.headers["nhs"], 1) + np.array(folds) - 1
    traces.set(tracl=first + 1 + np.arange(len(traces)), nhs=nhs)
    if "offset" not in args.key:
        traces.headers["offset"] = 0
    copies, step = args.nrepeat if args.repeat else 1, block_traces(job.reader.trace_bytes)
    for start in range(0, copies * len(traces), step):
        job.write(traces[np.arange(start, min(start + step, copies * len(traces))) // copies])


def run(job: Job) -> None:
    args = job.args
    if not args.repeat:
        job.no_effect(["nrepeat"], "without repeat=1")
    job.no_effect(["dt"], "on a stack")
    stacks: list[Traces] = []
    folds: list[int] = []
    written = 0
    with fault_deferred(aligned_gathers(job)) as gathers:
        for gather in gathers:
            if len(stacks) >= block_traces(job.reader.trace_bytes):
                write_stacks(job, stacks, folds, written)
                stacks, folds, written = [], [], written + len(stacks)
            stacks.append(Traces(copy_headers(gather.headers[:1]), stack(gather.samples, args.normpow)[np.newaxis]))
            folds.append(len(gather))
            if args.verbose:
                job.report(f"{label(gather, args.key)} fold={len(gather)}")
        write_stacks(job, stacks, folds, written)
    if "trid" not in args.key:
        job.warn_of_mixed_components()


PROGRAM = Program(
    summary="stack neighbouring traces that share a header word",
    details="""
        Sort first: only neighbours are stacked. A stack takes the header of its first trace, with its own running
        number in tracl, the fold in nhs, and an offset of 0 unless that is the key. Zeros, such as mutes, do not
        count toward a sample's divisor. In a split run, tracl starts again from 1 in each piece.
    """,
    params=[
        GATHER_KEY.but(default=["cdp"]),
        Param("normpow", float, "divide each sample by this power of the number of live values in it", 1.0),
        Param("repeat", bool, "write each stack nrepeat= times", False),
        Param("nrepeat", int, "copies for repeat=1", 10, low=1),
    ],
    works="gather",
    example="supy suplane | supy sushw key=cdp a=1 c=1 j=4 | supy sustack >stack.su",
    reads="those of key=, nhs delrt f1",
    writes="tracl nhs offset",
    differences=[
        ("The traces of a gather differ in delrt", "Adds them out of step", "Refused; suwind tmin= tmax= aligns them"),
    ],
)
