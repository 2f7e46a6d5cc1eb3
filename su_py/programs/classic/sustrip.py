import contextlib

import numpy as np

from su_py.cli import Job, OutputFile, Param, Program
from su_py.files import whole_file
from su_py.formats.floats import FTN
from su_py.traces import header_bytes, timeaxis
from su_py.traces.stream import write_all


def run(job: Job) -> None:
    args = job.args
    job.refuse_terminal()
    ns, dt = job.ns, float(timeaxis.intervals(job.head(1).headers)[0])
    with whole_file(args.head) if args.head else contextlib.nullcontext() as header_file:
        for block in job.blocks():
            words = block.samples.view(np.int32)
            write_all(job.stdout, np.pad(words, ((0, 0), (1, 1)), constant_values=4 * ns) if args.ftn else words)
            if header_file:
                write_all(header_file, header_bytes(block.headers))
    count = job.reader.count
    interval = f"{dt:f}" if abs(round(dt, 6) - dt) <= 1e-7 * dt else f"{dt:.9g}"
    job.tell_sizes(f"n1={ns} n2={count} d1={interval}\nnt={ns} ntr={count} dt={interval}\nns={ns}\n")


PROGRAM = Program(
    summary="remove the headers, leaving bare floats",
    details="The floats, and the headers of head=, are in the machine's byte order, whatever the input's.",
    params=[
        Param("head", OutputFile, "a file to keep the headers in"),
        Param("outpar", OutputFile, "a file for the sizes, as n1= n2= d1= nt= ntr= dt= ns=", unset="any terminal"),
        FTN,
    ],
    works="stream",
    computes=False,
    output="other",
    example="supy suplane | supy sustrip outpar=planes.par >planes.bin",
    reads="ns dt d1",
    differences=[
        ("No outpar= and no terminal, as under cron", "Fails", "Works, and prints no sizes"),
        ("An interval that only d1 holds", "Prints dt", "Prints the true interval"),
    ],
)
