import numpy as np

from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.errors import warn
from su_py.methods.vsp.separation import Separation, separate
from su_py.surveys import well
from su_py.surveys.channels import name_traces
from su_py.surveys.first_breaks import store_picks
from su_py.traces import DOWN_MARK, UP_MARK, Traces, alignment, concatenate
from su_py.traces.gathers import label


def run(job: Job) -> None:
    args, options, dt = job.args, job.options(Separation), job.dt
    first_breaks = job.first_breaks("peak")

    if not args.picks:  # a table keeps count of the gathers that it has served
        job.use_processes()

    def process(gather: Traces) -> Traces:
        alignment.require_recorded(gather)
        times, depths = first_breaks(gather), well.depths(gather.headers)
        down, left_out = np.zeros(gather.samples.shape, np.float32), np.zeros(len(gather), bool)
        for rows, follows in well.components_in_turn(gather, times):
            levels = gather if len(rows) == len(gather) else gather[rows]
            at = depths[rows] if np.ptp(depths) else None
            fields = separate(levels.samples, dt, options, times[rows], at, levels.start_times, follows)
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

    job.map_gathers(process, all_components=True)


PROGRAM = Program(
    group="VSP",
    summary="separate a VSP's upgoing and downgoing waves, by a median across levels",
    details=f"""
        Lines up the first breaks, takes the running median across levels as the downgoing field, and subtracts it.
        Both fields come out in recorded time, and their sum is the input. Levels may come in any order. Dead levels,
        and those whose direct wave is unlike their neighbours', have no say in the median. Where the source's
        signature changes from level to level, that is evened out for the median and restored after.

        Components are told apart by trid (11 to 17), or by their order at a level, and share the main one's picks.
        field=both writes each gather's upgoing field with mark={UP_MARK} and then its downgoing one with
        mark={DOWN_MARK}, for suvspdecon. It warns if a slow wave rules the upgoing field; see suvspclean.
    """,
    params=[Param("field", str, "what to write", "up", choices=("up", "down", "both")), Separation, PICKS, GATHER_KEY],
    works="gather",
    example="susynvsp | suvspsep >up.su",
    reads=well.READS,
    writes="unscale; mark for field=both",
)
