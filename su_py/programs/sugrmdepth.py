from su_py.cli import MAXGATHER, PICKS, Job, Program
from su_py.methods.refraction.options import PANELS, SHOTS, Refractor
from su_py.surveys import line
from su_py.traces.header import GRM_DEPTH_TRID


def run(job: Job) -> None:
    args, first_breaks = job.args, job.first_breaks()
    options = job.options(Refractor, xy=args.xy[0] if len(args.xy or ()) == 1 else None)
    analysis = line.read_survey(job.whole(), job.dt, first_breaks, args.shots, options).analysis
    panels = [analysis.depth_panel(xy) for xy in args.xy or [analysis.xy]]
    job.write(line.section_traces(analysis, panels, GRM_DEPTH_TRID))


PROGRAM = Program(
    group="Refraction",
    summary="the GRM time-depth section, by convolution",
    details="""
        Convolves the forward shot's refracted arrival at geophone Y with the reverse shot's at X, subtracts the
        reciprocal time and the time along the refractor, and halves the time axis. The arrivals are made zero-phase
        at their onsets first, so the event's peak is the time-depth, and draws the refractor.

        The two shots come in one stream and are told apart by sx. Each XY is a panel with its own fldr.
    """,
    params=[SHOTS, PICKS, Refractor, PANELS, MAXGATHER],
    works="stream",
    example="susynrefrac | sugrmdepth | suplot out=time-depth.png",
    reads=line.READS,
    writes=line.SECTION_WORDS,
)
