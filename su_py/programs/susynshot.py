import numpy as np

from su_py.cli import SEED, SNR, Job, Param, Program
from su_py.models import shot
from su_py.models.noise import add_noise
from su_py.options import show
from su_py.traces import Traces
from su_py.traces.geometry import set_scaled

_PAPER = {"ntr": 24, "dx": 20.0, "roll": "sweep", "froll": [5.0, 40.0]}


def run(job: Job) -> None:
    args = job.args
    if args.preset == "paper":
        vars(args).update({name: value for name, value in _PAPER.items() if name not in args.given})
    options = job.options(shot.LandShot)
    if not (args.nref or args.tnmo):
        job.no_effect(["snr"], "with nref=0")
    stations, events = shot.station_offsets(options), shot.reflectors(options, args.seed)
    job.report(" ".join(f"{name}={show([*row])}" for name, row in zip(("tnmo", "vnmo", "amps"), events, strict=True)))
    channel = np.arange(1, args.ntr + 1)
    for index in range(args.nshot):
        random = np.random.default_rng([args.seed, index + 1])
        offsets = (stations + args.jitter * random.uniform(-1, 1, args.ntr)).round(3)
        if index == 0 or args.jitter or args.statics or args.rollstatics or args.coupling:
            flaws = shot.flaws(options, args.seed, index)
            signal = shot.reflections(options, offsets, flaws, *events)
            roll = shot.scaled_above(shot.ground_roll(options, offsets, flaws), signal, args.rolldb)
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
    group="Synthetics",
    summary="make land shot records of reflections under ground roll",
    details="""
        Reflections are Ricker wavelets along hyperbolas. Dispersive ground roll has a phase velocity that falls with
        frequency, from the faster of vroll= toward the slower. A sweep starts at the faster velocity and ends at
        the slower. Runs that differ only in output= give a record and its exact parts.

        statics=, rollstatics= and coupling= give each station a delay and a gain, which it keeps from shot to shot.
        reverse= and dead= go by channel. All of them are in output=signal too. A dead channel holds only the white
        noise of snr=.

        preset=paper is the spread and the noise of Karslı's example. It changes the defaults to ntr=24 dx=20
        roll=sweep froll=5,40.
    """,
    params=[
        Param("output", str, "noise is all but the reflections", "total", choices=("total", "signal", "noise")),
        Param("preset", str, "a set of defaults", "land", choices=("land", "paper")),
        shot.LandShot,
        Param("nshot", int, "number of shots, each a station further on", 1, low=1),
        SNR.but(meaning="the reflections' energy over white noise"),
        SEED,
    ],
    works="nothing",
    example="susynshot split=1 vroll=250,500 >shot.su",
    writes="tracl tracr fldr tracf trid offset sx gx scalco ns dt d1",
)
