from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program
from su_py.dsp import gains
from su_py.programs.options import ALPHA, BETA, GAIN, check_gain, refuse_unused


def run(job: Job) -> None:
    job.use_long_blocks()
    args, dt = job.args, job.dt
    check_gain(job)
    window = args.window or gains.default_window(job.ns, dt)
    if args.gain == "time":
        refuse_unused(job, ("window",), "with gain=time")
    job.report(f"alpha={args.alpha:g} beta={args.beta:g}" if args.gain == "time" else f"window={window:g}")
    job.map_traces(
        lambda block: gains.level(
            block.samples, dt, gain=args.gain, window=window, alpha=args.alpha, beta=args.beta, start=block.start_times
        )
    )


PROGRAM = Program(
    name="sulevel",
    group="Whitening",
    summary="even out amplitude along each trace",
    details="""
        gain=envelope divides by the smoothed Hilbert envelope, gain=agc by the mean absolute value of the non-zero
        samples in the window, and gain=time multiplies by t^alpha exp(-beta t).
    """,
    params=[
        GAIN,
        Param(
            "window",
            float,
            "length over which amplitude is measured",
            unit="s",
            above=0,
            unset="a quarter of the trace",
        ),
        ALPHA,
        BETA,
    ],
    works="trace",
    example="susyntrace q=50 | sulevel gain=agc window=0.3 >level.su",
    reads="ns dt d1 delrt f1",
    run=run,
)
