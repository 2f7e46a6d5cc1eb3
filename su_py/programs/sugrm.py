import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import MAXGATHER, Program
from su_py.errors import warn
from su_py.methods.refraction.profile import Analysis, Profile, depth_profile
from su_py.plot.figure import picture_format, save_figure
from su_py.programs import shot_pair
from su_py.programs.options import refuse_unused
from su_py.programs.shot_pair import Survey, listed

VERSION = 1


def run(job: Job) -> None:
    args = job.args
    if args.plot:
        picture_format(args.plot)
    else:
        refuse_unused(job, ["title"], "without plot=")
    survey = shot_pair.read_survey(job, args.xy)
    profile = depth_profile(survey.analysis)
    doubts = _doubts(survey.analysis, profile, args.given)
    for doubt in doubts:
        warn(doubt)
    if args.plot:
        from su_py.plot.refraction import draw_sheet

        save_figure(draw_sheet(survey.analysis, profile, survey.has_elevations, args.title), args.plot)
    notes = [f"su_py refractor profile, version {VERSION}; metres and seconds; errors are standard errors"]
    notes += _choices(survey.analysis, args.given) + [f"warning: {doubt}" for doubt in doubts]
    job.print("".join(f"# {note}\n" for note in notes) + _table(survey, profile))


def _choices(analysis: Analysis, given: set[str]) -> list[str]:
    """Each value as the parameter that would set it, and then where it came from."""
    spread, line, tab, scan = analysis.spread, analysis.line, analysis.reciprocal, analysis.scan

    def note(name: str, value: str, origin: str) -> str:
        return f"{name}={value}  ({'given' if name in given else origin})"

    good = scan.xy[scan.as_good]
    straightest = f"{good[0]:.4g}" + f" to {good[-1]:.4g}" * (len(good) > 1)
    xy = f"straightest at {straightest} of 0 to {scan.xy[-1]:.4g}" + "; the data cannot tell" * (not scan.resolved)
    xy += f"; v1 implies {analysis.xy_theory:.3g}" * bool(np.isfinite(analysis.xy_theory))
    v1 = {"direct": "the direct wave", "xy": "the optimum XY"}.get(analysis.v1_source)
    reciprocal = f"forward {tab.forward:.5f}, reverse {tab.reverse:.5f}"
    reciprocal += "" if tab.from_xy is None else f", by the optimum XY {tab.from_xy:.5f}"
    v2_errors = np.ceil(analysis.slowness_errors / line.slowness**2)
    notes = [
        note("shots", listed([shot.position for shot in spread.shots]), "the default pair"),
        note("crossover", listed(spread.crossovers), "offsets; 0 where every first arrival is refracted"),
        note("window", f"{spread.window:.3g}", "one period"),
        note("tab", f"{tab.time:.5f}", f"+-{tab.error:.5f}; {reciprocal}"),
        note("xy", f"{analysis.xy:.4g}", xy),
        note("v2", listed(np.rint(1 / line.slowness)), f"+-{listed(v2_errors)}; scatter {line.scatter:.2g} s"),
        note("faults", listed(line.faults), f"+-{listed(np.round(analysis.fault_errors, 1))}")
        if len(line.faults)
        else note("nfault", "0", "no change of velocity stands out"),
        note("v1", f"{analysis.v1:.0f}", f"+-{analysis.v1_error:.0f}; from {v1}")
        if np.isfinite(analysis.v1)
        else "v1 is unknown",
    ]
    for shot, arrivals in zip(spread.shots, spread.arrivals, strict=True):
        for places, what in ((arrivals.reversed, "reversed and turned over"), (arrivals.rejected, "unlike the rest")):
            notes += [f"shot at {shot.position:g}: {what}: geophones at {listed(places)}"] if len(places) else []
    return notes


def _doubts(analysis: Analysis, profile: Profile, given: set[str]) -> list[str]:
    doubts, tab = [], analysis.reciprocal
    if analysis.v1_source == "none":
        doubts.append("there are no direct arrivals and no clear optimum XY, so there are no depths; give v1=")
    elif analysis.v1_source == "xy":
        doubts.append(f"v1={analysis.v1:.0f} comes from the optimum XY alone and is rough; give v1= if it is known")
    elif np.isnan(profile.depth).any():
        doubts.append("a stretch of the refractor is no faster than the overburden, and has no depths")
    elif analysis.v1_error > 0.15 * analysis.v1:
        doubts.append("the direct wave's velocity differs much between the two ends; depths are rough, or give v1=")
    if "tab" not in given and abs(tab.forward - tab.reverse) > max(0.3 * np.median(profile.time_depth), tab.time / 20):
        doubts.append(
            f"the shots give reciprocal times of {tab.forward:.4f} and {tab.reverse:.4f} s; "
            "check their positions and triggers, or give tab="
        )
    if (profile.time_depth <= 0).any():
        doubts.append("some time-depths are not above zero; check the reciprocal time and the records' time zero")
    return doubts


def _table(survey: Survey, profile: Profile) -> str:
    columns = [("x", profile.x, 3), ("velocity", profile.velocity, 0), ("time_depth", profile.time_depth, 6)]
    columns += [("depth", profile.depth, 3), ("depth_error", profile.depth_error, 3)]
    if survey.has_elevations:
        columns += [("elevation", profile.elevation, 3), ("refractor_elevation", profile.elevation - profile.depth, 3)]
    columns += zip(("easting", "northing"), survey.line.map_coordinates(profile.x), (3, 3), strict=False)
    cells = ([name, *(f"{value:.{digits}f}" for value in values)] for name, values, digits in columns)
    return "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


PROGRAM = Program(
    name="sugrm",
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
        Param("plot", str, "a sheet of the whole analysis: a name ending in .png, .pdf or .svg"),
        Param("title", str, "the sheet's title"),
        *shot_pair.PAIR_PARAMS,
        Param("xy", float, "geophone separation", unit="m", low=0, unset="the optimum"),
        *shot_pair.REFRACTOR_PARAMS,
        MAXGATHER,
    ],
    works="stream",
    output="other",
    example="susynrefrac snr=50 | sugrm plot=profile.png >profile.csv",
    reads=shot_pair.READS,
    run=run,
)
