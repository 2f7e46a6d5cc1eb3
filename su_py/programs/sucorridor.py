import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.errors import DataError
from su_py.methods.vsp import corridor
from su_py.programs import well
from su_py.programs.options import refuse_unused
from su_py.programs.picks import PICKS, components, header_picks, picker, store_picks
from su_py.traces.block import Traces, concatenate
from su_py.traces.gathers import label


def run(job: Job) -> None:
    args, dt, first_breaks = job.args, job.dt, picker(job, "peak")
    job.check_time("width", args.width)
    job.check_time("delay", args.delay)
    if args.output == "corridor":
        refuse_unused(job, ["copies"], "with output=corridor")

    def process(gather: Traces) -> Traces:
        if not args.picks and header_picks(gather) is None and not gather.dead.all():
            raise DataError("the headers hold no first breaks; give the upgoing field from suvspsep, or picks=")
        picks = first_breaks(gather)
        store_picks(gather, picks)
        gather = well.aligned(gather, well.with_gaps_filled(gather, picks), dt, "twt")
        clock = gather.start_times[0] + dt * np.arange(gather.ns)
        inside, stacks = np.zeros_like(gather.samples), []
        for rows in components(gather) or [np.arange(1)]:
            first, rows = rows[0], rows[np.isfinite(picks[rows])]
            width = args.width or corridor.usual_width(picks[rows])
            job.report(f"{label(gather, args.key)}: width={width:g}")
            weights = corridor.corridor_weights(clock, picks[rows], width, args.delay, args.deepest)
            inside[rows] = gather.samples[rows] * weights
            copies = gather[np.full(args.copies, first)]
            copies.samples[:] = corridor.stack(gather.samples[rows], weights)
            copies.set(tracf=np.arange(1, args.copies + 1), nhs=min(len(rows), 32767), gelev=0, unscale=0)
            stacks.append(copies)
        return concatenate(stacks) if args.output == "stack" else Traces(gather.headers, inside)

    job.map_gathers(process)


PROGRAM = Program(
    name="sucorridor",
    group="VSP",
    summary="stack a corridor after the first breaks of an upgoing VSP, in two-way time",
    details="""
        Just after its first break a level holds only primaries, so the stack is the well's multiple-free seismogram,
        to lay beside a surface section. The input may be in recorded or in two-way time. Each gather gives the mean of
        its levels, repeated so that it shows in a plot.
    """,
    params=[
        Param("width", float, "the corridor's width", unit="s", above=0, unset="0.1; more for levels far apart"),
        Param("delay", float, "how long after the first break it opens", 0.0, "s"),
        Param("deepest", int, "levels at the bottom that are kept to their ends, to see below the well", 5, low=0),
        Param("copies", int, "times to repeat the stack", 5, low=1, high=1000),
        Param("output", str, "the stack, or the levels muted to the corridor", "stack", choices=("stack", "corridor")),
        PICKS,
        well.KEY,
    ],
    works="gather",
    example="susynvsp | suvspsep field=both | suvspdecon | suvspalign to=twt | sumedfilt | sucorridor >corridor.su",
    reads=well.READS,
    writes="ns delrt f1 tracf nhs gelev unscale, and the last three unassigned words",
    run=run,
)
