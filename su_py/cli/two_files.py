"""Two SU files in step, combined sample by sample."""

import contextlib
from collections.abc import Iterator

import numpy as np

from su_py.cli.job import Job
from su_py.cli.program import Program
from su_py.dsp.combining import OPERATIONS
from su_py.errors import DataError, ParameterError, warn
from su_py.options import Param
from su_py.traces import Traces, timeaxis
from su_py.traces.io import opened
from su_py.traces.stream import Reader

PARAMS = [
    Param("op", str, "the operation", "diff", choices=tuple(OPERATIONS)),
    Param("w1", float, "the weight of the first file", 1.0),
    Param("w2", float, "the weight of the second file", 1.0),
    Param("trid", int, "the trace code that zipper and zippol write", 111, low=-32768, high=32767),
]


def file_blocks(job: Job, path: str, sets_order: bool = False) -> Iterator[Traces]:
    with contextlib.nullcontext(job.stdin) if path == "-" else opened(path) as source:
        reader = Reader(source, job.args.endian)
        if sets_order:
            job.output_order = reader.order
        for block in job.checked(reader.blocks()):
            yield block
            if sets_order:
                job.console.progress(source.position, source.size)


def in_step(ones: Iterator[Traces], others: Iterator[Traces], paths: list[str]) -> Iterator[tuple[Traces, Traces]]:
    """Blocks of equal size from each file, until either ends."""
    one, other = next(ones, None), next(others, None)
    while one and other:
        count = min(len(one), len(other))
        yield one[:count], other[:count]
        one, other = one[count:] or next(ones, None), other[count:] or next(others, None)
    if left := one or other:
        longer, shorter = paths if one else paths[::-1]
        warn(f"{shorter} ends after {left.first} traces, so the rest of {longer} is left out")


def with_one_trace(ones: Iterator[Traces], others: Iterator[Traces], path: str) -> Iterator[tuple[Traces, Traces]]:
    first = next(others)
    if len(first) > 1 or next(others, None):
        warn(f"{path} holds several traces, of which only the first is used")
    return ((one, first[:1]) for one in ones)


def check_axes(one: Traces, other: Traces, paths: list[str]) -> None:
    if one.ns != other.ns:
        raise DataError(f"{paths[0]} has ns={one.ns} and {paths[1]} has ns={other.ns}; make them equal with suwind nt=")
    steps, other_steps = timeaxis.intervals(one.headers), timeaxis.intervals(other.headers)
    if ((steps > 0) & (other_steps > 0) & (np.abs(steps - other_steps) > 1e-4 * steps)).any():
        warn(f"{paths[0]} and {paths[1]} have different sample intervals, but are combined sample by sample")


def combine(job: Job) -> None:
    args, paths = job.args, job.args.operands
    if len(paths) != 2 or paths == ["-", "-"]:
        raise ParameterError(f"give two files, as in {job.program.name} a.su b.su; one of them may be - for stdin")
    zips = args.op.startswith("zip")
    if not zips:
        job.no_effect(["trid"], f"with op={args.op}")
    job.no_effect(["dt"], "on arithmetic sample by sample")
    ones, others = file_blocks(job, paths[0], sets_order=True), file_blocks(job, paths[1])
    pairs = with_one_trace(ones, others, paths[1]) if args.op.startswith("pt") else in_step(ones, others, paths)
    for one, other in pairs:
        check_axes(one, other, paths)
        result = one.with_samples(OPERATIONS[args.op](args.w1 * one.samples, args.w2 * other.samples))
        if zips:
            result.set(trid=args.trid)
        job.write(result)


def short_name(op: str, summary: str) -> Program:
    """suop2 with another default."""
    return Program(
        summary=summary,
        details=f"The same as suop2 op={op}.",
        params=[PARAMS[0].but(default=op), *PARAMS[1:]],
        operands="FILE1 FILE2",
        works="stream",
        example=f"supy suplane >three.su\nsupy suplane npl=1 >one.su\nsupy su{op} three.su one.su >{op}.su",
        reads="ns dt d1",
    )
