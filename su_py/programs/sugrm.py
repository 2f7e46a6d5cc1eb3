from su_py.cli import MAXGATHER, PICKS, TITLE, Job, Program, sheet_of
from su_py.errors import warn
from su_py.formats.profile import profile_text
from su_py.methods.refraction.options import SHOTS, Refractor
from su_py.methods.refraction.profile import depth_profile, doubts_about
from su_py.plot.figure import save_figure
from su_py.surveys import line


def run(job: Job) -> None:
    args = job.args
    job.check_sheet()
    options = job.options(Refractor)
    first_breaks = job.first_breaks()
    survey = line.read_survey(job.whole(), job.dt, first_breaks, args.shots, options)
    profile = depth_profile(survey.analysis)
    doubts = survey.doubts + doubts_about(survey.analysis, profile, options)
    for doubt in doubts:
        warn(doubt)
    if args.plot:
        from su_py.plot.refraction import draw_sheet

        save_figure(draw_sheet(survey.analysis, profile, survey.has_elevations, args.title), args.plot)
    job.print(profile_text(survey.analysis, profile, args.given, doubts, survey.more_columns(profile)))


PROGRAM = Program(
    group="Refraction",
    summary="a depth profile from a forward and a reverse shot, by the generalized reciprocal method",
    details="""
        Finds the crossovers, the reciprocal time, the optimum XY, the refractor's velocities and where they change,
        the time-depths and the depths. Times come from the sections of sugrmvel and sugrmdepth; first breaks only
        window the arrivals and mark their onset. The shots come in one stream and are told apart by sx.

        Prints CSV with the columns x, velocity, time_depth, depth and depth_error. elevation and
        refractor_elevation follow if the headers have heights, and easting and northing if the line is oblique.
        The # lines above give each choice as the parameter that would set it, with its standard error.
    """,
    params=[
        sheet_of("the whole analysis"),
        TITLE,
        SHOTS,
        PICKS,
        Refractor,
        MAXGATHER,
    ],
    works="stream",
    output="other",
    example="susynrefrac snr=50 | sugrm plot=profile.png >profile.csv",
    reads=line.READS,
)
