import os

from su_py.arrays import peaks
from su_py.cli import ANY_COUNT, TMPDIR, Job, Param, Program
from su_py.dsp.classic_fourier import PolygonFilter
from su_py.errors import warn
from su_py.models.noise import Noise
from su_py.traces import spill


def run(job: Job) -> None:
    args = job.args
    band = PolygonFilter(job.ns, job.dt, args.f, args.amps) if args.f or args.amps else None
    if not band:
        job.no_effect(["dt"], "without f= or amps=")
    seed = int.from_bytes(os.urandom(4), "big") if args.seed is None else args.seed
    with spill.temporary_file(args.tmpdir) as file, spill.fault_deferred(job.blocks()) as blocks:
        # The noise is drawn twice, first for its energy, so that only the signal need be kept.
        noise = Noise(seed, args.noise, job.ns, band)
        peak, count = 0.0, 0
        for block in blocks:
            spill.append_traces(file, block)
            peak, count = max(peak, float(peaks(block.samples).max())), count + len(block)
            noise.measure(len(block))
        if not peak:
            warn("the input is all zeros, so sn= cannot set the level; the noise is added unscaled")
        scale = noise.scale(peak, args.sn)
        job.report(f"seed={seed}; the signal's peak is {peak:g}, and the noise is scaled by {scale:g}")
        noise, size = Noise(seed, args.noise, job.ns, band), job.reader.trace_bytes
        for block in spill.read_traces(file, size):
            job.write(block.with_samples(block.samples + scale * noise.draw(len(block))))
            job.console.progress((block.first + len(block)) * size, count * size)


PROGRAM = Program(
    summary="add random noise",
    details="""
        The noise's rms is the largest absolute sample of the whole input, divided by sn and by the root of 2. With
        f= or amps=, it is first filtered as by sufilter. Dead traces and mutes get noise too. As in SU, each run
        differs unless seed= is given; the random numbers are not SU's.
    """,
    params=[
        Param("sn", float, "signal-to-noise ratio, in amplitude", 20.0, above=0),
        Param("noise", str, "the distribution: Gaussian or uniform", "gauss", choices=("gauss", "flat")),
        Param("seed", int, "seed of the random numbers", unset="new for each run"),
        Param("f", float, "rising frequencies of the noise's filter", None, "Hz", low=0, count=ANY_COUNT),
        Param("amps", float, "the filter's gain at each frequency", low=0, count=ANY_COUNT),
        TMPDIR,
    ],
    passed_over="seed=from_clock",
    works="stream",
    example="supy suplane | supy suaddnoise sn=10 f=5,10,50,70 seed=1 >noisy.su",
    reads="ns dt d1",
    differences=[
        (
            "Any",
            "Its own random numbers",
            "Other numbers, of the same level and distribution. As in SU, runs differ unless seed= is given",
        ),
    ],
)
