from su_py.cli import COMPUTED_TIMES, MAXGATHER, PICKS, TITLE, Job, Program, sheet_of
from su_py.errors import report, warn
from su_py.files import write_text
from su_py.formats.ground_models import layer_notes, layers_text, times_text
from su_py.methods.layering import Layering, interpret
from su_py.methods.layering.doubts import rival_note
from su_py.methods.layering.rays import Rays
from su_py.plot.figure import save_figure
from su_py.surveys.line_picks import READS


def run(job: Job) -> None:
    args = job.args
    job.check_sheet()
    options = job.options(Layering)
    picks, line = job.line_picks()
    choice, section, doubts = interpret(picks, options)
    fit, notes = choice.fit, layer_notes(choice.fit) + [note for note in rival_note(choice) if note not in doubts]
    for note in notes:
        report(note)
    for doubt in doubts:
        warn(doubt)
    notes += [f"warning: {said}" for said in job.console.warnings]
    if args.plot:
        from su_py.plot.line import draw_layers

        save_figure(draw_layers(fit, section, notes, args.title), args.plot)
    if args.times:
        write_text(args.times, times_text(picks, fit.times, layer=1 + Rays(fit.model.ground, picks).layers))
    job.print(layers_text(section, notes, line.map_columns(section.x)))


PROGRAM = Program(
    group="Refraction",
    summary="up to four layers under a line, from all its shots",
    details="""
        Picks the shots together, and fits layers to the first breaks by tracing rays: each boundary's depth under
        each geophone, each layer's velocity, and the places where a velocity changes. A further layer or fault is
        taken only where it lessens the misfit enough. The spread may be fixed or rolling, and lie on hills.

        Prints CSV with the columns x, layer, velocity, depth, depth_error and velocity_error. depth is straight down
        to the layer's top, and nan where no ray passes. elevation and layer_elevation follow if there are heights.
        The # lines above give the misfit, and how thick a hidden layer could be.

        With picks= and nothing on stdin, the table gives the geometry too: sx and gx, and selev and gelev if it has
        them. It warns when the model does not fit, or when a smooth gradient fits as well; then use sutomo.
    """,
    params=[Layering, PICKS, sheet_of("the traveltimes, the section and the misfit"), TITLE, COMPUTED_TIMES, MAXGATHER],
    works="stream",
    output="other",
    example="susynrefrac preset=survey snr=40 | surefrac plot=report.pdf >section.csv",
    reads=READS,
)
