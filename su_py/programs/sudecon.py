import itertools
from collections.abc import Iterator

import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Param
from su_py.cli.program import MAXGATHER, Program, gather_key
from su_py.cli.threads import ordered_map
from su_py.errors import DataError, ParameterError
from su_py.formats.wavelets import Wavelet, read_wavelets
from su_py.methods import deconvolution
from su_py.methods.deconvolution import Deconvolver, linear
from su_py.programs.options import KEEP_MUTE, refuse_unused
from su_py.traces.block import Traces

_SAME_INTERVAL = 0.005


def check_arguments(job: Job) -> None:
    args = job.args
    if (args.w is None) == (args.wavelet is None):
        raise ParameterError(
            "give the wavelet as wavelet=FILE or as w=LIST; if it is unknown, use supef or suspecdecon"
        )
    for method, names in {"wiener": ("nf", "delay"), "sparse": ("niter",), "exact": ("wx",)}.items():
        if args.method != method:
            refuse_unused(job, names, f"unless method={method}")
    if args.wx is None:
        refuse_unused(job, ("xstart", "key", "maxgather"), "without wx=")
    for name in ("w", "wx"):
        if name in args.given and not any(getattr(args, name)):
            raise ParameterError(f"{name}= is all zero")
    job.check_time("wstart", args.wstart and abs(args.wstart))


def design(job: Job, wavelet: Wavelet) -> Deconvolver:
    args, dt = job.args, job.dt
    if wavelet.dt and abs(wavelet.dt - dt) > _SAME_INTERVAL * dt:
        hint = "; if its times are milliseconds, head that column 'time (ms)'" if wavelet.dt > 100 * dt else ""
        raise DataError(f"{args.wavelet} is sampled at {wavelet.dt:g} s, and the traces at {dt:g} s{hint}")
    return Deconvolver(
        wavelet.samples, job.ns, origin=round(-(wavelet.start if args.wstart is None else args.wstart) / dt, 4),
        method=args.method, pnoise=args.pnoise, nf=args.nf, niter=args.niter,
        delay=None if args.delay is None else round(args.delay / dt),
    )  # fmt: skip


def with_one_wavelet(job: Job, wavelet: Wavelet) -> None:
    args, undo = job.args, design(job, wavelet)
    job.report(f"method={args.method} pnoise={undo.pnoise:g}; the wavelet has {undo.length} samples")
    if isinstance(undo.inverse, linear.Wiener):
        job.report(
            f"nf={len(undo.inverse.filter)} delay={undo.delay * job.dt:g}; error energy {undo.inverse.error:.4g}"
        )
    if args.wx is None:
        job.map_traces(lambda block: undo(block.samples, args.keepmute))
        return

    def across_too(gather: Traces) -> Traces:
        if np.ptp(gather.start_times):
            raise DataError("wx= needs traces that start at one time, and their delrt differs")
        across = Deconvolver(args.wx, len(gather), origin=-args.xstart, method="exact")
        # A zero trace here is a result of the kernel, so only one marked dead is kept so.
        undone = across(undo(gather.samples, keep_mutes=False).T, keep_mutes=False).T
        return gather.with_samples(np.where(gather.marked_dead[:, np.newaxis], 0, undone))

    job.map_gathers(across_too)


def with_a_wavelet_each(job: Job, wavelets: Iterator[Wavelet]) -> None:
    args = job.args
    refuse_unused(job, ("wx",), "with a wavelet for each trace")
    job.refuse_if_split("it pairs traces with wavelets by their place", "give one wavelet")

    def pairs() -> Iterator[tuple[int, Traces, Wavelet]]:
        traces = (block[row] for block in job.blocks() for row in range(len(block)))
        for count, (trace, wavelet) in enumerate(itertools.zip_longest(traces, wavelets)):
            if trace is None or wavelet is None:
                held = f"more than {count}" if trace is None else f"only {count}"
                raise DataError(f"{args.wavelet} holds {held} wavelets; it needs one for all traces, or one for each")
            yield count + 1, trace, wavelet

    def undo(pair: tuple[int, Traces, Wavelet]) -> Traces:
        number, trace, wavelet = pair
        if not trace.samples.any():
            return trace
        try:
            return trace.with_samples(design(job, wavelet)(trace.samples, args.keepmute))
        except (DataError, ParameterError) as error:
            raise DataError(f"trace {number}: {error}") from None

    job.dt  # noqa: B018 (settled here, before the threads ask)
    for trace in ordered_map(undo, pairs(), job.threads):
        job.write(trace)


def run(job: Job) -> None:
    check_arguments(job)
    wavelets = read_wavelets(job.args.wavelet) if job.args.wavelet else iter([Wavelet(np.array(job.args.w))])
    first_two = list(itertools.islice(wavelets, 2))
    if len(first_two) == 1:
        with_one_wavelet(job, first_two[0])
    else:
        with_a_wavelet_each(job, itertools.chain(first_two, wavelets))


PROGRAM = Program(
    name="sudecon",
    group="Deconvolution",
    summary="remove a known wavelet, by least squares, exact deconvolution or four other methods",
    details="""
        lsq is damped least squares, and the safe choice. sparse recovers spikes beyond the wavelet's band, where
        reflectors are few. exact undoes any wavelet, zeros on the unit circle included, but amplifies noise; division
        does the same for a minimum-phase one. fourier divides spectra, and wiener applies a finite inverse filter.

        Events keep their times and their true size. wavelet= holds SU traces (one for all, or one a trace), whose
        delrt places time zero; or a column of amplitudes, with or without a column of times before it.
    """,
    params=[
        Param("method", str, "how to undo the convolution", "lsq", choices=deconvolution.METHODS),
        Param("wavelet", str, "a file with the wavelet"),
        Param("w", float, "the wavelet's samples", count=ANY_COUNT),
        Param("wstart", float, "time of the wavelet's first sample", unit="s", unset="from its file, else 0"),
        Param(
            "pnoise", float, "damping, as a share of the wavelet's energy; about noise power over signal power", low=0,
            unset=f"{deconvolution.PNOISE:g}; none for exact and division; sparse raises it to the noise it measures",
        ),
        Param("nf", int, "for wiener, samples in the filter", low=1, high=linear.LONGEST_FILTER, unset="4 wavelets"),
        Param("delay", float, "for wiener, the spike's lag from the first sample", unit="s", low=0, unset="the best"),
        Param("niter", int, "for sparse, the number of iterations", deconvolution.NITER, low=4, high=100000),
        Param("wx", float, "for exact, the weights of a separable kernel across traces", count=ANY_COUNT),
        Param("xstart", int, "lag of the first of those weights; -1 centres three", 0, "traces"),
        gather_key("fldr"),
        MAXGATHER,
        KEEP_MUTE,
    ],
    works="trace",
    example="suwavelet f=40 >w.su\nsusyntrace f=40 snr=25 | sudecon wavelet=w.su >reflectivity.su",
    reads="ns dt d1; of the wavelet, delrt and f1 too",
    run=run,
)  # fmt: skip
