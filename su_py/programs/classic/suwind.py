import os
from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import SPLIT_KEY_VARIABLE, Job
from su_py.cli.params import ANY_COUNT, Arguments, Key, Param
from su_py.cli.program import Program
from su_py.errors import DataError, ParameterError, warn
from su_py.programs.classic.notices import warn_unused
from su_py.programs.classic.timegate import GATE_PARAMETERS, TimeGate
from su_py.programs.classic.words import is_float
from su_py.traces.block import Traces


def choose(headers: Array, args: Arguments) -> tuple[Array, Array]:
    """Which traces pass, and which lie past the end of the window if the input is as `ordered=` says."""
    # A float word is compared in its own precision, so that max=0.1 passes a stored 0.1.
    kind = np.float32 if is_float(args.key) else np.float64
    signed = headers[args.key].astype(kind)
    values = np.abs(signed) if args.abs else signed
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


def selected(job: Job) -> Iterator[Traces]:
    """The traces that pass. It reads no further than it must."""
    args = job.args
    wanted = args.count or np.inf
    for whole in job.blocks():
        block = whole[max(args.skip - whole.first, 0) :]
        passes, past_end = choose(block.headers, args)
        rows = np.flatnonzero(passes[: np.argmax(past_end)] if past_end.any() else passes)
        rows = rows[: min(len(rows), wanted)]
        wanted -= len(rows)
        if len(rows):
            yield block[rows[0] : rows[-1] + 1] if rows[-1] - rows[0] < len(rows) else block[rows]
        if not wanted or past_end.any():
            return
    if args.skip >= job.reader.count:
        raise DataError(f"skip={args.skip} leaves nothing, for the input has {job.reader.count} traces")


def check(job: Job) -> None:
    args = job.args
    if args.j == 0:
        raise ParameterError("j=0: every j-th trace is passed, so j cannot be 0")
    if args.min is not None and args.max is not None and args.min > args.max and not args.accept:
        raise ParameterError(f"min={args.min:.10g} is above max={args.max:.10g}, so no trace could pass")
    if args.skip or args.count:
        job.refuse_if_split("skip= and count= count traces from the start", "select with key=, min= and max=")
    if args.ordered:
        job.refuse_if_split("ordered= stops at the first trace past the window", "leave it out")


def run(job: Job) -> None:
    check(job)
    gate = TimeGate(job) if job.args.given.intersection(GATE_PARAMETERS) else None
    if not gate:
        warn_unused(job, ("dt", "f1"), "without a time gate")
    count = 0
    for block in selected(job):
        block.headers["ntr"] = 0
        job.write(gate(block) if gate else block)
        count += len(block)
    job.report(f"passed {count} traces")
    if not count and not os.environ.get(SPLIT_KEY_VARIABLE):
        warn(f"no trace passed; surange key={job.args.key} shows the values that there are")


PROGRAM = Program(
    name="suwind",
    group="SU's namesakes",
    summary="select traces by a header word, and samples by time",
    details="""
        A trace passes if its key lies from min to max, key - s is a multiple of j, and it is not in reject=. One in
        accept= passes regardless, so max=0 accept=4,5 passes those two alone. Reading stops as soon as count= or
        ordered= shows that no more can pass.

        Times go to the nearest sample, counting from each trace's own start, and a gate that reaches outside the
        trace is padded with zeros. itmin= overrides tmin=; itmax= overrides tmax=, which overrides nt=. On traces
        whose trid is not seismic, the axis is d1 and f1.
    """,
    params=[
        Param("key", Key, "the header word to select by", "tracl"),
        Param("min", float, "the least value to pass", unset="no limit"),
        Param("max", float, "the greatest value to pass", unset="no limit"),
        Param("abs", bool, "apply min=, max= and j= to the absolute value", False),
        Param("j", int, "pass every j-th value of the key", 1),
        Param("s", int, "a value of the key that j= passes", 0),
        Param("skip", int, "traces to drop from the start", 0, low=0),
        Param("count", int, "the most traces to pass", low=1, unset="no limit"),
        Param("reject", float, "values of the key to drop", count=ANY_COUNT),
        Param("accept", float, "values of the key to pass in any case", count=ANY_COUNT),
        Param("ordered", int, "1 if the key only rises, -1 if it only falls", 0, choices=(-1, 0, 1)),
        Param("tmin", float, "the first time to keep", unit="s", unset="the trace's start"),
        Param("tmax", float, "the last time to keep", unit="s", unset="the trace's end"),
        Param("itmin", int, "the first sample to keep, counting from 0", low=0, high=2**31),
        Param("itmax", int, "the last sample to keep", low=0),
        Param("nt", int, "the number of samples to keep", low=1),
        Param(
            "dt", float, "the sample interval by which to place the gate", unit="s", above=0, unset="from the headers"
        ),
        Param("f1", float, "the start time by which to place the gate", unit="s", unset="from the headers"),
    ],
    works="trace",
    computes=False,
    example="supy suplane | supy suwind key=tracl min=5 max=20 tmin=0.04 tmax=0.2 >part.su",
    reads="that of key=, trid ns dt d1 delrt f1",
    writes="ns delrt f1, and ntr as 0",
    run=run,
)
