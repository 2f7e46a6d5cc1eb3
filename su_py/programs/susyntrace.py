import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.errors import DataError
from su_py.formats.table import Column, read_table
from su_py.models import section
from su_py.models.layers import Layers
from su_py.models.noise import add_noise
from su_py.programs.layer_options import DENSITY, LAYER_PARAMS, VELOCITY, layers_from, require_positive
from su_py.programs.options import SEED, refuse_unused
from su_py.programs.wavelet_options import wavelet_from, wavelet_params
from su_py.traces.block import Traces
from su_py.traces.header import MAX_SAMPLES

_LOG_COLUMNS = [
    Column("depth", ("z", "dept", "md", "tvd"), "m"),
    VELOCITY._replace(required=False),
    DENSITY,
    Column("sonic", ("dt", "slowness"), "s/m", required=False),
]
_SAMPLES_AT_ONCE = 1 << 18
_SLOWEST_ROCK = 20.0


def read_log(path: str, dt: float) -> Layers:
    table = read_table(path, _LOG_COLUMNS, order=("depth", "velocity", "density"))
    columns = table.columns
    for name in ("velocity", "density", "sonic"):
        require_positive(table, name)
    if "velocity" not in columns and "sonic" not in table.units_stated:
        raise DataError(f"{path}: needs a velocity column, or a sonic one with its unit, as in 'sonic (us/ft)'")
    velocity = columns["velocity"] if "velocity" in columns else 1 / columns["sonic"]
    if velocity.max() < _SLOWEST_ROCK:
        raise DataError(f"{path}: the velocities are not in m/s; name their unit, as in 'velocity (km/s)'")
    order = np.argsort(columns["depth"], kind="stable")
    if columns["depth"][order[0]] < 0:
        raise table.error(int(order[0]), "depth must count down from 0")
    density = columns.get("density", np.ones(len(order)))
    return section.log_layers(columns["depth"][order], velocity[order], density[order], dt)


def run(job: Job) -> None:
    args = job.args
    wavelet, origin = wavelet_from(job)
    if args.log:
        refuse_unused(job, [param.name for param in LAYER_PARAMS], "beside log=")
    if args.q is None:
        refuse_unused(job, ("dispersion",), "without q=")
    layers = read_log(args.log, args.dt) if args.log else layers_from(job)
    refuse_unused(job, ["fraction" if layers else "multiples"], "with " + ("layers" if layers else "random reflectors"))
    flat = section.layer_reflectivity(layers, args.nt, args.dt, args.multiples)[np.newaxis] if layers else None
    noise = np.random.default_rng([args.seed, 1])
    step = _SAMPLES_AT_ONCE // args.nt
    for first in range(0, args.ntr, step):
        number = np.arange(first, min(first + step, args.ntr)) + 1
        series = (
            section.random_reflectivity(number / args.ntr, args.nt, args.fraction, args.seed) if flat is None else flat
        )
        clean = section.seismogram(series, wavelet, origin, args.q, args.dispersion)
        noisy = [add_noise(trace, args.snr, noise) for trace in np.broadcast_to(clean, (len(number), args.nt))]
        job.write(Traces.from_samples(noisy, args.dt, tracl=number, tracr=number, fldr=1, tracf=number, cdp=number))
        job.console.progress(int(number[-1]), args.ntr, "trace")


PROGRAM = Program(
    name="susyntrace",
    group="Synthetics",
    summary="make a zero-offset section from flat layers, a log, or random reflectors",
    details="""
        With no model given, the reflectors are random and gently folded. Interfaces move to their nearest sample, so
        type=spike gives the reflectivity itself. Layers and logs give the pressure response with every internal
        multiple, and no free surface.
    """,
    params=[
        Param("ntr", int, "number of traces", 48, low=1, high=2**31 - 1),
        Param("nt", int, "samples a trace", 1001, low=2, high=MAX_SAMPLES),
        *wavelet_params(),
        *LAYER_PARAMS,
        Param("log", str, "a table of depth, velocity (or sonic) and, if known, density"),
        Param("multiples", bool, "include multiples and transmission loss", True),
        Param("fraction", float, "share of the samples that hold a random reflector", 0.05, above=0, high=1),
        Param("q", float, "quality factor of constant-Q absorption", low=1, unset="no absorption"),
        Param("dispersion", bool, "give absorption its causal delay, counted from the Nyquist frequency", False),
        Param("snr", float, "each trace's signal-to-noise ratio", unit="dB", low=-100, high=300, unset="no noise"),
        SEED,
    ],
    works="nothing",
    example="susyntrace thickness=300,400 velocity=2000,2600,3400 f=40 q=100 snr=30 >section.su",
    writes="tracl tracr fldr tracf cdp trid ns dt d1",
    run=run,
)
