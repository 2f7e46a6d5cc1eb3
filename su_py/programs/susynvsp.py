import numpy as np

from su_py.cli import ANY_COUNT, NEW_DT, SEED, SNR, Job, Param, Program
from su_py.dsp.wavelets import Source, wavelet
from su_py.errors import ParameterError
from su_py.formats.layers import layers_from
from su_py.models import vsp
from su_py.models.layers import LayerLists
from su_py.models.noise import add_noise
from su_py.models.well_flaws import WellFlaws, slow_waves, with_signatures
from su_py.surveys.first_breaks import store_picks
from su_py.traces import MAX_SAMPLES, Traces
from su_py.traces.geometry import set_scaled

_MOST_SAMPLES = 30_000_000
# Vertical, in-line and cross-line; the last number is the share of an S wave on the first and the third.
_TRIDS, _SHARES_OF_P, _CROSSED = (12, 14, 13), (1.0, 0.2, 0.05), 0.3


def run(job: Job) -> None:
    args, preset = job.args, vsp.PRESETS[job.args.preset]
    flaws = job.options(WellFlaws)
    if args.snr is None and not flaws.signature and not flaws.common:
        job.no_effect(["seed"], "without snr=, signature= or common=")
    if args.depths:
        job.no_effect(("ntr", "dz", "fz"), "beside depths=")
    layers, dz = layers_from(job.options(LayerLists)) or preset.layers, args.dz or preset.spacing
    first = dz if args.fz is None else args.fz
    depths = np.array(args.depths or first + dz * np.arange(args.ntr or preset.levels)).round(3)
    f = args.f or (None if args.type in ("spike", "ormsby", "sweep") else vsp.FREQUENCY)
    pulse = wavelet(args.dt, job.options(Source, f=f))
    last = max(layers.one_way_times.sum(), vsp.direct_times(layers, depths).max())
    nt = args.nt or round((round(2 * last, 1) + 0.2) / args.dt) + 1
    if nt > MAX_SAMPLES or nt * len(depths) * args.components > _MOST_SAMPLES:
        raise ParameterError(f"{len(depths)} levels of {nt} samples are too many; lower ntr= or nt=, or raise dt=")
    two_way = ",".join(f"{2 * time:.4f}" for time in layers.one_way_times.cumsum())
    job.report(f"nt={nt}; the interfaces' two-way times are {two_way}")
    fields = vsp.synthetic_vsp(
        layers, depths, args.dt, nt, wavelet=pulse, free_surface=args.surface == "free", q=args.q
    )
    tube, shear = slow_waves(flaws, layers, depths, pulse, args.dt, nt)
    waves = {"total": fields.up + fields.down, "up": fields.up, "down": fields.down}[args.field]
    slow = [tube + shear] if args.components == 1 else [tube + _CROSSED * shear, shear, _CROSSED * shear]
    parts = [share * waves + own * (args.field == "total") for share, own in zip(_SHARES_OF_P, slow, strict=False)]
    samples = np.stack([with_signatures(part, flaws, pulse[0], args.seed) for part in parts], axis=1).reshape(-1, nt)
    if args.field == "total":
        random = np.random.default_rng(args.seed)
        samples = add_noise(samples, args.snr, random)
        samples = samples + flaws.common * random.standard_normal(nt, np.float32) if flaws.common else samples
    else:
        job.no_effect(["snr"], "on a true field")
    traces = Traces.from_samples(samples, args.dt, fldr=1, tracf=np.arange(1, len(samples) + 1))
    set_scaled(traces.headers, gelev=-depths.repeat(len(parts)))
    if len(parts) > 1:
        traces.set(trid=np.tile(_TRIDS, len(depths)))
    if args.picks or (args.picks is None and args.field == "up"):
        store_picks(traces, fields.times.repeat(len(parts)))
    job.write(traces)


PROGRAM = Program(
    group="Synthetics",
    summary="make a zero-offset VSP in flat layers, with every multiple",
    details="""
        Plane pressure waves at normal incidence from a unit source at the surface, with transmission loss and without
        spreading. The presets have the geometry of Akıncı and Taktak's models: four layers with 50 levels at 35 m, and
        eleven with 50 at 50 m. Runs that differ only in field= give a record and its exact parts.

        tube=, convert= and common= add schematic waves and noise that are in neither P field. signature= is in both.
    """,
    params=[
        Param("preset", str, "the layers and levels, where they are not given", "four", choices=tuple(vsp.PRESETS)),
        Param("field", str, "what to write", "total", choices=("total", "up", "down")),
        LayerLists,
        Param("ntr", int, "number of levels", low=1, high=100_000, unset="50"),
        Param("dz", float, "their spacing", unit="m", low=0.001, high=1e4, unset="the preset's"),
        Param("fz", float, "the first one's depth", unit="m", low=0, high=1e5, unset="dz"),
        Param("depths", float, "their depths, in place of those three", unit="m", count=ANY_COUNT, low=0, high=1e5),
        Param("nt", int, "samples a trace", low=2, high=MAX_SAMPLES, unset="enough for the last primary"),
        Source,
        Source.PARAMS["type"].but(default="gabor"),
        Source.PARAMS["f"].but(unset=f"{vsp.FREQUENCY:g}; 5,10,60,80; 10,80"),
        NEW_DT.but(default=0.001),
        Param("surface", str, "a free surface sends everything back down", "absorbing", choices=("absorbing", "free")),
        Param(
            "q", float, "quality factor of causal constant-Q absorption of the P waves", low=5, unset="no absorption"
        ),
        WellFlaws,
        Param(
            "components",
            int,
            "1, or 3 with most of the P waves on the vertical and of the S wave in-line",
            1,
            choices=(1, 3),
        ),
        SNR.but(meaning="the record's signal-to-noise ratio"),
        SEED,
        Param("picks", bool, "store the direct wave's true times in unscale", unset="only for field=up"),
    ],
    works="nothing",
    example="susynvsp thickness=400,500 velocity=2000,2800,3600 ntr=60 dz=20 surface=free >vsp.su",
    writes="tracl tracr fldr tracf trid gelev scalel ns dt d1; unscale with picks=1",
)
