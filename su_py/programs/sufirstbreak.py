import math

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program, gather_key
from su_py.errors import ParameterError, warn
from su_py.files import write_text
from su_py.formats.picks import is_sgt, picks_text
from su_py.formats.sgt import sgt_text
from su_py.methods.picking import FEATURES, Picks
from su_py.programs.options import refuse_unused
from su_py.programs.picks import in_well, name_traces, pick_gather, pick_table, store_picks, table_picks, word
from su_py.traces import alignment
from su_py.traces.block import Traces
from su_py.traces.gathers import label

_SEARCH = ("feature", "fpeak", "tmin", "tmax", "vmin", "vmax")
_WORDS = ("tracl", "fldr", "tracf", "sx", "sy", "gx", "gy", "depth", "selev", "sdepth")


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    _check(job)
    table = pick_table(job)
    rows: dict[int, dict[str, Array]] = {}

    def process(gather: Traces) -> Traces:
        alignment.require_recorded(gather)
        times, snr = np.full((2, len(gather)), np.nan)
        listed = np.zeros(len(gather), bool)
        if table:
            times, listed = table_picks(table, gather, dt, partial=args.fill)
        if not table or (args.fill and not listed.all()):
            picks = _pick(job, gather)
            times, snr = np.where(listed, times, picks.times), np.where(listed, np.nan, picks.snr)
            if (failed := np.isnan(times) & ~listed & ~gather.dead).any() and np.isnan(picks.times).all():
                warn(f"no first break stands out on {name_traces(gather, failed)}; filter the noise, or give fpeak=")
        store_picks(gather, times)
        if args.table:
            well = np.full(len(gather), in_well(gather))
            rows[gather.first] = {key: word(gather, key) for key in _WORDS} | {"time": times, "snr": snr, "well": well}
        return gather

    job.map_gathers(process)
    if args.table:
        columns = {name: np.concatenate([rows[first][name] for first in sorted(rows)]) for name in rows[0]}
        write_text(args.table, _sgt(columns) if is_sgt(args.table) else _table(job, columns))


def _check(job: Job) -> None:
    args = job.args
    if args.table:
        job.refuse_if_split("each piece would write the same table", "leave out table=")
    if not args.picks:
        refuse_unused(job, ["fill"], "without picks=")
    elif not args.fill:
        refuse_unused(job, _SEARCH, "with picks=, unless fill=1")
    for low, high in (("tmin", "tmax"), ("vmin", "vmax")):
        if {low, high} <= args.given and getattr(args, low) >= getattr(args, high):
            raise ParameterError(f"{low}={getattr(args, low):g} must be below {high}={getattr(args, high):g}")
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
    args, well = job.args, in_well(gather)
    feature = args.feature if args.feature != "auto" else "peak" if well else "onset"
    tmin = np.full(len(gather), -math.inf if args.tmin is None else args.tmin)
    tmax = np.full(len(gather), math.inf if args.tmax is None else args.tmax)
    if args.vmin or args.vmax:
        below = word(gather, "depth") - word(gather, "sdepth") + word(gather, "selev")
        distances = np.hypot(word(gather, "offset"), below * well)
        if not distances.any():
            raise ParameterError("vmin= and vmax= need offsets or depths; set them with sugeometry")
        tmin = np.maximum(tmin, distances / args.vmax) if args.vmax else tmin
        tmax = np.minimum(tmax, distances / args.vmin) if args.vmin else tmax
    picks = pick_gather(gather, job.dt, feature, args.fpeak, tmin, tmax)
    missing = np.isnan(picks.times)
    job.report(
        f"{label(gather, args.key)}: feature={feature} fpeak={1 / picks.period:.3g}"
        + (f"; no pick on {name_traces(gather, missing)}" if missing.any() else "")
    )
    return picks


def _table(job: Job, columns: dict[str, Array]) -> str:
    keys = ["fldr", "tracf"]
    for pair in (("sx", "gx"), ("sy", "gy")):
        keys += pair if any(columns[key].any() for key in pair) else ()
    keys += ["depth"] * bool(columns["well"].any())

    def repeated() -> bool:
        return len(np.unique(np.column_stack([columns[key] for key in keys]), axis=0)) < len(columns["time"])

    if repeated():
        keys.insert(0, "tracl")
    if repeated():
        warn(f"some traces have the same {', '.join(keys)}, so picks= cannot take the table back; number them in tracl")
    note = "times in seconds and snr in dB. Edit or blank a time and give this file as picks="
    return picks_text({name: columns[name] for name in (*keys, "time", "snr")}, note)


def _sgt(columns: dict[str, Array]) -> str:
    picked = np.isfinite(columns["time"])
    sources = np.column_stack([columns["sx"], columns["sy"], columns["selev"] - columns["sdepth"]])
    receivers = np.column_stack([columns["gx"], columns["gy"], -columns["depth"]])
    if np.array_equal(sources, receivers):
        raise ParameterError(
            "a .sgt file needs positions in sx and gx; set them with sugeometry, or write a .csv table"
        )
    return sgt_text(sources[picked], receivers[picked], columns["time"][picked])


PROGRAM = Program(
    name="sufirstbreak",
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
        Param("feature", str, "what to time", "auto", choices=("auto", *FEATURES)),
        Param("table", str, "a file to write the picks to"),
        Param("picks", str, "a table or .sgt file to take the picks from", unset="picked"),
        Param("fill", bool, "with picks=, pick the traces that it does not list", False),
        Param("fpeak", float, "the first arrival's dominant frequency", unit="Hz", above=0, unset="from the data"),
        Param("tmin", float, "earliest time to pick", unit="s"),
        Param("tmax", float, "latest time to pick", unit="s"),
        Param("vmin", float, "least mean velocity from the source", unit="m/s", low=10),
        Param("vmax", float, "greatest mean velocity from the source", unit="m/s", low=10),
        gather_key("fldr", "sx"),
    ],
    works="gather",
    example="susynrefrac snr=50 | sufirstbreak table=picks.csv >picked.su",
    reads="tracl fldr tracf trid offset sx sy gx gy scalco gelev selev sdepth scalel ns dt d1 delrt f1",
    writes="unscale",
    run=run,
)
