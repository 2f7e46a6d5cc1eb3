import numpy as np

from su_py.cli import GATHER_KEY, PICKS, TITLE, Job, Param, Program, sheet_of
from su_py.errors import DataError, warn
from su_py.methods.vsp.velocity import IntervalVelocity, TimeDepth, time_depth
from su_py.plot.figure import save_figure
from su_py.surveys import well
from su_py.surveys.channels import main_component
from su_py.surveys.spread import in_metres
from su_py.traces.gathers import key_values, label

VERSION = 1
_MOST_DRAWN = 8
_FORMS = {"depth": ".3f", "time": ".6f", "vertical_time": ".6f"}


def run(job: Job) -> None:
    args, options = job.args, job.options(IntervalVelocity)
    job.check_sheet()
    drawn: list[tuple[str, TimeDepth]] = []
    first_breaks, any_printed = job.first_breaks("peak", picks_unlisted=False), False
    for whole in job.gathers():
        gather = main_component(in_metres(whole))
        if not np.isfinite(times := first_breaks(gather)).any():
            warn(f"gather {label(gather, args.key)} has no first break, and is left out")
            continue
        try:
            depths, offsets, sources = levels = well.read_well(gather, times, args.offset, args.gelev)
            well.warn_of_flat_rays(levels)
            table = time_depth(depths, times, options, offsets=offsets, source_depths=sources)
        except DataError as error:
            raise DataError(f"gather {label(gather, args.key)}: {error}") from None
        well.warn_of_times_out_of_order(table.depth, table.vertical_time)
        drawn += [(label(gather, args.key), table)] * bool(args.plot and len(drawn) < _MOST_DRAWN)
        if not any_printed:
            job.print(f"# su_py time-depth table, version {VERSION}; metres and seconds, one-way\n")
            job.print(",".join([*table._fields, *args.key, *table.ERRORS]) + "\n")
        any_printed = True
        forms = [_FORMS.get(name, ".1f") for name in table._fields]
        name = [f"{key_values(gather.headers, key)[0]:.10g}" for key in args.key]
        errors = zip(*([f"{value:.1f}" for value in getattr(table, each)] for each in table.ERRORS), strict=True)
        rows = zip(zip(*table, strict=True), errors, strict=True)
        job.print("".join(",".join([*map(format, row, forms), *name, *own]) + "\n" for row, own in rows))
    if not any_printed:
        first_breaks.require_some_listed()
        raise DataError("no level has a first break; look at the record with suplot, or give picks=")
    if args.plot:
        from su_py.plot.well import draw_velocities

        save_figure(draw_velocities(drawn, args.title), args.plot)


PROGRAM = Program(
    group="VSP",
    summary="a time-depth table with average, interval and rms velocities",
    details="""
        Prints CSV with a row for each depth that has a first break: depth, time, vertical_time, average_velocity,
        interval_velocity, rms_velocity, and the gather's key. Times are corrected to the vertical along straight rays
        from the source, which lies at the depth sdepth - selev. An interval velocity is the slope through the levels
        round its depth, and nan where time does not grow with depth.

        The last three columns are the velocities' standard errors, from the scatter of the picks. A pick that lies off
        its neighbours' line on both sides is named, and the vertical time there is theirs.
    """,
    params=[
        IntervalVelocity,
        Param("offset", float, "the source's distance from the well", unit="m", low=0, unset="from the headers"),
        Param("gelev", str, "what it holds: a height on selev's datum, or minus the depth", "auto", choices=well.GELEV),
        sheet_of("times and velocities against depth"),
        TITLE,
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    output="other",
    example="susynvsp | suvspsep | suvspvel >velocities.csv",
    reads=f"{well.READS} offset sx sy gx gy scalco selev sdepth",
)
