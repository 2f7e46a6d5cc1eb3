import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import Program
from su_py.errors import ParameterError
from su_py.models import vsp
from su_py.models.noise import add_noise
from su_py.programs.layer_options import LAYER_PARAMS, layers_from
from su_py.programs.options import SEED, refuse_unused
from su_py.programs.picks import store_picks
from su_py.programs.wavelet_options import wavelet_from, wavelet_params
from su_py.traces.block import Traces
from su_py.traces.geometry import set_scaled
from su_py.traces.header import MAX_SAMPLES

_MOST_SAMPLES = 30_000_000


def run(job: Job) -> None:
    args, preset = job.args, vsp.PRESETS[job.args.preset]
    if args.snr is None:
        refuse_unused(job, ["seed"], "without snr=")
    if args.depths:
        refuse_unused(job, ("ntr", "dz", "fz"), "beside depths=")
    layers, dz = layers_from(job) or preset.layers, args.dz or preset.spacing
    first = dz if args.fz is None else args.fz
    depths = np.array(args.depths or first + dz * np.arange(args.ntr or preset.levels)).round(3)
    pulse = wavelet_from(job, vsp.FREQUENCY)
    last = max(layers.one_way_times.sum(), vsp.direct_times(layers, depths).max())
    nt = args.nt or round((round(2 * last, 1) + 0.2) / args.dt) + 1
    if nt > MAX_SAMPLES or nt * len(depths) > _MOST_SAMPLES:
        raise ParameterError(f"{len(depths)} levels of {nt} samples are too many; lower ntr= or nt=, or raise dt=")
    two_way = ",".join(f"{2 * time:.4f}" for time in layers.one_way_times.cumsum())
    job.report(f"nt={nt}; the interfaces' two-way times are {two_way}")
    fields = vsp.synthetic_vsp(layers, depths, args.dt, nt, wavelet=pulse, free_surface=args.surface == "free")
    if args.field == "total":
        samples = add_noise(fields.up + fields.down, args.snr, np.random.default_rng(args.seed))
    else:
        refuse_unused(job, ["snr"], "on a true field")
        samples = fields.up if args.field == "up" else fields.down
    traces = Traces.from_samples(samples, args.dt, fldr=1, tracf=np.arange(1, len(depths) + 1))
    set_scaled(traces.headers, gelev=-depths)
    if args.picks or (args.picks is None and args.field == "up"):
        store_picks(traces, fields.times)
    job.write(traces)


PROGRAM = Program(
    name="susynvsp",
    group="Synthetics",
    summary="make a zero-offset VSP in flat layers, with every multiple",
    details="""
        Plane pressure waves at normal incidence from a unit source at the surface, with transmission loss and without
        spreading. The presets have the geometry of Akıncı and Taktak's models: four layers with 50 levels at 35 m, and
        eleven with 50 at 50 m. Runs that differ only in field= give a record and its exact parts.
    """,
    params=[
        Param("preset", str, "the layers and levels, where they are not given", "four", choices=tuple(vsp.PRESETS)),
        Param("field", str, "what to write", "total", choices=("total", "up", "down")),
        *LAYER_PARAMS,
        Param("ntr", int, "number of levels", low=1, high=100_000, unset="50"),
        Param("dz", float, "their spacing", unit="m", low=0.001, high=1e4, unset="the preset's"),
        Param("fz", float, "the first one's depth", unit="m", low=0, high=1e5, unset="dz"),
        Param(
            "depths", float, "the levels' depths, in place of those three", unit="m", count=ANY_COUNT, low=0, high=1e5
        ),
        Param("nt", int, "samples a trace", low=2, high=MAX_SAMPLES, unset="enough for the last primary"),
        *wavelet_params(kind="gabor", frequency=vsp.FREQUENCY, dt=0.001),
        Param("surface", str, "a free surface sends everything back down", "absorbing", choices=("absorbing", "free")),
        Param("snr", float, "the record's signal-to-noise ratio", unit="dB", low=-100, high=300, unset="no noise"),
        SEED,
        Param("picks", bool, "store the direct wave's true times in unscale", unset="only for field=up"),
    ],
    works="nothing",
    example="susynvsp thickness=400,500 velocity=2000,2800,3600 ntr=60 dz=20 surface=free >vsp.su",
    writes="tracl tracr fldr tracf trid gelev scalel ns dt d1; unscale with picks=1",
    run=run,
)
