import math

import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, Job, OutputFile, Param, Program
from su_py.errors import ParameterError, warn
from su_py.methods.picking import FEATURES, Picking, Picks
from su_py.surveys.channels import name_traces
from su_py.surveys.first_breaks import pick_gather, store_picks
from su_py.surveys.pick_list import pick_columns, write_picks
from su_py.surveys.well import in_well
from su_py.traces import Traces, alignment
from su_py.traces.block import places
from su_py.traces.gathers import label

_SEARCH = ("feature", "fpeak", "tmin", "tmax", "vmin", "vmax")


def run(job: Job) -> None:
    args = job.args
    _check(job)
    source = job.first_breaks(picks_unlisted=False)
    table = source.table
    rows: dict[int, dict[str, Array]] = {}

    def process(gather: Traces) -> Traces:
        alignment.require_recorded(gather)
        times, snr = np.full((2, len(gather)), np.nan)
        listed = np.zeros(len(gather), bool)
        if table:
            times, listed = source.from_table(gather, partial=args.fill)
        if not table or (args.fill and not listed.all()):
            picks = _pick(job, gather)
            times, snr = np.where(listed, times, picks.times), np.where(listed, np.nan, picks.snr)
            if (failed := np.isnan(times) & ~listed & ~gather.dead).any() and np.isnan(picks.times).all():
                warn(f"no first break stands out on {name_traces(gather, failed)}; filter the noise, or give fpeak=")
        store_picks(gather, times)
        if args.table:
            rows[int(places(gather)[0])] = pick_columns(gather, times, snr)
        return gather

    job.map_gathers(process, all_components=True)
    if args.table and rows:
        source.require_some_listed()
        write_picks(args.table, [rows[first] for first in sorted(rows)])


def _check(job: Job) -> None:
    args = job.args
    if args.table:
        job.refuse_if_split("each piece would write the same table", "leave out table=")
    if not args.picks:
        job.no_effect(["fill"], "without picks=")
    elif not args.fill:
        job.no_effect(_SEARCH, "with picks=, unless fill=1")
    job.options(Picking, feature="onset")
    if {"tmin", "tmax"} <= args.given and args.tmin >= args.tmax:
        raise ParameterError(f"tmin={args.tmin:g} must be below tmax={args.tmax:g}")
    start = job.first_trace.start_times[0]
    end = start + job.ns * job.dt
    for name, latest in (("tmin", end), ("tmax", end + job.ns * job.dt)):
        if name in args.given and getattr(args, name) > latest:
            raise ParameterError(
                f"{name}={getattr(args, name):g} is past the traces' end, {end:g}; times are in seconds"
            )
    if args.tmax is not None and args.tmax <= start:
        raise ParameterError(f"tmax={args.tmax:g} is before the traces' start, {start:g} s")


def _pick(job: Job, gather: Traces) -> Picks:
    args = job.args
    feature = args.feature if args.feature != "auto" else "peak" if in_well(gather.headers) else "onset"
    tmin, tmax = -math.inf if args.tmin is None else args.tmin, math.inf if args.tmax is None else args.tmax
    picks = pick_gather(gather, job.dt, job.options(Picking, feature=feature), tmin, tmax)
    missing = np.isnan(picks.times)
    job.report(
        f"{label(gather, args.key)}: feature={feature} fpeak={1 / picks.period:.3g}"
        + (f"; no pick on {name_traces(gather, missing)}" if missing.any() else "")
    )
    return picks


PROGRAM = Program(
    group="VSP",
    summary="pick first breaks in a well or along a spread",
    details="""
        Follows the first arrival through each gather, to a fraction of a sample, and stores its time in seconds in
        the header word unscale. A trace on which no arrival stands out gets 0 there and nan in a table. The samples
        pass unchanged. feature=auto takes the main peak in a well, and the onset on the surface.

        table= writes CSV, or pyGIMLi's format if the name ends in .sgt. picks= takes either back in place of
        picking: a row is for the trace whose headers agree with every column other than time.
    """,
    params=[
        Picking,
        Param("feature", str, "what to time", "auto", choices=("auto", *FEATURES)),
        Param("table", OutputFile, "a file to write the picks to"),
        Param("picks", str, "a table or .sgt file to take the picks from", unset="picked"),
        Param("fill", bool, "with picks=, pick the traces that it does not list", False),
        Param("tmin", float, "earliest time to pick", unit="s"),
        Param("tmax", float, "latest time to pick", unit="s"),
        GATHER_KEY.but(default=["fldr", "sx"]),
    ],
    works="gather",
    example="susynrefrac snr=50 | sufirstbreak table=picks.csv >picked.su",
    reads="tracl fldr tracf trid offset sx sy gx gy scalco gelev selev sdepth scalel ns dt d1 delrt f1",
    writes="unscale",
)
