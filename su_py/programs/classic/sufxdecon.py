from su_py.cli import Job, Param, Program
from su_py.errors import warn
from su_py.methods.fx import FxFilter, FxPrediction
from su_py.surveys.auxiliaries import around_in_stream
from su_py.traces import Traces, concatenate
from su_py.traces.spill import fault_deferred


def run(job: Job) -> None:
    job.use_processes()
    args, options = job.args, job.options(FxPrediction)
    if args.twlen and args.twlen > 2 * job.ns * job.dt:
        warn(f"twlen={args.twlen:g} s is far longer than the traces, so each is one window; times are in seconds")
    design = FxFilter(job.ns, job.dt, options)
    job.report(f"fmin={args.fmin:g} fmax={design.fmax:g} twlen={args.twlen or job.ns * job.dt:g}")

    def filtered(item: tuple[Traces, slice]) -> Traces:
        piece, core = item
        return piece[core].with_samples(design.at_true_times(piece.samples, piece.start_times, core))

    with fault_deferred(job.blocks()) as blocks:
        job.write(around_in_stream(blocks, lambda live: job.in_threads(filtered, design.pieces(live, concatenate))))
    job.warn_of_mixed_components()
    if job.reader.count == 1:
        warn("one trace has no neighbours to predict it from, so it passes unchanged")


PROGRAM = Program(
    summary="attenuate random noise by prediction across traces",
    details="""
        At each frequency, keeps what the neighbouring traces on both sides predict. That is up to ntrf= straight
        events in each window of ntrw= traces and twlen= seconds. Wider windows remove more noise; shorter and
        narrower ones follow curved events better. Frequencies outside fmin= to fmax= are removed.

        The input is one section, in order, and may be of any length. Dead traces and mutes stay zero. The result is
        of the same kind as SU's, but not the same numbers.
    """,
    params=[FxPrediction, Param("tmpdir", str, "accepted for SU's sake; no temporary file is needed", "")],
    works="stream",
    auxiliaries="set aside",
    example="susyntrace snr=0 | supy sufxdecon ntrw=30 twlen=0.5 >quiet.su",
    reads="ns dt d1 delrt f1",
    differences=[
        (
            "Any",
            "Fills dead traces and mutes; ignores delrt",
            "Other numbers, with less noise and less loss of signal; "
            "dead traces and mutes stay zero; traces are aligned by delrt",
        ),
        (
            "Fewer traces than ntrw=",
            "Writes zeros",
            "One window of all the traces; a lone trace passes, with a warning",
        ),
    ],
)
