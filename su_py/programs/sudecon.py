import itertools
from collections.abc import Iterator

import numpy as np

from su_py.cli import ANY_COUNT, GATHER_KEY, MAXGATHER, Job, Param, Program
from su_py.errors import DataError, ParameterError
from su_py.formats.wavelets import Wavelet, read_wavelets
from su_py.methods.deconvolution import SEPARABLE, Deconvolution, Deconvolver, linear
from su_py.methods.deconvolution.blind import blind_deconvolver
from su_py.methods.deconvolution.estimate import WaveletEstimation, estimate
from su_py.options import check_durations
from su_py.traces import Traces
from su_py.traces.kinds import is_auxiliary

_SAME_INTERVAL = 0.005


def check_arguments(job: Job) -> None:
    args = job.args
    if args.w is not None and args.wavelet is not None:
        raise ParameterError("give the wavelet as wavelet=FILE or as w=LIST, not both")
    if args.w is None and args.wavelet is None:
        job.no_effect(("wstart", "wx"), "without wavelet= or w=")
    else:
        job.no_effect(WaveletEstimation.PARAMS, "where the wavelet is given")
    job.options(Deconvolution, delay=None)
    if args.method != "exact":
        job.no_effect(["wx"], "unless method=exact")
    if args.wx is None:
        job.no_effect(("xstart", "key", "maxgather"), "without wx=")
    for name in ("w", "wx"):
        if name in args.given and not any(getattr(args, name)):
            raise ParameterError(f"{name}= is all zero")
    if args.wstart:
        check_durations({"wstart": args.wstart}, job.ns, job.dt)


def design(job: Job, wavelet: Wavelet) -> Deconvolver:
    args, dt = job.args, job.dt
    if wavelet.dt and abs(wavelet.dt - dt) > _SAME_INTERVAL * dt:
        hint = "; if its times are milliseconds, head that column 'time (ms)'" if wavelet.dt > 100 * dt else ""
        raise DataError(f"{args.wavelet} is sampled at {wavelet.dt:g} s, and the traces at {dt:g} s{hint}")
    delay = None if args.delay is None else round(args.delay / dt)
    options = job.options(Deconvolution, delay=delay, keep_mutes=args.keepmute and not args.wx)
    origin = round(-(wavelet.start if args.wstart is None else args.wstart) / dt, 4)
    return Deconvolver(wavelet.samples, job.ns, origin, options)


def with_one_wavelet(job: Job, wavelet: Wavelet) -> None:
    args, undo = job.args, design(job, wavelet)
    job.report(f"method={args.method} pnoise={undo.pnoise:g}; the wavelet has {undo.length} samples")
    if isinstance(undo.inverse, linear.Wiener):
        job.report(
            f"nf={len(undo.inverse.filter)} delay={undo.delay * job.dt:g}; error energy {undo.inverse.error:.4g}"
        )
    if args.wx is None:
        job.map_traces(lambda block: undo(block.samples))
        return

    def across_too(gather: Traces) -> Traces:
        if np.ptp(gather.start_times):
            raise DataError("wx= needs traces that start at one time, and their delrt differs")
        across = Deconvolver(args.wx, len(gather), -args.xstart, SEPARABLE)
        # A zero trace here is a result of the kernel, so only one marked dead is kept so.
        undone = across(undo(gather.samples).T).T
        return gather.with_samples(np.where(gather.marked_dead[:, np.newaxis], 0, undone))

    job.map_gathers(across_too)


def with_a_wavelet_each(job: Job, wavelets: Iterator[Wavelet]) -> None:
    args = job.args
    job.no_effect(("wx",), "with a wavelet for each trace")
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
        if not trace.samples.any() or is_auxiliary(trace.headers["trid"][0]):
            return trace
        try:
            return trace.with_samples(design(job, wavelet)(trace.samples))
        except (DataError, ParameterError) as error:
            raise DataError(f"trace {number}: {error}") from None

    job.dt  # noqa: B018 (settled here, before the threads ask)
    job.write(job.in_threads(undo, pairs(), warm_up=0))


def with_no_wavelet(job: Job) -> None:
    args, dt = job.args, job.dt
    leading = job.leading_traces("the wavelet", "make one with suwavest, and give wavelet= and pnoise=")
    wavelet = estimate(leading.samples, dt, job.options(WaveletEstimation)).wavelet
    options = job.options(Deconvolution, delay=None if args.delay is None else round(args.delay / dt))
    undo = blind_deconvolver(wavelet, job.ns, options, is_quick="method" not in args.given)
    job.map_traces(lambda block: undo(block.samples))


def run(job: Job) -> None:
    check_arguments(job)
    if job.args.w is None and job.args.wavelet is None:
        job.use_processes()
        with_no_wavelet(job)
        return
    wavelets = read_wavelets(job.args.wavelet) if job.args.wavelet else iter([Wavelet(np.array(job.args.w))])
    first_two = list(itertools.islice(wavelets, 2))
    if len(first_two) == 1:
        job.use_processes()
        with_one_wavelet(job, first_two[0])
    else:
        with_a_wavelet_each(job, itertools.chain(first_two, wavelets))


PROGRAM = Program(
    group="Deconvolution",
    summary="remove a wavelet, known or estimated, by least squares, exact deconvolution or four other methods",
    details="""
        lsq is damped least squares, and the safe choice. sparse recovers spikes beyond the wavelet's band, where
        reflectors are few. exact undoes any wavelet, zeros on the unit circle included, but amplifies noise; division
        does the same for a minimum-phase one. fourier divides spectra, and wiener applies a finite inverse filter.

        Events keep their times and their true size. wavelet= holds SU traces (one for all, or one a trace), whose
        delrt places time zero; or a column of amplitudes, with or without a column of times before it.

        With no wavelet given, it estimates one from the first 256 traces as suwavest does, and the damping from their
        noise. The result's sign and scale are then unknown. Unless method= is given, it divides spectra, which is
        quick, and differs from lsq only within a wavelet of the ends.
    """,
    params=[
        Param("wavelet", str, "a file with the wavelet", unset="w=, else estimated"),
        Param("w", float, "the wavelet's samples", count=ANY_COUNT),
        Param("wstart", float, "time of the wavelet's first sample", unit="s", unset="from its file, else 0"),
        Deconvolution,
        Deconvolution.PARAMS["delay"].but(kind=float, unit="s"),
        WaveletEstimation,
        Param("wx", float, "for exact, the weights of a separable kernel across traces", count=ANY_COUNT),
        Param("xstart", int, "lag of the first of those weights; -1 centres three", 0, "traces"),
        GATHER_KEY,
        MAXGATHER,
    ],
    works_with=lambda args: "gather" if args.wx else "trace",
    example="suwavelet f=40 >w.su\nsusyntrace f=40 snr=25 | sudecon wavelet=w.su >reflectivity.su",
    reads="ns dt d1; of the wavelet, delrt and f1 too",
)
