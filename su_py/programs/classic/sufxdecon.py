import numpy as np

from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.cli.threads import ordered_map
from su_py.dsp.shift import shift
from su_py.errors import warn
from su_py.methods import fx
from su_py.programs.classic.notices import warn_unused
from su_py.programs.classic.spill import fault_deferred
from su_py.traces.block import Traces, concatenate


def run(job: Job) -> None:
    args = job.args
    job.check_time("taper", args.taper)
    if args.twlen is None:
        warn_unused(job, ["taper"], "without twlen=")
    elif args.twlen > 2 * job.ns * job.dt:
        warn(f"twlen={args.twlen:g} s is far longer than the traces, so each is one window; times are in seconds")
    dt = job.dt
    design = fx.FxFilter(job.ns, dt, args.fmin, args.fmax, args.twlen, args.taper, args.ntrw, args.ntrf)
    job.report(f"fmin={args.fmin:g} fmax={design.fmax:g} twlen={args.twlen or job.ns * dt:g}")

    def filtered(item: tuple[Traces, slice]) -> Traces:
        piece, core = item
        starts = piece.start_times
        # Traces a whole length apart share no time, so more room than that would add nothing.
        delays = np.minimum((starts - starts.min()) / dt, piece.ns)
        if not delays.any():
            return Traces(piece.headers[core], design(piece.samples, core))
        aligned = shift(piece.samples, delays, piece.ns + int(np.ceil(delays.max())))
        return Traces(piece.headers[core], shift(design(aligned, core), -delays[core], piece.ns))

    with fault_deferred(job.blocks()) as blocks:
        for traces in ordered_map(filtered, design.pieces(blocks, concatenate), job.threads, warm_up=1):
            job.write(traces)
    if job.reader.count == 1:
        warn("one trace has no neighbours to predict it from, so it passes unchanged")


PROGRAM = Program(
    name="sufxdecon",
    group="SU's namesakes",
    summary="attenuate random noise by prediction across traces",
    details="""
        At each frequency, keeps what the neighbouring traces on both sides predict. That is up to ntrf= straight
        events in each window of ntrw= traces and twlen= seconds. Wider windows remove more noise; shorter and
        narrower ones follow curved events better. Frequencies outside fmin= to fmax= are removed.

        The input is one section, in order, and may be of any length. Dead traces and mutes stay zero. The result is
        of the same kind as SU's, but not the same numbers.
    """,
    params=[
        Param("fmin", float, "lowest frequency", fx.FMIN, "Hz", low=0),
        Param("fmax", float, "highest frequency", unit="Hz", above=0, unset="60% of Nyquist"),
        Param("twlen", float, "length of the time windows", unit="s", above=0, unset="the whole trace"),
        Param("taper", float, "their least overlap, up to half of twlen=", 0.1, "s", low=0),
        Param("ntrw", int, "traces in a window", 10, low=2, high=fx.WIDEST),
        Param("ntrf", int, "traces in the filter; fewer than ntrw=", 4, low=1, high=fx.MOST_TAPS),
        Param("tmpdir", str, "accepted for SU's sake; no temporary file is needed", ""),
    ],
    works="stream",
    example="susyntrace snr=0 | supy sufxdecon ntrw=30 twlen=0.5 >quiet.su",
    reads="ns dt d1 delrt f1",
    run=run,
)
