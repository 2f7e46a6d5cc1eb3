from collections.abc import Iterator

import numpy as np

from su_py.cli import ANY_COUNT, Job, Param, Program
from su_py.dsp.convolution import convolve
from su_py.errors import DataError
from su_py.traces import HEADER, Traces, concatenate, require_length, timeaxis


def convolved(block: Traces, operators: Traces) -> Traces:
    require_length(block.ns + operators.ns - 1)
    result = block.with_samples(convolve(block.samples, operators.samples))
    starts, delays = block.start_times, operators.start_times
    if (starts == block.headers["delrt"] / 1e3).all() and (delays == operators.headers["delrt"] / 1e3).all():
        result.set(delrt=block.headers["delrt"].astype(np.int32) + operators.headers["delrt"])
    else:  # f1 carries what delrt cannot
        timeaxis.set_start_times(result.headers, starts + delays, block.first)
    return result


def paired(job: Job, path: str) -> Iterator[tuple[Traces, Traces]]:
    """Each block of the input, with as many traces of the file."""
    arriving = job.file_blocks(path)
    held = job.warn_of_other_interval(next(arriving), path)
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
    if job.one_of("sufile", "filter") == "filter":
        job.no_effect(["panel"] * args.panel, "without sufile=")
        operator = Traces(np.zeros(1, HEADER), [args.filter])
    elif not args.panel:
        operator = job.warn_of_other_interval(next(job.file_blocks(args.sufile))[:1], args.sufile)
    else:
        job.refuse_if_split("panel=1 pairs traces by their place in the stream")
        job.write(job.in_threads(lambda pair: convolved(*pair), paired(job, args.sufile)))
        return
    job.map_traces(lambda block: convolved(block, operator))


PROGRAM = Program(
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
    example="susyntrace type=spike | supy suconv filter=1,2,1 >smooth.su",
    reads="ns dt d1 delrt f1",
    writes="ns delrt f1",
    differences=[
        ("panel=1 with too few traces in sufile=", "Reuses the last one", "Status 1"),
        ("A wavelet both as a list and as a file", "Takes the file", "Refused"),
        ("A file with another sample interval", "Silent", "The same numbers, with a warning"),
    ],
)
