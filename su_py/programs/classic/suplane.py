import numpy as np

from su_py.cli import Job, Param, Program
from su_py.errors import ParameterError
from su_py.models.planes import Plane, add_plane
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.stream import block_traces

_MOST = 2**31 - 1
_LINER_SIZE = 64
_LINER_PLANES = [Plane(8, 16, 32, 16), Plane(4, 16, 32, 32), Plane(0, 16, 32, 48)]


def names_of(number: int) -> list[str]:
    return [f"{name}{number}" for name in ("dip", "len", "ct", "cx")]


def layout(job: Job) -> tuple[int, int, list[Plane]]:
    """The numbers of samples and traces, and the planes."""
    args = job.args
    if args.liner:
        job.no_effect(["npl", "nt", "ntr", *names_of(1), *names_of(2), *names_of(3)], "with liner=1")
        return _LINER_SIZE, _LINER_SIZE, _LINER_PLANES
    planes = []
    for number in (1, 2, 3):
        if number > args.npl:
            job.no_effect(names_of(number), f"with npl={args.npl}")
            continue
        given = (getattr(args, name) for name in names_of(number))
        usual = (0, 3 * args.ntr // 4, args.nt // 2, args.ntr // 2)
        planes.append(
            Plane(*(default if value is None else value for value, default in zip(given, usual, strict=True)))
        )
    return args.nt, args.ntr, planes


def run(job: Job) -> None:
    args = job.args
    if args.dt >= 1 and args.dt.is_integer():
        raise ParameterError(f"dt={args.dt:g}: the interval is in seconds, such as 0.004")
    nt, ntr, planes = layout(job)
    step = block_traces(4 * nt)
    for first in range(0, ntr, step):
        places = np.arange(first, min(first + step, ntr))
        samples = np.zeros((len(places), nt), np.float32)
        for plane in planes:
            add_plane(samples, places, plane, args.dt, args.taper)
        job.write(Traces.from_samples(samples, args.dt, tracl=places + 1, tracr=places + 1, trid=0, offset=args.offset))


def plane_params(number: int) -> list[Param]:
    dip, length, ct, cx = names_of(number)
    return [
        Param(dip, float, f"dip of plane {number}", 4.0 * (number - 1), "ms a trace"),
        Param(length, int, "its width", unit="traces", low=0, high=_MOST, unset="3/4 of ntr"),
        Param(ct, int, "the sample of its pivot, counting from 1", unset="nt/2"),
        Param(cx, int, "the trace of its pivot, counting from 1", unset="ntr/2"),
    ]


PROGRAM = Program(
    summary="make a common-offset section of up to three dipping planes",
    params=[
        Param("npl", int, "number of planes", 3, low=1, high=3),
        Param("nt", int, "samples in a trace", 64, low=1, high=MAX_SAMPLES),
        Param("ntr", int, "number of traces", 32, low=1, high=_MOST),
        Param("taper", bool, "fade each plane over its last two traces", False),
        Param("offset", int, "the offset to put in the headers", 400, "m", low=-_MOST, high=_MOST),
        Param("dt", float, "sample interval", 0.004, "s", above=0),
        *(param for number in (1, 2, 3) for param in plane_params(number)),
        Param("liner", bool, "make a fixed 64 by 64 section of three planes side by side", False),
    ],
    works="nothing",
    computes=False,
    example="supy suplane npl=2 dip2=-3 >planes.su",
    writes="tracl tracr offset ns dt",
    differences=[
        ("npl= outside 1 to 3", "Takes a nearby value", "Refused"),
    ],
)
