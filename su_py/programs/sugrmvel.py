from su_py.cli.job import Job
from su_py.cli.program import MAXGATHER, Program
from su_py.programs import shot_pair
from su_py.traces.header import GRM_VELOCITY_TRID


def run(job: Job) -> None:
    analysis = shot_pair.read_survey(job).analysis
    panels = [analysis.velocity_panel(xy) for xy in job.args.xy or analysis.scan.xy]
    for block in shot_pair.section_traces(analysis, panels, GRM_VELOCITY_TRID):
        job.write(block)


PROGRAM = Program(
    name="sugrmvel",
    group="Refraction",
    summary="the GRM velocity-analysis section, by cross-correlation",
    details="""
        Correlates the forward shot's refracted arrival at geophone Y with the reverse shot's at X, adds the
        reciprocal time and halves the time axis. The event's slope is the refractor's slowness, and it is
        straightest at the optimum XY. Each XY is a panel with its own fldr; X is in sx and Y in gx.

        The two shots come in one stream and are told apart by sx.
    """,
    params=[shot_pair.several_xy("from 0 to twice the likely optimum"), *shot_pair.PAIR_PARAMS, MAXGATHER],
    works="stream",
    example="susynrefrac | sugrmvel xy=0,10,20 | suplot out=velocity.png",
    reads=shot_pair.READS,
    writes=shot_pair.SECTION_WORDS,
    run=run,
)
