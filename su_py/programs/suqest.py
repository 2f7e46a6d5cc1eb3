import numpy as np

from su_py.cli import MAXGATHER, PICKS, TITLE, Job, Param, Program, sheet_of
from su_py.errors import warn
from su_py.formats.q_table import q_text
from su_py.methods.absorption.measure import QWindows, of_section, of_well
from su_py.plot.figure import save_figure
from su_py.surveys import well
from su_py.surveys.channels import main_component
from su_py.surveys.spread import in_metres
from su_py.surveys.times import common_time_axis
from su_py.traces import alignment


def run(job: Job) -> None:
    args, dt, options, depths = job.args, job.dt, job.options(QWindows), None
    job.check_sheet()
    headers = job.head(256).headers
    if (well.in_well(headers) and not well.is_section(headers)) if args.well is None else args.well:
        job.no_effect(["tmin", "tmax"], "in a well")
        first_breaks, levels = job.first_breaks("peak"), main_component(in_metres(job.whole()))
        alignment.require_recorded(levels)
        times, at = first_breaks(levels), well.depths(levels.headers)
        measured = of_well(levels.samples, dt, levels.start_times, times, at if np.ptp(at) else times, options)
        known = np.isfinite(times)
        if np.ptp(at):
            depths = np.interp(measured.absorption.times / 2, np.sort(times[known]), np.sort(at[known]))
    else:
        job.no_effect(["picks", "maxgather"], "on a section")
        samples, start = common_time_axis(job.spread_sample(), dt, args.tmin, args.tmax)
        measured = of_section(samples, dt, np.full(len(samples), start), options)
    if measured.doubt:
        warn(measured.doubt)
    if args.plot:
        from su_py.plot.absorption import draw_absorption

        save_figure(draw_absorption(measured, args.title), args.plot)
    job.print(q_text(measured.absorption, depths, measured.doubt))


PROGRAM = Program(
    group="Deconvolution",
    summary="measure the quality factor Q, on a section or in a well",
    details="""
        Fits the rate at which the spectrum loses its high frequencies: with time on a section, and from level to level
        on a well's direct waves. Prints CSV with the columns tmin, tmax, q and q_error, and in a well zmin and zmax.
        The times are two-way, so suinvq table= takes either kind.

        q is nan, with a warning, where no absorption can be measured. Measure it before any AGC, whitening or
        deconvolution. A time-variant filter and the scattering of thin beds both count as absorption.
    """,
    params=[
        QWindows,
        Param("well", bool, "take the traces as a well's levels", unset="if the headers show one"),
        Param("tmin", float, "earliest time to use", unit="s"),
        Param("tmax", float, "latest time to use", unit="s"),
        PICKS,
        sheet_of("the spectra, and the loss against time"),
        TITLE,
        MAXGATHER,
    ],
    works="stream",
    output="other",
    example="susyntrace q=60 fraction=0.2 snr=40 | suqest plot=q.png >q.csv",
    reads="trid gelev scalel offset sx sy gx gy scalco ns dt d1 delrt f1 unscale",
)
