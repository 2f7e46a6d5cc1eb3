from su_py.cli import COMPUTED_TIMES, MAXGATHER, PICKS, TITLE, Job, OutputFile, Param, Program, sheet_of
from su_py.errors import report, warn
from su_py.files import write_text
from su_py.formats.ground_models import misfit_note, times_text, tomogram_text
from su_py.methods.tomography import Tomography, invert, load_pygimli
from su_py.plot.figure import save_figure
from su_py.surveys.line_picks import READS
from su_py.surveys.velocity_section import velocity_traces


def run(job: Job) -> None:
    args = job.args
    job.check_sheet()
    options = job.options(Tomography)
    load_pygimli()
    picks, line = job.line_picks()
    tomogram, computed, doubts = invert(picks, options)
    report(misfit := misfit_note(picks, tomogram.misfit))
    for doubt in doubts:
        warn(doubt)
    notes = [misfit, *(f"warning: {said}" for said in job.console.warnings)]
    if args.plot:
        from su_py.plot.line import draw_tomogram

        save_figure(draw_tomogram(picks, computed, tomogram, notes, args.title), args.plot)
    if args.times:
        write_text(args.times, times_text(picks, computed))
    if args.table:
        write_text(args.table, tomogram_text(tomogram, notes, line.map_columns(tomogram.x)))
    job.write(velocity_traces(tomogram, picks.spacing))


PROGRAM = Program(
    group="Refraction",
    summary="a smooth velocity section under a line, by traveltime tomography",
    details="""
        For ground whose velocity rises gradually, or changes in ways that layers cannot follow. It takes what
        surefrac takes, and weights each pick by its error. The inversion is pyGIMLi's, which the extra tomography
        installs.

        Each output trace holds velocities against depth, d1 metres apart, from a level datum at the highest ground.
        A sample is 0 in the air and where no ray passes. table= has the columns x, depth, velocity and coverage,
        with depth from the surface and nan for no ray.
    """,
    params=[
        Tomography,
        PICKS,
        Param("table", OutputFile, "a CSV file for the velocity section"),
        sheet_of("the traveltimes, the section and the misfit"),
        TITLE,
        COMPUTED_TIMES,
        MAXGATHER,
    ],
    works="stream",
    example="susynrefrac nlayer=1 v1=400 gradient=60 ntr=24 dx=4 nshot=5 | sutomo plot=report.pdf >velocity.su",
    reads=READS,
    writes="tracl tracr trid gx gelev gdel scalco scalel ns dt d1 d2 f2",
)
