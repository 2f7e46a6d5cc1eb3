import numpy as np

from su_py.arrays import Array
from su_py.cli import Job, Param, Program
from su_py.dsp.interpolation import read_later
from su_py.errors import DataError, ParameterError
from su_py.formats.floats import binary_floats
from su_py.traces import Traces, geometry
from su_py.traces.words import store

_ELEVATIONS, _HEADERS, _BY_PLACE, _BY_NUMBER = range(4)


def from_elevations(block: Traces, v0: float | None, v1: float | None) -> tuple[Array, Array, Array]:
    """The source's, the receiver's and the total static, in ms."""
    words = {key: block.headers[key].astype(np.float32) for key in ("sdel", "selev", "sdepth", "gelev", "sut")}
    below = np.float32(v1) if v1 else block.headers["swevel"].astype(np.float32)
    above = np.float32(v0) if v0 else np.where(block.headers["wevel"], block.headers["wevel"], below).astype(np.float32)
    if not np.all(below):
        raise DataError("swevel is 0, so no static follows from the elevations; give v1=, or hdrs=1 to apply tstat")
    scale = geometry.apply_scalar(np.ones(len(block)), block.headers["scalel"]).astype(np.float32)
    source = scale * (words["sdel"] - words["selev"] + words["sdepth"]) / below
    receiver = source - words["sut"] / np.float32(1000)
    total = source + receiver + scale * (words["selev"] - words["gelev"]) / above
    return 1000 * source.astype(float), 1000 * receiver.astype(float), 1000 * total.astype(float)


def looked_up(table: Array, places: Array, name: str, first: int) -> Array:
    if (outside := (places < 0) | (places >= len(table))).any():
        row = int(np.argmax(outside))
        raise DataError(f"trace {first + row + 1} needs static {places[row]}, and {name}= has 0 to {len(table) - 1}")
    return np.asarray(table[places], float)


def run(job: Job) -> None:
    args, dt = job.args, job.dt
    job.use_long_blocks()
    if args.hdrs >= _BY_PLACE:
        if not (args.sou_file and args.rec_file):
            raise ParameterError(f"hdrs={args.hdrs} needs sou_file= and rec_file=")
        sources, receivers = (binary_floats(name, getattr(args, name)) for name in ("sou_file", "rec_file"))

    def corrected(block: Traces) -> Traces:
        headers = block.headers
        if args.hdrs == _HEADERS:
            total = np.where(headers["tstat"], headers["tstat"], headers["sstat"].astype(float) + headers["gstat"])
        else:
            if args.hdrs == _ELEVATIONS:
                source, receiver, total = from_elevations(block, args.v0, args.v1)
            else:
                shot, channel = np.divmod(block.first + np.arange(len(block)), args.no)
                shot, station = (
                    (shot, shot + channel) if args.hdrs == _BY_PLACE else (headers["fldr"], headers["tracf"])
                )
                source = looked_up(sources, shot, "sou_file", block.first)
                receiver = looked_up(receivers, station, "rec_file", block.first)
                total = source + receiver
            store(block, "sstat", source)
            store(block, "gstat", receiver)
        store(block, "tstat", total)
        return Traces(headers, read_later(block.samples, args.sign * total / 1000 / dt))

    job.map_traces(corrected)


PROGRAM = Program(
    summary="shift each trace by its static",
    details="""
        A positive static makes events earlier. hdrs=1 takes tstat, or sstat + gstat where that is 0. hdrs=0 works
        them out: sstat = (sdel - selev + sdepth) / v1, gstat = sstat - sut, and
        tstat = sstat + gstat + (selev - gelev) / v0.

        hdrs=2 and 3 read them from files of binary floats, in ms. With 2 the shots have no= traces each, and the
        spread moves up one station a shot. With 3, fldr and tracf give the places in the files, counting from 0.
    """,
    params=[
        Param("hdrs", int, "from elevations, headers, files by place or files by number", 0, choices=range(4)),
        Param("sign", int, "-1 undoes the statics", 1, choices=(1, -1)),
        Param("v0", float, "the weathering's velocity", None, "m/s", above=0, unset="wevel, else v1"),
        Param("v1", float, "the velocity below it", None, "m/s", above=0, unset="swevel"),
        Param("sou_file", str, "the sources' statics"),
        Param("rec_file", str, "the receivers' statics"),
        Param("no", int, "traces in a shot, for hdrs=2", 96, low=1),
    ],
    works_with=lambda args: "stream" if args.hdrs == _BY_PLACE else "trace",
    passed_over="ns nr",
    example="supy suplane | supy sushw key=tstat a=-10 b=1 | supy sustatic hdrs=1 >shifted.su",
    reads="ns dt d1 sstat gstat tstat sdel selev gelev sdepth scalel sut wevel swevel fldr tracf",
    writes="sstat gstat tstat",
    differences=[
        ("scalel=0", "Takes every elevation as 0", "Takes the scalar as 1"),
        ("hdrs=0 with no velocity", "Writes zeros", "Refused"),
        ("hdrs=2", "Shifts nothing", "Shifts as its help says"),
        ("hdrs=3", "Shifts by whole ms; sstat and gstat overflow", "Shifts exactly; both are in ms"),
    ],
)
