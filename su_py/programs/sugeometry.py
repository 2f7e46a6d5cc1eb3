import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Key, Param
from su_py.cli.program import Program
from su_py.errors import DataError, ParameterError, listed, warn
from su_py.formats.positions import KINDS, Positions
from su_py.programs.options import refuse_unused
from su_py.traces import geometry
from su_py.traces.block import Traces
from su_py.traces.header import DEAD_TRID

_CONSTANTS = ("sy", "selev", "sdepth", "gy", "gelev")
# A first value, the step from channel to channel that goes with it, and the word that they set.
_BY_CHANNEL = (("gx", "dgx", "gx"), ("offset", "doffset", "offset"), ("depth", "ddepth", "gelev"))


class RegularSpread:
    """Positions from first values and spacings."""

    def __init__(self, job: Job) -> None:
        args = self._args = job.args
        self.words = [key for key in ("sx", *_CONSTANTS) if key in args.given]
        for first, step, word in _BY_CHANNEL:
            if (first in args.given) != (step in args.given):
                raise ParameterError(f"{first}= and {step}= go together; {step}=0 puts every channel in one place")
            self.words += [word] * (first in args.given)
        self._is_list = len(args.sx or ()) > 1
        if self._is_list or not args.sx:
            refuse_unused(job, ("dsx",), "unless sx= is one position")
        if args.gx is None:
            refuse_unused(job, ("roll",), "without gx=")
        if self._is_list or ((args.dsx or args.roll) and args.firstshot is None):
            job.refuse_if_split("it counts shots from the start", "give one sx= and firstshot=, or a table")
        self._first_shot = args.firstshot
        self._shots_seen: dict[float, int] = {}

    def positions(self, block: Traces, shots: Array, channels: Array) -> dict[str, Array]:
        args = self._args
        self._first_shot = shots[0] if self._first_shot is None else self._first_shot
        moves = shots - self._first_shot
        found = {key: np.full(len(block), getattr(args, key)) for key in _CONSTANTS if key in args.given}
        if args.sx:
            found["sx"] = self._listed_sources(block, shots) if self._is_list else args.sx[0] + args.dsx * moves
        for first, step, word in _BY_CHANNEL:
            if first in args.given:
                if getattr(args, step) and (unnumbered := (channels == 0) & (args.firstchannel > 0)).any():
                    raise DataError(
                        f"trace {block.first + int(np.argmax(unnumbered)) + 1} has no channel number in "
                        f"{args.channelkey}; name the word that numbers the channels with channelkey="
                    )
                values = getattr(args, first) + getattr(args, step) * (channels - args.firstchannel)
                found[word] = 0.0 - values if first == "depth" else values + args.roll * moves * (first == "gx")
        return found

    def _listed_sources(self, block: Traces, shots: Array) -> Array:
        places = np.array([self._shots_seen.setdefault(shot, len(self._shots_seen)) for shot in shots.tolist()])
        if (beyond := places >= len(self._args.sx)).any():
            row = int(np.argmax(beyond))
            raise DataError(
                f"trace {block.first + row + 1} begins shot {shots[row]:.0f}, but sx= lists only "
                f"{len(self._args.sx)} positions"
            )
        return np.asarray(self._args.sx)[places]

    def finish(self) -> None:
        if self._is_list and len(self._shots_seen) < len(self._args.sx):
            raise DataError(
                f"sx= lists {len(self._args.sx)} positions, but {self._args.shotkey} tells only "
                f"{len(self._shots_seen)} shot(s) apart; check shotkey="
            )


def store(traces: Traces, metres: dict[str, Array]) -> None:
    headers, metres = traces.headers, dict(metres)
    offsets = metres.pop("offset", None)

    def position(key: str) -> Array:
        return metres[key] if key in metres else geometry.scaled(headers, key)

    if offsets is not None and "gx" not in metres:
        # The word offset has whole metres, so a receiver with no position of its own gets one that keeps the rest.
        placed = ("sx" not in metres) & ((headers["gx"] != 0) | (headers["gy"] != 0))
        metres["gx"] = np.where(placed, position("gx"), position("sx") + offsets)
        metres.setdefault("gy", np.where(placed, position("gy"), position("sy")))
    coordinates = geometry.SCALED_BY["scalco"]
    if any(key in metres for key in coordinates):
        angles = [key for key in coordinates if key not in metres and headers[key][geometry.in_angles(headers)].any()]
        if angles:
            raise DataError(f"counit says that {listed(angles)} in the headers are angles; give them in metres too")
        if offsets is None:
            offsets = geometry.signed_distances(position("gx") - position("sx"), position("gy") - position("sy"))
        traces.set(offset=offsets, counit=1)
    geometry.set_scaled(headers, traces.first, **metres)


def check_shot_key(table: Positions, block: Traces, channels: Array) -> None:
    """suimport counts files in fldr and keeps the recorder's shot number in ep; a table may go by either."""
    points = block.headers["ep"]
    other = (points != block.headers["fldr"]) & (points != 0)
    if "shot" in table.keys and (table.rows(points[other], channels[other]) >= 0).any():
        warn(f"{table.path} is matched to fldr, but ep has other shot numbers that fit it; give shotkey=fldr or ep")


def run(job: Job) -> None:
    args = job.args
    spread = RegularSpread(job)
    tables = [Positions(path, kind) for kind in KINDS if (path := getattr(args, kind))]
    words = [*spread.words, *(word for table in tables for word in table.words)]
    if not words:
        raise ParameterError("nothing to set; give table=, shots= or receivers=, or positions such as sx=0 gx=5 dgx=5")
    if twice := sorted({word for word in words if words.count(word) > 1}):
        raise ParameterError(f"{listed(twice)} would be set twice; take each position from one table or parameter")
    job.report(f"setting {', '.join(words)}")
    uncovered: dict[str, dict[str, None]] = {table.path: {} for table in tables}

    for block in job.blocks():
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
                    f"{table.path} does not cover trace {block.first + int(np.argmin(rows)) + 1}: it has no "
                    f"{listed(dict.fromkeys(lacking))}; check shotkey= and channelkey=, or give missing=keep or kill"
                )
        if covered.any():
            placed = block[covered]
            store(placed, {word: values[covered] for word, values in metres.items()})
            block.headers[covered] = placed.headers
        if args.missing == "kill":
            block.headers["trid"][~covered], block.samples[~covered] = DEAD_TRID, 0
        job.write(block)
    spread.finish()
    fate = "dead" if args.missing == "kill" else "unchanged"
    for path, names in uncovered.items():
        if names:
            warn(f"{path} has no {listed(names, 50)}; those traces are {fate}")


PROGRAM = Program(
    name="sugeometry",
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
        Param("sx", float, "the first source's x, or each source's in the order they come", unit="m", count=ANY_COUNT),
        Param("dsx", float, "step of sx from one shot number to the next", 0.0, "m"),
        Param("gx", float, "x of the first channel", unit="m"),
        Param("dgx", float, "step of gx from channel to channel", unit="m"),
        Param("roll", float, "step of the whole spread from one shot number to the next", 0.0, "m"),
        Param("offset", float, "signed offset of the first channel", unit="m"),
        Param("doffset", float, "step of offset from channel to channel", unit="m"),
        Param("depth", float, "depth of the first channel in a well", unit="m", low=0),
        Param("ddepth", float, "step of depth from channel to channel", unit="m"),
        Param("sy", float, "y of every source", unit="m"),
        Param("gy", float, "y of every receiver", unit="m"),
        Param("selev", float, "elevation of every source", unit="m"),
        Param("gelev", float, "elevation of every receiver", unit="m"),
        Param("sdepth", float, "depth of every source", unit="m"),
        Param("shotkey", Key, "the header word that numbers the shots", "fldr"),
        Param("channelkey", Key, "the header word that numbers the channels", "tracf"),
        Param("firstshot", int, "number of the shot at sx=", unset="the first trace's"),
        Param("firstchannel", int, "number of the channel at gx=, offset= or depth=", 1),
        Param(
            "missing", str, "for a trace that a table does not cover: stop, or warn and leave it or make it dead",
            "error", choices=("error", "keep", "kill"),
        ),
    ],
    works="trace",
    computes=False,
    example="susyntrace ntr=24 | sugeometry sx=-2.5 gx=0 dgx=5 >shot.su",
    reads="fldr tracf and the positions that are not given",
    writes="sx sy gx gy offset scalco counit selev gelev sdepth scalel, as given; trid under missing=kill",
    run=run,
)  # fmt: skip
