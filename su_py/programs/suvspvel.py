from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.errors import DataError
from su_py.methods.vsp.velocity import IntervalVelocity, time_depth
from su_py.surveys import well
from su_py.surveys.first_breaks import FirstBreaks
from su_py.traces.gathers import label

VERSION = 1
_FORMS = {"depth": ".3f", "time": ".6f", "vertical_time": ".6f"}


def run(job: Job) -> None:
    args, options = job.args, job.options(IntervalVelocity)
    first_breaks = FirstBreaks(args.picks, job.first_trace, job.dt, "peak")
    for number, gather in enumerate(job.gathers()):
        depths, offsets, source = well.read_well(gather.headers, args.offset)
        try:
            table = time_depth(depths, first_breaks(gather), options, offsets=offsets, source_depths=source)
        except DataError as error:
            raise DataError(f"gather {label(gather, args.key)}: {error}") from None
        if not number:
            job.print(f"# su_py time-depth table, version {VERSION}; metres and seconds, one-way\n")
            job.print(",".join([*table._fields, *args.key]) + "\n")
        forms = [_FORMS.get(name, ".1f") for name in table._fields]
        name = [f"{gather.headers[key][0]:.10g}" for key in args.key]
        job.print("".join(",".join([*map(format, row, forms), *name]) + "\n" for row in zip(*table, strict=True)))


PROGRAM = Program(
    group="VSP",
    summary="a time-depth table with average, interval and rms velocities",
    details="""
        Prints CSV with a row for each depth that has a first break: depth, time, vertical_time, average_velocity,
        interval_velocity, rms_velocity, and the gather's key. Times are corrected to the vertical along straight rays
        from the source, which lies at the depth sdepth - selev. An interval velocity is the slope through the levels
        round its depth, and nan where time does not grow with depth.
    """,
    params=[
        IntervalVelocity,
        Param("offset", float, "the source's distance from the well", unit="m", low=0, unset="from the headers"),
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    output="other",
    example="susynvsp | suvspsep | suvspvel >velocities.csv",
    reads=f"{well.READS} offset sx sy gx gy scalco selev sdepth",
)
