import math
from collections.abc import Callable, Iterator

import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, TMPDIR, Job, OutputFile, Param, Program
from su_py.errors import DataError, ParameterError, listed, warn
from su_py.methods.picking import FEATURES, Picking, Picks
from su_py.methods.picking.rough import Guide
from su_py.plot.figure import save_figure
from su_py.surveys.auxiliaries import around_auxiliaries, geophones
from su_py.surveys.channels import name_traces
from su_py.surveys.first_breaks import feature_of, pick_gather, store_picks
from su_py.surveys.given_picks import GivenPicks
from su_py.surveys.pick_list import pick_columns, write_picks
from su_py.traces import Traces, alignment
from su_py.traces.block import places
from su_py.traces.gathers import label
from su_py.traces.spill import GatherStore, fault_deferred, temporary_file

_SEARCH = ("feature", "fpeak", "tmin", "tmax", "vmin", "vmax")


def run(job: Job) -> None:
    args = job.args
    _check(job)
    source = job.first_breaks(picks_unlisted=False)
    given = GivenPicks(source, args.fill, args.table, job.first_trace, job.dt)
    rows: dict[int, dict[str, Array]] = {}

    def pick(gather: Traces) -> tuple[Picks, Array]:
        alignment.require_recorded(gather)
        picks, is_given = given(gather)
        if is_given.all() or (args.picks and not args.fill):
            return picks, np.ones(len(gather), bool)
        found = _pick(job, gather)
        _tell(job, gather, found, is_given)
        return found.but(is_given, picks), is_given

    def keep(gather: Traces, picks: Picks) -> Traces:
        store_picks(gather, picks.times)
        if args.table:
            rows[int(places(gather)[0])] = pick_columns(gather, picks)
        return gather

    if args.survey:
        _pick_survey(job, pick, keep)
    else:
        job.map_gathers(lambda gather: keep(gather, pick(gather)[0]), all_components=True)
    if args.table and rows:
        source.require_some_listed()
        given.require_none_lost()
        write_picks(args.table, [rows[first] for first in sorted(rows)])


def _pick_survey(
    job: Job, pick: Callable[[Traces], tuple[Picks, Array]], keep: Callable[[Traces, Picks], Traces]
) -> None:
    from su_py.surveys.survey_picks import Seen, corrected, pick_together, seen, tell_findings

    args = job.args

    def look(gather: Traces) -> tuple[Traces, list[Seen]]:
        found = []

        def process(part: Traces) -> Traces:
            found.append(seen(part, job.dt, label(part, args.key), *pick(part)))
            return part

        return around_auxiliaries(gather, process), found

    def repick(item: tuple[Traces, tuple[float, Guide | None]]) -> Picks:
        gather, (trigger, guide) = item
        return _pick(job, corrected(geophones(gather), trigger), guide)

    def again(asked: dict[int, tuple[float, Guide | None]]) -> Iterator[Picks]:
        work = ((store[stored_at[index]], wanted) for index, wanted in asked.items())
        for done, picks in enumerate(job.in_threads(repick, work, 0), len(store) + 1):
            job.console.progress(done, len(store) + len(asked), "gather")
            yield picks

    with temporary_file(args.tmpdir) as file, fault_deferred(job.gathers(with_auxiliaries=True)) as gathers:
        store, looks, stored_at = GatherStore(file), list[Seen](), list[int]()
        for gather, found in job.in_threads(look, gathers, 0):
            looks += found
            stored_at += [len(store)] * len(found)
            store.append(gather)
        job.console.close()
        together = pick_together(looks, again)
        tell_findings(together)
        if left_out := [each.name for each in looks if each.name not in together.names]:
            warn(
                f"survey=1 needs two or more shots into one line on the surface, with positions and picks; "
                f"it can do nothing for {listed(left_out)}"
            )
        results = zip(together.triggers, together.picks, strict=True)

        def finish(part: Traces) -> Traces:
            trigger, picks = next(results)
            return keep(corrected(part, trigger), picks)

        job.write(around_auxiliaries(store[index], finish) for index in range(len(store)))
    if args.plot:
        if together.surveyed is None:
            raise DataError(f"there is no line of shots to draw in {args.plot}")
        from su_py.plot.survey import draw_survey

        save_figure(draw_survey(together.surveyed, together.names), args.plot)


def _check(job: Job) -> None:
    args = job.args
    if args.table:
        job.refuse_if_split("each piece would write the same table", "leave out table=")
    if not args.survey:
        job.no_effect(["plot", "tmpdir"], "without survey=1")
    job.check_sheet()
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


def _pick(job: Job, gather: Traces, guide: Guide | None = None) -> Picks:
    args = job.args
    tmin, tmax = -math.inf if args.tmin is None else args.tmin, math.inf if args.tmax is None else args.tmax
    return pick_gather(
        gather, job.dt, job.options(Picking, feature=feature_of(gather, job.args.feature)), tmin, tmax, guide
    )


def _tell(job: Job, gather: Traces, picks: Picks, is_given: Array) -> None:
    missing = np.isnan(picks.times)
    job.report(
        f"{label(gather, job.args.key)}: feature={feature_of(gather, job.args.feature)} fpeak={1 / picks.period:.3g}"
        + (f"; no pick on {name_traces(gather, missing)}" if missing.any() else "")
    )
    if missing.all() and (failed := ~is_given & ~gather.dead).any():
        warn(f"no first break stands out on {name_traces(gather, failed)}; filter the noise, or give fpeak=")


PROGRAM = Program(
    group="VSP",
    summary="pick first breaks in a well or along a spread",
    details="""
        Follows the first arrival through each gather, to a fraction of a sample, and stores its time in seconds in
        the header word unscale. A trace on which no arrival stands out gets 0 there and nan in a table. The samples
        pass unchanged. feature=auto takes the main peak in a well, and the onset on the surface.

        table= writes CSV, or pyGIMLi's format if the name ends in .sgt, with each pick's standard error. picks=
        takes either back in place of picking: a row is for the trace whose headers agree with its numbers and
        positions. Picks that were set in supickedit are kept, also from a table= that is written over.

        survey=1 checks reciprocity, names shots that seem misplaced, and picks again with what the other shots
        predict. It corrects a trigger error by moving that record's start time, and says so.
    """,
    params=[
        Picking,
        Param("feature", str, "what to time", "auto", choices=("auto", *FEATURES)),
        Param("table", OutputFile, "a file to write the picks to"),
        Param("picks", str, "a table or .sgt file to take the picks from", unset="picked"),
        Param("fill", bool, "with picks=, pick the traces that it does not list", False),
        Param("survey", bool, "take all the shots of a line together, and correct their triggers", False),
        Param("plot", OutputFile, "with survey=1, a sheet of the picks and their misfits: .png, .pdf or .svg"),
        Param("tmin", float, "earliest time to pick", unit="s"),
        Param("tmax", float, "latest time to pick", unit="s"),
        GATHER_KEY.but(default=["fldr", "sx"]),
        TMPDIR,
    ],
    works="gather",
    works_with=lambda args: "stream" if args.survey else "gather",
    example="susynrefrac snr=50 | sufirstbreak table=picks.csv >picked.su",
    reads="tracl fldr tracf trid offset sx sy gx gy scalco gelev selev sdepth scalel ns dt d1 delrt f1",
    writes="unscale and the 11th unassigned word; delrt f1 lagb where a trigger is corrected",
)
