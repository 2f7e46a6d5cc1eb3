import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.dsp.median import window_for_wavelength
from su_py.errors import DataError, ParameterError, warn
from su_py.methods.vsp.separation import FEWEST_LEVELS, METHODS, PASSES, separate_vsp
from su_py.programs import well
from su_py.programs.options import KEEP_MUTE, refuse_unused
from su_py.programs.picks import PICKS, components, name_traces, picker, store_picks
from su_py.traces import alignment, geometry
from su_py.traces.block import Traces, concatenate
from su_py.traces.gathers import label
from su_py.traces.header import DOWN_MARK, UP_MARK


def window(job: Job, levels: Traces) -> int | None:
    if not job.args.wavelength:
        return job.args.nmed
    spacing = float(np.median(np.diff(np.unique(geometry.well_depths(levels.headers)))))
    nmed = window_for_wavelength(job.args.wavelength, spacing)
    if nmed < FEWEST_LEVELS:
        raise ParameterError(f"wavelength={job.args.wavelength:g} must be at least 2.5 level spacings of {spacing:g} m")
    return nmed


def run(job: Job) -> None:
    args = job.args
    if args.method == "fk":
        refuse_unused(job, ("nmed", "wavelength", "root", "refine", "balance", "passes"), "with method=fk")
    elif args.method == "mean":
        refuse_unused(job, ["root"], "with method=mean")
    if args.nmed:
        refuse_unused(job, ["wavelength"], "beside nmed=")
    dt, first_breaks = job.dt, picker(job, "peak")
    options = {name: getattr(args, name) for name in ("method", "root", "refine", "balance", "passes")}

    def process(gather: Traces) -> Traces:
        alignment.require_recorded(gather)
        times, depths = first_breaks(gather), well.depths_or_places(gather)
        down, left_out = np.zeros(gather.samples.shape, np.float32), np.zeros(len(gather), bool)
        for rows in components(gather):
            if len(rows) < FEWEST_LEVELS:
                raise DataError(
                    f"it takes {FEWEST_LEVELS} live levels to tell the fields apart, and it has {len(rows)}; "
                    "if each level is a record of its own, give a key= that the levels share, such as sx"
                )
            levels = gather if len(rows) == len(gather) else gather[rows]
            fields = separate_vsp(
                levels.samples, dt, times=times[rows], depths=depths[rows], start=levels.start_times,
                nmed=window(job, levels), keep_mutes=args.keepmute, **options,
            )  # fmt: skip
            times[rows], left_out[rows] = fields.times, fields.left_out
            if args.field != "down":
                gather.samples[rows] = fields.up
            if args.field != "up":
                down[rows] = fields.down
            job.report(f"{label(gather, args.key)}: {len(rows)} levels" + f", nmed={fields.nmed}" * bool(fields.nmed))
        if left_out.any():
            message = f"no pick, or a direct wave unlike the neighbours', on {name_traces(gather, left_out)}"
            (warn if left_out.mean() > 0.25 else job.report)(f"{message}, so the median leaves them out")
        store_picks(gather, times)
        if args.field != "both":
            return gather if args.field == "up" else Traces(gather.headers, down)
        both = concatenate([gather, Traces(gather.headers, down)])
        both.set(mark=np.repeat([UP_MARK, DOWN_MARK], len(gather)))
        return both

    job.map_gathers(process)


PROGRAM = Program(
    name="suvspsep",
    group="VSP",
    summary="separate a VSP's upgoing and downgoing waves, by a median across levels",
    details=f"""
        Lines up the first breaks, takes the running median across levels as the downgoing field, and subtracts it.
        Both fields come out in recorded time, and their sum is the input. Levels may come in any order. Dead levels,
        and those whose direct wave is unlike their neighbours', have no say in the median.

        Components are told apart by trid (11 to 17), or by key=. field=both writes each gather's upgoing field with
        mark={UP_MARK} and then its downgoing one with mark={DOWN_MARK}, which is what suvspdecon reads.
    """,
    params=[
        Param("field", str, "what to write", "up", choices=("up", "down", "both")),
        Param("nmed", int, "levels in the window", low=FEWEST_LEVELS, high=1001, unset="9; more for close levels"),
        Param("wavelength", float, "set nmed to 2 (wavelength / spacing - 3/2), made odd", unit="m", above=0, high=1e5),
        Param("root", bool, "repeat the median until nothing changes", False),
        Param("method", str, "the median, or for comparison the mean or an f-k filter", "median", choices=METHODS),
        PICKS,
        Param("refine", bool, "refine the first breaks by matching the direct waves", True),
        Param("balance", bool, "even out the direct waves for the median, and restore them after", True),
        Param("passes", int, "each pass after the first takes out the reflections found so far", PASSES, low=1, high=9),
        KEEP_MUTE,
        well.KEY,
    ],
    works="gather",
    example="susynvsp | suvspsep >up.su",
    reads=well.READS,
    writes="unscale; mark for field=both",
    run=run,
)
