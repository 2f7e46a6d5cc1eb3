import numpy as np

from su_py.arrays import Array
from su_py.cli import Job, Param, Program
from su_py.errors import DataError
from su_py.formats.floats import FTN
from su_py.traces import HEADER, MAX_SAMPLES, Traces
from su_py.traces.stream import block_traces


def write_traces(job: Job, records: Array, first: int) -> None:
    """`records` has a row of 32-bit words for each trace."""
    ns, sound = job.args.ns, len(records)
    if job.args.ftn:
        wrong = (records[:, [0, -1]] != 4 * ns).any(axis=1)
        sound = int(np.argmax(wrong)) if wrong.any() else sound
    samples = records[:sound, 1:-1] if job.args.ftn else records
    traces = Traces(np.zeros(sound, HEADER), samples.view(np.float32), first)
    traces.set(tracl=first + 1 + np.arange(sound), trid=1)
    if sound:
        job.write(traces)
    if sound < len(records):
        raise DataError(
            f"trace {first + sound + 1} is not a Fortran record of {4 * ns} bytes "
            f"(it starts with the length {records[sound, 0]}); check ns= and ftn="
        )


def run(job: Job) -> None:
    job.no_effect(("tsort", "ntrpr"), "on SU traces, which have no file header to hold it")
    width = job.args.ns + 2 * job.args.ftn
    if not job.stdin.peek(1):
        raise DataError("the input is empty; did the stage before this one fail?")
    count = 0
    while True:
        records = np.empty((block_traces(4 * width), width), np.int32)
        filled = job.stdin.fill(records.data.cast("B"))
        whole, left = divmod(filled, 4 * width)
        write_traces(job, records[:whole], count)
        count += whole
        job.console.progress(job.stdin.position, job.stdin.size)
        if left:
            raise DataError(
                f"the input is cut inside trace {count + 1}, at byte {job.stdin.position} "
                f"(each trace needs {4 * width}); is ns={job.args.ns} right?"
            )
        if whole < len(records):
            return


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
)
