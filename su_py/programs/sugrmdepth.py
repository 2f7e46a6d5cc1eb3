from su_py.cli.job import Job
from su_py.cli.program import MAXGATHER, Program
from su_py.programs import shot_pair
from su_py.traces.header import GRM_DEPTH_TRID


def run(job: Job) -> None:
    spacings = job.args.xy or []
    analysis = shot_pair.read_survey(job, spacings[0] if len(spacings) == 1 else None).analysis
    panels = [analysis.depth_panel(xy) for xy in spacings or [analysis.xy]]
    for block in shot_pair.section_traces(analysis, panels, GRM_DEPTH_TRID):
        job.write(block)


PROGRAM = Program(
    name="sugrmdepth",
    group="Refraction",
    summary="the GRM time-depth section, by convolution",
    details="""
        Convolves the forward shot's refracted arrival at geophone Y with the reverse shot's at X, subtracts the
        reciprocal time and the time along the refractor, and halves the time axis. The arrivals are made zero-phase
        at their onsets first, so the event's peak is the time-depth, and draws the refractor.

        The two shots come in one stream and are told apart by sx. Each XY is a panel with its own fldr.
    """,
    params=[shot_pair.several_xy("the optimum"), *shot_pair.PAIR_PARAMS, *shot_pair.REFRACTOR_PARAMS, MAXGATHER],
    works="stream",
    example="susynrefrac | sugrmdepth | suplot out=time-depth.png",
    reads=shot_pair.READS,
    writes=shot_pair.SECTION_WORDS,
    run=run,
)
