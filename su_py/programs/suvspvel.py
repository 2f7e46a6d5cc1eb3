import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.errors import DataError, warn
from su_py.methods.vsp.velocity import time_depth
from su_py.programs import well
from su_py.programs.picks import PICKS, picker, word
from su_py.traces import geometry
from su_py.traces.gathers import label

VERSION = 1
_FORMS = {"depth": ".3f", "time": ".6f", "vertical_time": ".6f"}
# A straight ray is a fair guess only while it is steep.
_WIDEST_ANGLE = 45


def run(job: Job) -> None:
    args, first_breaks = job.args, picker(job, "peak")
    for number, gather in enumerate(job.gathers()):
        depths, offsets = geometry.well_depths(gather.headers), word(gather, "offset")
        offsets = offsets if args.offset is None else np.full(len(gather), args.offset)
        source = word(gather, "sdepth") - word(gather, "selev")
        try:
            table = time_depth(depths, first_breaks(gather), offsets=offsets, source_depths=source, levels=args.levels)
        except DataError as error:
            raise DataError(f"gather {label(gather, args.key)}: {error}") from None
        if np.median(np.degrees(np.arctan2(np.abs(offsets), depths - source))) > _WIDEST_ANGLE:
            warn("the source is further from the well than most levels are deep, so the vertical times are rough")
        if not number:
            job.print(f"# su_py time-depth table, version {VERSION}; metres and seconds, one-way\n")
            job.print(",".join([*table._fields, *args.key]) + "\n")
        forms = [_FORMS.get(name, ".1f") for name in table._fields]
        name = [f"{gather.headers[key][0]:.10g}" for key in args.key]
        job.print("".join(",".join([*map(format, row, forms), *name]) + "\n" for row in zip(*table, strict=True)))


PROGRAM = Program(
    name="suvspvel",
    group="VSP",
    summary="a time-depth table with average, interval and rms velocities",
    details="""
        Prints CSV with a row for each depth that has a first break: depth, time, vertical_time, average_velocity,
        interval_velocity, rms_velocity, and the gather's key. Times are corrected to the vertical along straight rays
        from the source, which lies at the depth sdepth - selev. An interval velocity is the slope through the levels
        round its depth, and nan where time does not grow with depth.
    """,
    params=[
        Param("levels", int, "levels over which an interval velocity is measured", 3, low=2, high=10001),
        Param("offset", float, "the source's distance from the well", unit="m", low=0, unset="from the headers"),
        PICKS,
        well.KEY,
    ],
    works="gather",
    output="other",
    example="susynvsp | suvspsep | suvspvel >velocities.csv",
    reads=f"{well.READS} offset sx sy gx gy scalco selev sdepth",
    run=run,
)
