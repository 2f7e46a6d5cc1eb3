from collections.abc import Iterator

import numpy as np

from su_py.cli import Job, Program
from su_py.errors import DataError, warn
from su_py.traces import Traces
from su_py.traces.window import GATE_PARAMETERS, Gate, Selection, TimeGate, choose


def selected(job: Job) -> Iterator[Traces]:
    """The traces that pass. It reads no further than it must."""
    args = job.options(Selection)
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


def run(job: Job) -> None:
    args, options = job.args, job.options(Gate)
    if args.skip or args.count:
        job.refuse_if_split("skip= and count= count traces from the start", "select with key=, min= and max=")
    if args.ordered:
        job.refuse_if_split("ordered= stops at the first trace past the window", "leave it out")
    gate = TimeGate(options) if args.given.intersection(GATE_PARAMETERS) else None
    count = 0
    for block in selected(job):
        block.headers["ntr"] = 0
        job.write(gate(block) if gate else block)
        count += len(block)
    job.report(f"passed {count} traces")
    if not count and not job.split_key:
        warn(f"no trace passed; surange key={job.args.key} shows the values that there are")


PROGRAM = Program(
    summary="select traces by a header word, and samples by time",
    details="""
        A trace passes if its key lies from min to max, key - s is a multiple of j, and it is not in reject=. One in
        accept= passes regardless, so max=0 accept=4,5 passes those two alone. Reading stops as soon as count= or
        ordered= shows that no more can pass.

        Times go to the nearest sample, counting from each trace's own start, and a gate that reaches outside the
        trace is padded with zeros. itmin= overrides tmin=; itmax= overrides tmax=, which overrides nt=. On traces
        whose trid is not seismic, the axis is d1 and f1.
    """,
    params=[Selection, Gate],
    computes=False,
    example="supy suplane | supy suwind key=tracl min=5 max=20 tmin=0.04 tmax=0.2 >part.su",
    reads="that of key=, trid ns dt d1 delrt f1",
    writes="ns delrt f1, and ntr as 0",
    differences=[
        ("delrt changes between traces", "Uses the first trace's", "Uses each trace's own"),
        ("A fraction in min=, max= or a float key", "Dropped before comparing", "Compared as it is"),
        (
            "count=0; min= above max=; no trace passes",
            "Passes every trace; passes none; silent",
            "Refused; refused; a warning",
        ),
        ("skip= on a pipe", "Refused", "Works"),
        ("tmin= before the trace starts", "Refused", "Pads with zeros, as both do past the end"),
        (
            "The new start is no whole millisecond, or dt is 0",
            "delrt is rounded, or left as it was",
            "delrt is set, and f1 carries the exact time",
        ),
    ],
)
