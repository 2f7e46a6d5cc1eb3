import sys

import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, Job, Param, Program
from su_py.errors import ParameterError
from su_py.methods import prediction

_SHOWN_A_LINE = 6


def wavelet(job: Job, listed: str, filed: str) -> Array:
    if job.one_of(listed, filed) == filed:
        path = getattr(job.args, filed)
        return job.warn_of_other_interval(next(job.file_blocks(path)), path).samples[0]
    if not any(values := getattr(job.args, listed)):
        raise ParameterError(f"{listed}= is all zeros")
    return np.array(values)


def run(job: Job) -> None:
    job.use_long_blocks()
    args = job.args
    known, desired = wavelet(job, "w", "wfile"), wavelet(job, "d", "dfile")
    shaper = prediction.shaping_filter(known, desired, args.nshape or job.ns, args.pnoise)
    advance = int((len(desired) - len(known)) / 2)
    job.report(f"nshape={len(shaper)}; the output is moved {advance} samples earlier")
    if args.showshaper:
        for first in range(0, len(shaper), _SHOWN_A_LINE):
            print(*(f"{value:10g}" for value in shaper[first : first + _SHOWN_A_LINE]), file=sys.stderr)
    job.map_traces(lambda block: prediction.apply_shaper(block.samples, shaper, advance))


PROGRAM = Program(
    summary="shape a known wavelet into a desired one by a Wiener filter",
    details="""
        The filter is causal, so a wavelet that is not minimum phase needs zeros in front of the desired one. As in
        SU, the output is moved so that the middle of the desired wavelet falls where the middle of the known one
        was, and the files' start times are not used. sudecon keeps true times and finds the best delay itself.
    """,
    params=[
        Param("w", float, "the known wavelet's samples", count=ANY_COUNT, unset="from wfile="),
        Param("wfile", str, "an SU file whose first trace is the known wavelet"),
        Param("d", float, "the desired wavelet's samples", count=ANY_COUNT, unset="from dfile="),
        Param("dfile", str, "an SU file whose first trace is the desired wavelet"),
        prediction.Shaping,
        Param("showshaper", bool, "print the filter on stderr", False),
    ],
    example="susyntrace type=spike | supy suconv filter=1,-0.5 | supy sushape w=1,-0.5 d=1 nshape=20 >spikes.su",
    reads="ns dt d1",
    differences=[
        ("A wavelet both as a list and as a file", "Takes the file", "Refused"),
        ("A file with another sample interval", "Silent", "The same numbers, with a warning"),
    ],
)
