import numpy as np

from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.errors import DataError
from su_py.methods.vsp import corridor
from su_py.surveys import well
from su_py.surveys.channels import components
from su_py.surveys.first_breaks import header_picks, store_picks
from su_py.surveys.well_axes import aligned, with_gaps_filled
from su_py.traces import Traces, concatenate
from su_py.traces.gathers import label


def run(job: Job) -> None:
    args, options, dt = job.args, job.options(corridor.Corridor), job.dt
    first_breaks = job.first_breaks("peak")
    if args.output == "corridor":
        job.no_effect(["copies"], "with output=corridor")

    def process(gather: Traces) -> Traces:
        if not args.picks and header_picks(gather) is None and not gather.dead.all():
            raise DataError("the headers hold no first breaks; give the upgoing field from suvspsep, or picks=")
        picks = first_breaks(gather)
        store_picks(gather, picks)
        gather = aligned(gather, with_gaps_filled(gather, picks), dt, "twt")
        clock = gather.start_times[0] + dt * np.arange(gather.ns)
        inside, stacks = np.zeros_like(gather.samples), []
        for rows in components(gather) or [np.arange(1)]:
            first, rows = rows[0], rows[np.isfinite(picks[rows])]
            job.report(f"{label(gather, args.key)}: width={args.width or corridor.usual_width(picks[rows]):g}")
            weights = corridor.corridor_weights(clock, picks[rows], options)
            inside[rows] = gather.samples[rows] * weights
            copies = gather[np.full(args.copies, first)]
            copies.samples[:] = corridor.stack(gather.samples[rows], weights)
            copies.set(tracf=np.arange(1, args.copies + 1), nhs=min(len(rows), 32767), gelev=0, unscale=0)
            stacks.append(copies)
        return concatenate(stacks) if args.output == "stack" else Traces(gather.headers, inside)

    job.map_gathers(process, all_components=True, same_traces=args.output == "corridor")


PROGRAM = Program(
    group="VSP",
    summary="stack a corridor after the first breaks of an upgoing VSP, in two-way time",
    details="""
        Just after its first break a level holds only primaries, so the stack is the well's multiple-free seismogram,
        to lay beside a surface section. The input may be in recorded or in two-way time. Each gather gives the mean of
        its levels, repeated so that it shows in a plot.
    """,
    params=[
        corridor.Corridor,
        Param("copies", int, "times to repeat the stack", 5, low=1, high=1000),
        Param("output", str, "the stack, or the levels muted to the corridor", "stack", choices=("stack", "corridor")),
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    example="susynvsp | suvspsep field=both | suvspdecon | suvspalign to=twt | sumedfilt | sucorridor >corridor.su",
    reads=well.READS,
    writes="ns delrt f1 tracf nhs gelev unscale, and the last three unassigned words",
)
