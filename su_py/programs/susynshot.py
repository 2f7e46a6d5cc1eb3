import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Arguments, Param
from su_py.cli.program import Program
from su_py.errors import ParameterError
from su_py.models import shot
from su_py.models.noise import add_noise
from su_py.programs.options import SEED, refuse_unused
from su_py.traces.block import Traces
from su_py.traces.geometry import set_scaled
from su_py.traces.header import MAX_SAMPLES

_PAPER = {"ntr": 24, "dx": 20.0, "roll": "sweep", "froll": [5.0, 40.0]}
_MOST_SAMPLES = 30_000_000


def station_offsets(args: Arguments) -> Array:
    behind = args.ntr // 2 if args.split else 0
    near = args.dx if args.near is None else args.near
    if behind and near == 0:
        raise ParameterError("near=0 puts two receivers of a split spread at the source; give half of dx= or more")
    return np.append(-near - args.dx * np.arange(behind)[::-1], near + args.dx * np.arange(args.ntr - behind))


def reflectors(args: Arguments) -> tuple[Array, Array, Array]:
    """Zero-offset times, stacking velocities and amplitudes."""
    if args.tnmo is None:
        times, amplitudes = shot.random_reflectors(args.nref, args.nt * args.dt, np.random.default_rng(args.seed))
    else:
        times, amplitudes = np.array(args.tnmo), np.ones(len(args.tnmo))
        if times.max() > args.nt * args.dt:
            raise ParameterError(f"tnmo={times.max():g} is past the record's end, {args.nt * args.dt:g} s")
    for name in ("vnmo", "amps"):
        if len(getattr(args, name) or times) not in (1, len(times)):
            raise ParameterError(f"{name}= takes one value, or one for each of the {len(times)} reflections")
    velocities = np.broadcast_to(args.vnmo or shot.usual_velocities(times), times.shape)
    return times, velocities, np.broadcast_to(args.amps or amplitudes, times.shape)


def run(job: Job) -> None:
    args = job.args
    if args.preset == "paper":
        vars(args).update({name: value for name, value in _PAPER.items() if name not in args.given})
    if args.tnmo:
        refuse_unused(job, ["nref"], "beside tnmo=")
    elif not args.nref:
        refuse_unused(job, ["vnmo", "amps", "fpeak", "rolldb", "snr"], "with nref=0")
    if args.ntr * args.nt > _MOST_SAMPLES:
        raise ParameterError(f"ntr= times nt= is over {_MOST_SAMPLES} samples a shot; for more traces, raise nshot=")
    if args.jitter >= args.dx / 2:
        raise ParameterError(f"jitter={args.jitter:g} must be under half of dx={args.dx:g}")
    stations, events = station_offsets(args), reflectors(args)
    job.report(
        " ".join(
            f"{name}={','.join(f'{v:.4g}' for v in row)}"
            for name, row in zip(("tnmo", "vnmo", "amps"), events, strict=True)
        )
    )
    channel = np.arange(1, args.ntr + 1)
    for index in range(args.nshot):
        random = np.random.default_rng([args.seed, index + 1])
        offsets = (stations + args.jitter * random.uniform(-1, 1, args.ntr)).round(3)
        if index == 0 or args.jitter:
            signal = shot.reflections(offsets, args.nt, args.dt, *events, args.fpeak)
            roll = shot.ground_roll(offsets, args.nt, args.dt, args.roll, args.froll, args.vroll)
            roll = shot.scaled_above(roll, signal, args.rolldb)
        total = add_noise(signal, args.snr, random) + roll
        samples = {"total": total, "signal": signal, "noise": total - signal}[args.output]
        number = index * args.ntr + channel
        traces = Traces.from_samples(
            samples, args.dt, tracl=number, tracr=number, fldr=index + 1, tracf=channel, offset=offsets
        )
        set_scaled(traces.headers, sx=index * args.dx, gx=index * args.dx + offsets)
        job.write(traces)
        job.console.progress(index + 1, args.nshot, "shot")


PROGRAM = Program(
    name="susynshot",
    group="Synthetics",
    summary="make land shot records of reflections under ground roll",
    details="""
        Reflections are Ricker wavelets along hyperbolas. Dispersive ground roll has a phase velocity that falls with
        frequency, from the faster of vroll= toward the slower. A sweep starts at the faster velocity and ends at
        the slower. Runs that differ only in output= give a record and its exact parts.

        preset=paper is the spread and the noise of Karslı's example. It changes the defaults to ntr=24 dx=20
        roll=sweep froll=5,40.
    """,
    params=[
        Param(
            "output",
            str,
            "what to write; noise is all but the reflections",
            "total",
            choices=("total", "signal", "noise"),
        ),
        Param("preset", str, "a set of defaults", "land", choices=("land", "paper")),
        Param("ntr", int, "traces a shot", 96, low=1, high=100_000),
        Param("nt", int, "samples a trace", 1001, low=2, high=MAX_SAMPLES),
        Param("dt", float, "sample interval", 0.002, "s", above=0, high=0.065),
        Param("dx", float, "receiver spacing", 10.0, "m", above=0),
        Param("near", float, "the nearest offset", unit="m", low=0, unset="dx"),
        Param("split", bool, "put half of the receivers behind the source", False),
        Param("jitter", float, "the most that a receiver lies off its station", 0.0, "m", low=0),
        Param("nshot", int, "number of shots, each a station further on", 1, low=1),
        Param("nref", int, "number of random reflections", shot.REFLECTORS, low=0, high=1000),
        Param("tnmo", float, "zero-offset times of the reflections", unit="s", count=ANY_COUNT, low=0, unset="random"),
        Param("vnmo", float, "their stacking velocities", unit="m/s", count=ANY_COUNT, low=20, unset="1800 + 700 t"),
        Param("amps", float, "their amplitudes", count=ANY_COUNT, unset="random; 1 with tnmo="),
        Param("fpeak", float, "their peak frequency", 30.0, "Hz", above=0),
        Param("roll", str, "the kind of ground roll", "dispersive", choices=shot.ROLLS),
        Param("froll", float, "its band: lo,hi", list(shot.ROLL_BAND), "Hz", count=2, above=0),
        Param("vroll", float, "its velocities: slow,fast", list(shot.ROLL_VELOCITIES), "m/s", count=2, low=20),
        Param("rolldb", float, "its energy over the reflections'", 15.0, "dB", low=-100, high=100),
        Param(
            "snr", float, "the reflections' energy over white noise", unit="dB", low=-100, high=300, unset="no noise"
        ),
        SEED,
    ],
    works="nothing",
    example="susynshot split=1 vroll=250,500 >shot.su",
    writes="tracl tracr fldr tracf trid offset sx gx scalco ns dt d1",
    run=run,
)
