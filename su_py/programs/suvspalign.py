from su_py.cli import GATHER_KEY, PICKS, Job, Param, Program
from su_py.errors import DataError
from su_py.surveys import well
from su_py.surveys.first_breaks import store_picks
from su_py.surveys.well_axes import aligned, with_gaps_filled
from su_py.traces import MAX_SAMPLES, Traces, alignment


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    first_breaks = job.first_breaks("peak")

    def process(gather: Traces) -> Traces:
        if args.to == "record" == alignment.of(gather):
            raise DataError("the traces are in recorded time already, as far as their headers say")
        times = first_breaks(gather)
        store_picks(gather, times)
        return aligned(gather, with_gaps_filled(gather, times), dt, args.to, args.nt)

    job.map_gathers(process, all_components=True)


PROGRAM = Program(
    group="VSP",
    summary="shift a VSP by its first breaks: downgoing waves flat, two-way time, or back",
    details="""
        to=down shifts each level earlier by its first break, so that the direct wave lies at time zero. to=twt shifts
        it later, so that reflections lie at their two-way times. Both double the traces' length, so that nothing is
        lost, and to=record restores the recorded axis. Shifts are band-limited, to a fraction of a sample.

        An upgoing field has no direct wave to pick: give it as suvspsep wrote it, with its picks in the headers.
    """,
    params=[
        Param("to", str, "the time axis to go to", "down", choices=tuple(alignment.SHIFTS)),
        Param("nt", int, "samples a trace; the rest are cut", low=1, high=MAX_SAMPLES, unset="as many as lose none"),
        PICKS,
        GATHER_KEY,
    ],
    works="gather",
    example="susynvsp | suvspsep | suvspalign to=twt >twt.su",
    reads=well.READS,
    writes="ns delrt f1 unscale, and the last three unassigned words",
)
