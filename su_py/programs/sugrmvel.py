from su_py.cli import MAXGATHER, PICKS, Job, Program
from su_py.methods.refraction.options import PANELS, SHOTS, Pairing, Refractor
from su_py.surveys import line
from su_py.traces.header import GRM_VELOCITY_TRID


def run(job: Job) -> None:
    args, first_breaks = job.args, job.first_breaks()
    options = job.options(Refractor, xy=None)
    analysis = line.read_survey(job.whole(), job.dt, first_breaks, args.shots, options).analysis
    panels = [analysis.velocity_panel(xy) for xy in args.xy or analysis.scan.xy]
    job.write(line.section_traces(analysis, panels, GRM_VELOCITY_TRID))


PROGRAM = Program(
    group="Refraction",
    summary="the GRM velocity-analysis section, by cross-correlation",
    details="""
        Correlates the forward shot's refracted arrival at geophone Y with the reverse shot's at X, adds the
        reciprocal time and halves the time axis. The event's slope is the refractor's slowness, and it is
        straightest at the optimum XY. Each XY is a panel with its own fldr; X is in sx and Y in gx.

        The two shots come in one stream and are told apart by sx.
    """,
    params=[PANELS.but(unset="from 0 to twice the likely optimum"), SHOTS, PICKS, Pairing, MAXGATHER],
    works="stream",
    example="susynrefrac | sugrmvel xy=0,10,20 | suplot out=velocity.png",
    reads=line.READS,
    writes=line.SECTION_WORDS,
)
