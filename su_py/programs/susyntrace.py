import numpy as np

from su_py.cli import NEW_DT, SEED, SNR, Job, Param, Program
from su_py.dsp.wavelets import Source, wavelet
from su_py.formats.layers import layers_from, read_log
from su_py.models import section
from su_py.models.layers import LayerLists
from su_py.models.noise import add_noise
from su_py.traces import MAX_SAMPLES, Traces

_SAMPLES_AT_ONCE = 1 << 18


def run(job: Job) -> None:
    args = job.args
    pulse, origin = wavelet(args.dt, job.options(Source))
    if args.log:
        job.no_effect(LayerLists.PARAMS, "beside log=")
    if args.q is None:
        job.no_effect(("dispersion",), "without q=")
    layers = read_log(args.log, args.dt) if args.log else layers_from(job.options(LayerLists))
    job.no_effect(["fraction" if layers else "multiples"], "with " + ("layers" if layers else "random reflectors"))
    flat = section.layer_reflectivity(layers, args.nt, args.dt, args.multiples)[np.newaxis] if layers else None
    noise = np.random.default_rng([args.seed, 1])
    step = _SAMPLES_AT_ONCE // args.nt
    for first in range(0, args.ntr, step):
        number = np.arange(first, min(first + step, args.ntr)) + 1
        series = (
            section.random_reflectivity(number / args.ntr, args.nt, args.fraction, args.seed) if flat is None else flat
        )
        clean = section.seismogram(series, pulse, origin, args.q, args.dispersion)
        noisy = [add_noise(trace, args.snr, noise) for trace in np.broadcast_to(clean, (len(number), args.nt))]
        job.write(Traces.from_samples(noisy, args.dt, tracl=number, tracr=number, fldr=1, tracf=number, cdp=number))
        job.console.progress(int(number[-1]), args.ntr, "trace")


PROGRAM = Program(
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
        Source,
        NEW_DT,
        LayerLists,
        Param("log", str, "a table of depth, velocity (or sonic) and, if known, density"),
        Param("multiples", bool, "include multiples and transmission loss", True),
        Param("fraction", float, "share of the samples that hold a random reflector", 0.05, above=0, high=1),
        Param("q", float, "quality factor of constant-Q absorption", low=1, unset="no absorption"),
        Param("dispersion", bool, "give absorption its causal delay, counted from the Nyquist frequency", False),
        SNR.but(meaning="each trace's signal-to-noise ratio"),
        SEED,
    ],
    works="nothing",
    example="susyntrace thickness=300,400 velocity=2000,2600,3400 f=40 q=100 snr=30 >section.su",
    writes="tracl tracr fldr tracf cdp trid ns dt d1",
)
