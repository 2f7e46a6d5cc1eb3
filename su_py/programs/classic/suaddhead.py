import numpy as np

from su_py.cli import Job, Param, Program
from su_py.formats.floats import FTN, bare_traces
from su_py.traces import HEADER, MAX_SAMPLES, Traces


def run(job: Job) -> None:
    job.no_effect(("tsort", "ntrpr"), "on SU traces, which have no file header to hold it")
    count = 0
    for samples in bare_traces(job.stdin, job.args.ns, job.args.ftn):
        traces = Traces(np.zeros(len(samples), HEADER), samples, count)
        traces.set(tracl=count + 1 + np.arange(len(samples)), trid=1)
        job.write(traces)
        count += len(samples)


PROGRAM = Program(
    summary="put headers on bare floats",
    details="Reads 32-bit floats in the machine's byte order from stdin. Set the interval with sushw key=dt.",
    params=[
        Param("ns", int, "samples in a trace", low=1, high=MAX_SAMPLES, required=True, aliases=("n1", "nt")),
        FTN,
        Param("tsort", int, "sorting code; as in SU, it leaves no mark on the traces", 3, low=1, high=4),
        Param("ntrpr", int, "traces in a record; as in SU, it leaves no mark on the traces", 1, low=1),
    ],
    works="nothing",
    computes=False,
    example="supy suplane | supy sustrip outpar=/dev/null | supy suaddhead ns=64 | supy sushw key=dt a=4000 >planes.su",
    writes="tracl trid ns",
    differences=[
        ("Input that ends inside a trace; a wrong Fortran record length", "Drops the rest; does not look", "Status 1"),
    ],
)
