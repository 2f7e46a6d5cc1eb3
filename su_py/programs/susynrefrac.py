import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, SEED, SNR, Job, OutputFile, Param, Program
from su_py.errors import ParameterError
from su_py.files import write_text
from su_py.models import refraction
from su_py.models.noise import add_noise
from su_py.models.refraction import Ground
from su_py.options import show
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.geometry import set_scaled

_SHAPE_POINTS = 1001


def run(job: Job) -> None:
    args = job.args
    if args.f > 0.2 / args.dt:
        raise ParameterError(f"f={args.f:g} needs five samples a period; lower it, or give a dt= under {args.dt:g} s")
    if args.snr is None and args.preset != "random":
        job.no_effect(["seed"], "without snr= or preset=random")
    random = np.random.default_rng(args.seed)
    geophones = args.fx + args.dx * np.arange(args.ntr)
    shots = np.array(args.shots or [geophones[0] - args.dx, geophones[-1] + args.dx])
    ground = _ground(job, geophones, shots, random)
    direct, refracted = refraction.least_times(ground, shots, geophones)
    first = np.minimum(direct, refracted)
    nt = args.nt or int(np.ceil((1.5 * first.max() + 4 / args.f) / args.dt))
    if nt > MAX_SAMPLES:
        raise ParameterError(f"the arrivals need {nt} samples, which is over {MAX_SAMPLES}; raise dt=")
    job.report(f"nt={nt} shots={show([*shots])} v2={show([*ground.v2])} faults={show([*ground.faults]) or 'none'}")

    if args.model:
        columns = ground.depth_at(geophones), ground.velocity_at(geophones), ground.surface_at(geophones)
        _write_table(args.model, "x,depth,velocity,elevation", geophones, *columns)
    if args.times:
        _write_table(args.times, "sx,gx,time", np.repeat(shots, args.ntr), np.tile(geophones, len(shots)), first)
    times, channels = args.dt * np.arange(nt), np.arange(1, args.ntr + 1)
    for index, shot in enumerate(shots):
        offsets, number = geophones - shot, index * args.ntr + channels
        samples = refraction.shot_record(ground, offsets, direct[index], refracted[index], times, args.f)
        words = {"tracl": number, "tracr": number, "fldr": index + 1, "tracf": channels, "offset": offsets}
        traces = Traces.from_samples(add_noise(samples, args.snr, random), args.dt, **words)
        set_scaled(
            traces.headers, sx=shot, gx=geophones, selev=ground.surface_at(shot), gelev=ground.surface_at(geophones)
        )
        job.write(traces)


def _ground(job: Job, geophones: Array, shots: Array, random: "np.random.Generator") -> Ground:
    args = job.args
    first, length = geophones[0], geophones[-1] - geophones[0]
    if (args.x is None) != (args.z is None) or len(args.x or ()) != len(args.z or ()):
        raise ParameterError("x= and z= go together, with a depth for each position")
    if args.x:
        job.no_effect(("preset", "depth", "relief"), "with x= and z=")
        x, depth = np.array(args.x), np.array(args.z)
    else:
        x = np.linspace(min(first, shots.min()), max(first + length, shots.max()), _SHAPE_POINTS)
        relief = args.depth / 5 if args.relief is None else args.relief
        depth = args.depth + relief * refraction.relief_shape(args.preset, (x - first) / length, random)
    faults = args.faults or first + length * np.arange(1, len(args.v2)) / len(args.v2)
    ground = Ground.of(x, depth, 0.0, args.v1, args.v2, faults)
    if args.elev is None:
        return ground
    marks = np.linspace(first, first + length, len(args.elev))
    x = np.union1d(x, marks)
    surface = np.interp(x, marks, args.elev)
    return Ground.of(x, ground.depth_at(x) + surface - np.mean(args.elev), surface, args.v1, args.v2, faults)


def _write_table(path: str, names: str, *columns: Array) -> None:
    rows = np.column_stack([column.ravel() for column in columns])
    write_text(path, names + "\n" + "".join(",".join(f"{value:.9g}" for value in row) + "\n" for row in rows))


PROGRAM = Program(
    group="Synthetics",
    summary="forward and reverse shots over an irregular refractor",
    details="""
        One layer lies on a refractor whose velocity changes at vertical faults. Times are those of the least-time
        paths, so they hold the diffractions and short cuts that the GRM's formulas leave out. Each trace has the
        refraction, a stronger direct wave and ground roll, with a causal wavelet; the amplitudes are schematic.

        The defaults are like the model in Selvi's paper: a flat surface, a very irregular refractor, and a fault in
        the middle between 4000 and 5000 m/s. With elev=, depths count from the mean of those elevations.
    """,
    params=[
        Param("ntr", int, "number of geophones", 61, low=2, high=1000),
        Param("dx", float, "geophone spacing", 5.0, "m", low=0.01, high=1e4),
        Param("fx", float, "position of the first geophone", 0.0, "m", low=-1e7, high=1e7),
        Param("shots", float, "shot positions", unit="m", count=(1, 100), unset="one spacing beyond each end"),
        Param("preset", str, "the refractor's shape", "paper", choices=refraction.SHAPES),
        Param("depth", float, "depth about which the refractor varies", 15.0, "m", above=0, high=1e5),
        Param("relief", float, "the most that it departs from that depth", unit="m", low=0, unset="a fifth of it"),
        Param("x", float, "positions at which z= gives the refractor", unit="m", count=ANY_COUNT),
        Param("z", float, "the refractor's depths", unit="m", count=ANY_COUNT, above=0, unset="from the preset"),
        Param("elev", float, "elevations, evenly spaced over the spread", unit="m", count=ANY_COUNT, unset="flat"),
        Param("v1", float, "overburden velocity", 1500.0, "m/s", low=10),
        Param("v2", float, "refractor velocities along the line", [4000.0, 5000.0], "m/s", count=(1, 10), low=10),
        Param("faults", float, "where they change", unit="m", count=(1, 9), unset="evenly spaced"),
        Param("f", float, "the wavelet's frequency", 80.0, "Hz", above=0),
        Param("dt", float, "sample interval", 0.00025, "s", above=0),
        Param("nt", int, "samples a trace", low=2, high=MAX_SAMPLES, unset="enough for the first arrivals"),
        SNR.but(meaning="each shot's signal-to-noise ratio"),
        SEED,
        Param("model", OutputFile, "a CSV file for the true depth, velocity and elevation at each geophone"),
        Param("times", OutputFile, "a CSV file for the true first-arrival times"),
    ],
    works="nothing",
    example="susynrefrac snr=30 model=model.csv >shots.su",
    writes="tracl tracr fldr tracf trid offset gelev selev scalel scalco sx gx ns dt",
)
