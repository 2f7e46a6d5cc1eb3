from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from su_py.cli import ANY_COUNT, Job, OutputFile, Param, Program
from su_py.errors import ParameterError, warn
from su_py.files import whole_file
from su_py.methods.moveout import Moveout, Stretch, VelocityField
from su_py.surveys.spread import CHECKED_TRACES, check_offset_word
from su_py.traces import Traces
from su_py.traces.gathers import gather_starts

_DEFAULT_VELOCITY = 1500.0
# A block takes many short steps, and threads contend less when each is longer.
_BLOCK_BYTES = 1 << 20


def velocity_field(job: Job) -> VelocityField:
    args = job.args
    cdps = args.cdp or [0.0]
    velocities = args.vnmo or [[_DEFAULT_VELOCITY]]
    times = args.tnmo or [[0.0]] * len(velocities)
    for name, lists in (("vnmo", velocities), ("tnmo", times)):
        if len(lists) != len(cdps):
            wanted = (
                f"once for each of the {len(cdps)} values of cdp=" if args.cdp else "once, or name the CDPs in cdp="
            )
            raise ParameterError(f"{name}= is given {len(lists)} times; give it {wanted}")
    end = float(job.head(1).start_times[0]) + job.ns * job.dt
    for each in times:
        if max(each) > 100 and min(time for time in each if time > 0) > 2 * abs(end):
            raise ParameterError(f"tnmo= reaches {max(each):g}, but the traces end at {end:g} s; times are in seconds")
    return VelocityField(job.ns, job.dt, cdps, times, velocities)


def recording_velocities(job: Job, field: VelocityField, file: BinaryIO) -> Iterator[Traces]:
    """The input's blocks, while the velocity function is written for the first trace and wherever it may change."""
    previous = None
    for block in job.blocks():
        rows = gather_starts(block.headers, ["cdp"], previous)
        if len(job.args.cdp or ()) < 2:
            rows = rows[: int(previous is None)]
        if len(rows):
            slowness_squared = field.slowness_squared(block.headers["cdp"][rows], block.start_times[rows])
            file.write(np.broadcast_to(slowness_squared**-0.5, (len(rows), block.ns)).tobytes())
        previous = block.headers[-1:]
        yield block


def run(job: Job) -> None:
    args = job.args
    job.block_bytes = _BLOCK_BYTES
    field = velocity_field(job)
    check_offset_word(job.head(CHECKED_TRACES))
    moveout = Moveout(field, job.options(Stretch))
    has_offsets = False

    def correct(block: Traces) -> Traces:
        nonlocal has_offsets
        if block.headers["offset"].any():
            has_offsets = True
        headers = block.headers
        return Traces(headers, moveout(block.samples, headers["offset"], headers["cdp"], block.start_times))

    if args.voutfile:
        job.refuse_if_split("every piece would write voutfile=", "leave that out")
        with whole_file(args.voutfile) as file:
            job.write(job.in_threads(correct, recording_velocities(job, field, file)))
    else:
        job.map_traces(correct)
    if not has_offsets and job.reader.count > 1:
        warn("the header word offset is 0 in every trace, so nothing moved; set it with sugeometry or sushw")


PROGRAM = Program(
    summary="correct for normal moveout, with velocities that vary in time and by CDP",
    details="""
        For one velocity, give vnmo= alone. For a function of time, give tnmo= too. For several CDPs, list them in
        cdp= and repeat tnmo= and vnmo= for each. Velocity is linear in time, 1/v^2 is linear between CDPs, and both
        are held beyond the ends. The interpolation errs by under 1% up to 60% of the Nyquist frequency.
    """,
    params=[
        Param("tnmo", float, "rising zero-offset times", unit="s", count=ANY_COUNT, repeats=True, unset="0"),
        Param("vnmo", float, "the velocity at each", None, "m/s", above=0, count=ANY_COUNT, repeats=True, unset="1500"),
        Param("cdp", float, "the CDPs that the functions belong to", count=ANY_COUNT, unset="one function for all"),
        Stretch,
        Param("voutfile", OutputFile, "a file for each CDP's velocity at each sample, as binary floats"),
    ],
    example="susynshot | supy sunmo tnmo=0.3,1 vnmo=1800,2600 >flat.su",
    reads="ns dt d1 delrt f1 offset cdp",
    differences=[
        ("Any", "An eight-point sinc", "Another interpolator of like accuracy: under 1% apart"),
        ("smute= below 1; tnmo= in milliseconds; offset 0 throughout", "Accepted", "Refused; refused; a warning"),
    ],
)
