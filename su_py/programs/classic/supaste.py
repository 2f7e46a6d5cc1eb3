import numpy as np

from su_py.cli import Job, Param, Program
from su_py.errors import DataError, warn
from su_py.formats.floats import FTN, bare_traces
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.header import HEADER_BYTES, headers_from_bytes


def run(job: Job) -> None:
    args, count = job.args, 0
    with open(args.head, "rb") as file:
        for samples in bare_traces(job.stdin, args.ns, args.ftn):
            raw = np.frombuffer(file.read(HEADER_BYTES * len(samples)), np.uint8)
            found = len(raw) // HEADER_BYTES
            headers = headers_from_bytes(raw[: found * HEADER_BYTES].reshape(-1, HEADER_BYTES), swap=False)
            job.write([Traces(headers, samples[:found], count)] if found else [])
            count += found
            if found < len(samples):
                raise DataError(f"{args.head} has only {count} headers, and more traces follow; is ns={args.ns} right?")
        if file.read(1):
            warn(f"{args.head} has headers left over after {count} traces; is ns={args.ns} right?")


PROGRAM = Program(
    summary="put the headers that sustrip kept back on bare floats",
    details="Both are in the machine's byte order.",
    params=[
        Param("ns", int, "samples in a trace", low=1, high=MAX_SAMPLES, required=True),
        Param("head", str, "the file of sustrip head=", "headers"),
        FTN,
    ],
    works="nothing",
    computes=False,
    example="supy suplane | supy sustrip head=headers outpar=/dev/null >a.bin\nsupy supaste ns=64 <a.bin >a.su",
    writes="all",
    differences=[("More traces than headers", "Stops with status 0", "Status 1")],
)
