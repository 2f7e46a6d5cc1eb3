from collections.abc import Iterator

import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import Program
from su_py.cli.threads import ordered_map
from su_py.dsp.convolution import convolve
from su_py.errors import DataError
from su_py.programs.classic.lists import first_trace, one_of, warn_of_other_interval
from su_py.programs.classic.notices import warn_unused
from su_py.traces import timeaxis
from su_py.traces.block import Traces, concatenate, require_length
from su_py.traces.header import HEADER
from su_py.traces.io import opened
from su_py.traces.stream import Reader


def convolved(block: Traces, operators: Traces) -> Traces:
    require_length(block.ns + operators.ns - 1)
    result = block.with_samples(convolve(block.samples, operators.samples))
    starts, delays = block.start_times, operators.start_times
    if (starts == block.headers["delrt"] / 1e3).all() and (delays == operators.headers["delrt"] / 1e3).all():
        result.set(delrt=block.headers["delrt"].astype(np.int32) + operators.headers["delrt"])
    else:  # f1 carries what delrt cannot
        timeaxis.set_start_times(result.headers, starts + delays, block.first)
    return result


def filter_blocks(job: Job, path: str) -> Iterator[Traces]:
    with opened(path) as source:
        yield from job.checked(Reader(source).blocks())


def paired(job: Job, path: str) -> Iterator[tuple[Traces, Traces]]:
    """Each block of the input, with as many traces of the file."""
    arriving = filter_blocks(job, path)
    held = next(arriving)
    warn_of_other_interval(job, held, path)
    for block in job.blocks():
        while len(held) < len(block) and (more := next(arriving, None)) is not None:
            held = concatenate([held, more])
        count = min(len(held), len(block))
        if count:
            yield block[:count], held[:count]
        if count < len(block):
            raise DataError(
                f"{path} ends after {block.first + count} traces, and panel=1 needs one for each input trace"
            )
        held = held[count:]


def run(job: Job) -> None:
    args = job.args
    if one_of(job, "sufile", "filter") == "filter":
        warn_unused(job, ["panel"] * args.panel, "without sufile=")
        operator = Traces(np.zeros(1, HEADER), [args.filter])
    elif not args.panel:
        operator = first_trace(job, args.sufile)
    else:
        job.refuse_if_split("panel=1 pairs traces by their place in the stream", "run it before or after the split run")
        for result in ordered_map(lambda pair: convolved(*pair), paired(job, args.sufile), job.threads, warm_up=1):
            job.write(result)
        return
    job.map_traces(lambda block: convolved(block, operator))


PROGRAM = Program(
    name="suconv",
    group="SU's namesakes",
    summary="convolve each trace with a filter",
    details="""
        The output is the whole convolution, so it is longer than the input by the filter's length less one. The start
        time of a filter from sufile= is added to the trace's, so a zero-phase wavelet leaves events where they were.
    """,
    params=[
        Param("filter", float, "the filter's samples", count=ANY_COUNT, unset="from sufile="),
        Param("sufile", str, "an SU file that holds the filter"),
        Param("panel", bool, "use the file's traces one for each input trace, and not its first for all", False),
    ],
    works="trace",
    example="susyntrace type=spike | supy suconv filter=1,2,1 >smooth.su",
    reads="ns dt d1 delrt f1",
    writes="ns delrt f1",
    run=run,
)
