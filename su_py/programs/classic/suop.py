from su_py.cli import Job, Param, Program
from su_py.dsp.unary import IN_WINDOWS, PLAIN, WITH_INTERVAL


def run(job: Job) -> None:
    op = job.args.op
    job.use_long_blocks()
    if op in IN_WINDOWS:
        job.map_traces(lambda block: IN_WINDOWS[op](block.samples, job.args.nw // 2))
        return
    job.no_effect(["nw"], f"with op={op}")
    dt = job.interval_or() if op in WITH_INTERVAL else None
    job.map_traces(lambda block: WITH_INTERVAL[op](block.samples, dt) if dt else PLAIN[op](block.samples))


PROGRAM = Program(
    summary="apply a function to every sample or trace",
    details="""
        A leading s keeps the sign, as in ssqrt, ssqr, sexp and slog; db is 20 slog10. The logarithm and the inverse
        of zero are zero. avg takes away the trace's mean, norm divides by its peak, cnorm divides complex pairs by
        their size, and rmsamp leaves only its rms, in the first sample. sum and integ are the running sum. diff is
        the derivative in time; drv4 is its negative to fourth order, and drv2 half its negative, one-sided. refl
        turns impedances to reflection coefficients. s2v and s2vm turn microseconds a foot to ft/s and m/s, and d2m
        g/cc to kg/m3. spike keeps the peaks and troughs, and saf holds each until the next.

        mean, std, var and despike, which is the median, work in a window of nw= samples. The first three leave zeros
        at the trace's ends.
    """,
    params=[
        Param("op", str, "the operation", "abs", choices=(*PLAIN, *WITH_INTERVAL, *IN_WINDOWS)),
        Param("nw", int, "samples in the window; an even number is raised by one", 21, low=1, high=65535),
    ],
    example="supy suplane | supy suop op=neg >reversed.su",
    reads="ns dt d1",
    differences=[
        ("op=slog2", "The common logarithm of the answer", "The answer"),
        ("op=var and op=std", "Adds the window's mean to the variance", "The variance"),
        ("op=freq and op=lnza", "Offered; freq can crash", "Refused"),
        ("A division by zero", "Infinity", "Zero"),
    ],
)
