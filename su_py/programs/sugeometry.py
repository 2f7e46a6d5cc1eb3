import numpy as np

from su_py.cli import Job, Param, Program
from su_py.errors import DataError, ParameterError, listed, warn
from su_py.formats.positions import KINDS, Positions
from su_py.surveys.auxiliaries import around_auxiliaries
from su_py.surveys.layout import Layout, RegularSpread, check_shot_key, store
from su_py.surveys.spread import in_metres
from su_py.traces import DEAD_TRID, Traces
from su_py.traces.block import places


def run(job: Job) -> None:
    args = job.args
    spread = RegularSpread(job.options(Layout))
    if spread.counts_shots:
        job.refuse_if_split("it counts shots from the start", "give one sx= and firstshot=, or a table")
    tables = [Positions(path, kind) for kind in KINDS if (path := getattr(args, kind))]
    words = [*spread.words, *(word for table in tables for word in table.words)]
    if not words:
        raise ParameterError("nothing to set; give table=, shots= or receivers=, or positions such as sx=0 gx=5 dgx=5")
    if twice := sorted({word for word in words if words.count(word) > 1}):
        raise ParameterError(f"{listed(twice)} would be set twice; take each position from one table or parameter")
    job.report(f"setting {', '.join(words)}")
    uncovered: dict[str, dict[str, None]] = {table.path: {} for table in tables}

    def place(block: Traces) -> Traces:
        block = in_metres(block)
        shots, channels = (block.headers[key].astype(np.float64) for key in (args.shotkey, args.channelkey))
        metres, covered = spread.positions(block, shots, channels), np.ones(len(block), bool)
        for table in tables:
            if "shotkey" not in args.given:
                check_shot_key(table, block, channels)
            rows = table.rows(shots, channels)
            metres |= {word: values[rows] for word, values in table.words.items()}
            covered &= rows >= 0
            lacking = [table.describe(key) for key in table.numbers(shots[rows < 0], channels[rows < 0])]
            uncovered[table.path].update(dict.fromkeys(lacking))
            if lacking and args.missing == "error":
                raise DataError(
                    f"{table.path} does not cover trace {places(block)[np.argmin(rows)] + 1}: it has no "
                    f"{listed(dict.fromkeys(lacking))}; check shotkey= and channelkey=, or give missing=keep or kill"
                )
        if covered.any():
            placed = block[covered]
            store(placed, {word: values[covered] for word, values in metres.items()})
            block.headers[covered] = placed.headers
        if args.missing == "kill":
            block.headers["trid"][~covered], block.samples[~covered] = DEAD_TRID, 0
        return block

    channel = job.first_trace.headers[args.channelkey][0]
    spaced = {"dgx", "doffset", "ddepth"} & args.given and "firstchannel" not in args.given
    if spaced and places(job.first_trace)[0] and channel > args.firstchannel:
        warn(f"auxiliary channels lead; if the first position is the first geophone's, give firstchannel={channel}")
    job.write(around_auxiliaries(block, place) for block in job.blocks())
    spread.finish()
    fate = "dead" if args.missing == "kill" else "unchanged"
    for path, names in uncovered.items():
        if names:
            warn(f"{path} has no {listed(names, 50)}; those traces are {fate}")


PROGRAM = Program(
    group="In and out",
    summary="set positions, elevations, well depths and offsets, from tables or a spacing",
    details="""
        shots= and receivers= have the columns number, x, y and z, or depth in place of z. table= has shot, channel or
        both, and any of sx gx sy gy selev gelev sdepth depth offset. Without a line of names, the columns are the
        first four of these. Tables and parameters can be mixed, as long as no word is set twice.

        Offsets follow from the positions, negative toward smaller x. Where offsets are given, the receiver is put at
        sx + offset, unless it has a position and sx is not being set. Scalars keep centimetres at least.
    """,
    params=[
        Param("table", str, "a table of positions by shot and channel"),
        Param("shots", str, "a table of source positions by shot"),
        Param("receivers", str, "a table of receiver positions by channel"),
        Layout,
        Param(
            "missing", str, "what to do with a trace that no table covers", "error", choices=("error", "keep", "kill")
        ),
    ],
    computes=False,
    example="susyntrace ntr=24 | sugeometry sx=-2.5 gx=0 dgx=5 >shot.su",
    reads="fldr tracf and the positions that are not given",
    writes="sx sy gx gy offset scalco counit selev gelev sdepth scalel, as given; trid under missing=kill",
)
