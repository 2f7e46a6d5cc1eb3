import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, SEED, SNR, Job, OutputFile, Param, Program
from su_py.errors import ParameterError
from su_py.files import write_text
from su_py.models import refraction
from su_py.models.noise import add_noise
from su_py.models.refraction import Ground
from su_py.models.strata import Strata, columns_for, first_arrivals
from su_py.options import show
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.geometry import set_scaled

_SHAPE_POINTS = 1001
_SURVEY = {
    "ntr": 72, "dx": 3.0, "channels": 48, "nshot": 13, "v1": 450.0, "v2": [1400.0], "v3": 3500.0, "depth": 4.0,
    "depth3": 15.0, "elev": [100.0, 103.0, 104.0, 102.0, 99.0, 100.0], "drape": True,
}  # fmt: skip
_OF_LAYER = ("", "v2 faults depth relief x z drape", "v3 depth3", "v4 depth4")


def run(job: Job) -> None:
    args = job.args
    if args.preset == "survey":
        vars(args).update({name: value for name, value in _SURVEY.items() if name not in args.given})
    if args.f > 0.2 / args.dt:
        raise ParameterError(f"f={args.f:g} needs five samples a period; lower it, or give a dt= under {args.dt:g} s")
    random = np.random.default_rng(args.seed)
    geophones = args.fx + args.dx * np.arange(args.ntr)
    shots = _shots(job, geophones)
    ground = _ground(job, geophones, shots, random)
    strata = _strata(job, ground, np.append(shots, geophones), random)
    if args.snr is None and args.preset == "paper" and (strata is None or not args.v3):
        job.no_effect(["seed"], "without snr= or preset=random")
    if strata is None:
        direct, refracted = refraction.least_times(ground, shots, geophones)
    else:
        refracted = first_arrivals(
            strata.with_gradient(args.gradient, np.ptp(strata.x) / 2) if args.gradient else strata, shots, geophones
        )
        direct = first_arrivals(Strata(strata.x, strata.tops[:1], strata.velocities[:1]), shots, geophones)
    live = _live_channels(job, shots, geophones)
    first, triggers = np.take_along_axis(np.minimum(direct, refracted), live, axis=1), _triggers(job, len(shots))
    nt = args.nt or int(np.ceil((1.5 * first.max() + 4 / args.f + max(triggers.max(), 0)) / args.dt))
    if nt > MAX_SAMPLES:
        raise ParameterError(f"the arrivals need {nt} samples, which is over {MAX_SAMPLES}; raise dt=")
    job.report(f"nt={nt} shots={show([*shots])} v2={show([*ground.v2])} faults={show([*ground.faults]) or 'none'}")

    if args.model:
        _write_table(args.model, _model_columns(ground, strata, geophones))
    if args.times:
        _write_table(args.times, {"sx": np.repeat(shots, live.shape[1]), "gx": geophones[live], "time": first})
    times, channels = args.dt * np.arange(nt), np.arange(1, live.shape[1] + 1)
    for index, (shot, rows) in enumerate(zip(shots, live, strict=True)):
        gx, number = geophones[rows], index * len(rows) + channels
        waves = gx - shot, direct[index, rows], refracted[index, rows]
        samples = refraction.shot_record(ground.v1, ground.depth.mean(), *waves, times - triggers[index], args.f)
        words = {"tracl": number, "tracr": number, "fldr": index + 1, "tracf": channels, "offset": gx - shot}
        traces = Traces.from_samples(add_noise(samples, args.snr, random), args.dt, **words)
        set_scaled(traces.headers, sx=shot, gx=gx, selev=ground.surface_at(shot), gelev=ground.surface_at(gx))
        job.write(traces)


def _shots(job: Job, geophones: Array) -> Array:
    args = job.args
    if args.shots:
        job.no_effect(["nshot"], "with shots=")
        return np.array(args.shots)
    between = args.fx + args.dx * (np.floor(np.linspace(0, args.ntr - 1, args.nshot)[1:-1]) + 0.5)
    return np.array([geophones[0] - args.dx, *between, geophones[-1] + args.dx])


def _live_channels(job: Job, shots: Array, geophones: Array) -> Array:
    """For each shot, the geophones nearest to it."""
    count = min(job.args.channels or len(geophones), len(geophones))
    firsts = np.clip(np.searchsorted(geophones, shots) - count // 2, 0, len(geophones) - count)
    return firsts[:, np.newaxis] + np.arange(count)


def _triggers(job: Job, count: int) -> Array:
    if len(given := job.args.trigger or []) > count:
        raise ParameterError(f"trigger= has {len(given)} values, and there are {count} shots")
    return np.pad(np.array(given, float), (0, count - len(given)))


def _strata(job: Job, ground: Ground, stations: Array, random: "np.random.Generator") -> Strata | None:
    """None for one uniform layer on one refractor, whose paths are known more finely."""
    args = job.args
    count = args.nlayer or 2 + bool(args.v3) + bool(args.v3 and args.v4)
    job.no_effect(" ".join(_OF_LAYER[count:]).split(), f"with {count} layers")
    if count == 2 and not args.gradient:
        return None
    deeper = [(args.v3, args.depth3), (args.v4, args.depth4)][: max(count - 2, 0)]
    if not all(all(pair) for pair in deeper):
        raise ParameterError("a third layer needs v3= and depth3=, and a fourth v4= and depth4= as well")
    depths = [args.depth, *(depth for _, depth in deeper)]
    if (np.diff(depths) <= 0).any():
        raise ParameterError("depth=, depth3= and depth4= must rise")
    x = columns_for(stations, depths[-1])
    tops = [ground.surface_at(x), ground.surface_at(x) - ground.depth_at(x)]
    share = 0.2 if args.relief is None else min(args.relief / args.depth, 0.8)
    for thickness in np.diff(depths):
        tops.append(
            tops[-1] - thickness * (1 + share * refraction.relief_shape("random", (x - x[0]) / np.ptp(x), random))
        )
    velocities = [ground.v1 + 0 * x, ground.velocity_at(x), *(velocity + 0 * x for velocity, _ in deeper)]
    return Strata(x, np.array(tops[:count]), np.array(velocities[:count]))


def _model_columns(ground: Ground, strata: Strata | None, x: Array) -> dict[str, Array]:
    columns = {
        "x": x,
        "depth": ground.depth_at(x),
        "velocity": ground.velocity_at(x),
        "elevation": ground.surface_at(x),
    }
    if strata and len(strata.tops) == 1:
        columns["depth"] = columns["velocity"] = np.full(len(x), np.nan)
    for layer, top in enumerate(strata.tops[2:] if strata else (), 3):
        columns[f"depth{layer}"] = ground.surface_at(x) - np.interp(x, strata.x, top)  # type: ignore[union-attr]
    return columns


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
    v2 = [2 * args.v1] if args.nlayer == 1 else args.v2
    faults = args.faults or first + length * np.arange(1, len(v2)) / len(v2)
    ground = Ground.of(x, depth, 0.0, args.v1, v2, faults)
    if args.elev is None:
        job.no_effect(["drape"], "without elev=")
        return ground
    marks = np.linspace(first, first + length, len(args.elev))
    x = np.union1d(x, marks)
    surface = np.interp(x, marks, args.elev)
    return Ground.of(
        x, ground.depth_at(x) + (surface - np.mean(args.elev)) * (not args.drape), surface, args.v1, v2, faults
    )


def _write_table(path: str, columns: dict[str, Array]) -> None:
    rows = np.column_stack([column.ravel() for column in columns.values()])
    write_text(
        path, ",".join(columns) + "\n" + "".join(",".join(f"{value:.9g}" for value in row) + "\n" for row in rows)
    )


PROGRAM = Program(
    group="Synthetics",
    summary="refraction shots over layers, a gradient or an irregular refractor",
    details="""
        One layer lies on a refractor whose velocity changes at vertical faults. Times are those of the least-time
        paths, so they hold the diffractions and short cuts that the GRM's formulas leave out. Each trace has the
        refraction, a stronger direct wave and ground roll, with a causal wavelet; the amplitudes are schematic.

        The defaults are like the model in Selvi's paper: a flat surface, a very irregular refractor, and a fault in
        the middle between 4000 and 5000 m/s. With elev=, depths count from the mean of those elevations,
        unless drape=1.

        v3= and v4= add layers of random relief, and gradient= makes the top layer faster with depth; nlayer=1 leaves
        that layer alone. preset=survey changes the defaults to a rolling line over three layers under hills: ntr=72
        dx=3 channels=48 nshot=13 v1=450 v2=1400 v3=3500 depth=4 depth3=15 elev=100,103,104,102,99,100 drape=1.
    """,
    params=[
        Param("ntr", int, "number of geophones", 61, low=2, high=1000),
        Param("dx", float, "geophone spacing", 5.0, "m", low=0.01, high=1e4),
        Param("fx", float, "position of the first geophone", 0.0, "m", low=-1e7, high=1e7),
        Param("shots", float, "shot positions", unit="m", count=(1, 100), unset="one spacing beyond each end"),
        Param("nshot", int, "number of shots, the others evenly between those two", 2, low=2, high=200),
        Param("channels", int, "geophones that record a shot: the nearest", low=2, unset="all"),
        Param(
            "trigger",
            float,
            "how early each shot's record began",
            unit="s",
            count=(1, 200),
            low=-1,
            high=1,
            unset="on time",
        ),
        Param(
            "preset", str, "the refractor's shape, or a whole survey", "paper", choices=(*refraction.SHAPES, "survey")
        ),
        Param("depth", float, "depth about which the refractor varies", 15.0, "m", above=0, high=1e5),
        Param("relief", float, "the most that it departs from that depth", unit="m", low=0, unset="a fifth of it"),
        Param("x", float, "positions at which z= gives the refractor", unit="m", count=ANY_COUNT),
        Param("z", float, "the refractor's depths", unit="m", count=ANY_COUNT, above=0, unset="from the preset"),
        Param("elev", float, "elevations, evenly spaced over the spread", unit="m", count=ANY_COUNT, unset="flat"),
        Param("v1", float, "overburden velocity", 1500.0, "m/s", low=10),
        Param("v2", float, "refractor velocities along the line", [4000.0, 5000.0], "m/s", count=(1, 10), low=10),
        Param("faults", float, "where they change", unit="m", count=(1, 9), unset="evenly spaced"),
        Param("v3", float, "velocity of a third layer", unit="m/s", low=10),
        Param("depth3", float, "depth about which its top varies", unit="m", above=0, high=1e5),
        Param("v4", float, "velocity of a fourth layer", unit="m/s", low=10),
        Param("depth4", float, "depth about which its top varies", unit="m", above=0, high=1e5),
        Param("nlayer", int, "number of layers", low=1, high=4, unset="as many as have a velocity"),
        Param("gradient", float, "rise of the top layer's velocity with each metre of depth", 0.0, "1/s", low=0),
        Param("drape", bool, "let the layers follow the hills", False),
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
