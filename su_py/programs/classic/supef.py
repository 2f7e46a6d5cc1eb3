import contextlib
from collections.abc import Iterator

import numpy as np

from su_py.cli import Job, OutputFile, Param, Program
from su_py.dsp.convolution import convolve, window
from su_py.files import whole_file
from su_py.methods.prediction_line import LineDesign, LinePrediction
from su_py.traces import Traces, concatenate

# Levinson's recursion takes one step for all the traces of a block, so it wants many.
_BLOCK_BYTES = 1 << 21


def with_history(job: Job, count: int) -> Iterator[tuple[Traces, int]]:
    """Each block behind up to `count` traces that came before it, and how many those are."""
    before: list[Traces] = []
    for block in job.blocks():
        joined = concatenate([*before, block])
        yield joined, len(joined) - len(block)
        before = [joined[-count:]] if count else []


def run(job: Job) -> None:
    job.use_processes()
    args, options = job.args, job.options(LinePrediction)
    job.block_bytes = _BLOCK_BYTES
    if len(args.mix) > 1:
        job.refuse_if_split("mix= reaches back over the cut", "leave it out")
    if not args.wienerout:
        job.no_effect(["outpar"] * (args.outpar != "/dev/null"), "without wienerout=1")
    lists_filters = args.wienerout and args.outpar != "/dev/null"
    if lists_filters:
        job.refuse_if_split("every piece would write outpar=", "leave that out")
    design = LineDesign(job.ns, job.dt, float(job.first_trace.start_times[0]), options)

    def process(item: tuple[Traces, int]) -> tuple[Traces, str]:
        block = item[0][item[1] :]
        samples, lines = np.empty(block.samples.shape, np.float32), [""] * len(block)
        for rows, gap, filters in design.groups(item[0].samples, item[0].headers["cdp"], item[1]):
            if args.wienerout:
                samples[rows] = window(filters, 0, block.ns)
            else:
                samples[rows] = convolve(block.samples[rows], filters, 0, block.ns)
            if lists_filters:
                predictors = 0 - window(filters, gap, filters.shape[1] - 1)
                for row, predictor in zip(np.arange(len(block))[rows], predictors, strict=True):
                    lines[row] = "".join(f"{value:10g}  " for value in predictor) + "\n"
        return Traces(block.headers, samples), "".join(lines)

    with whole_file(args.outpar) if lists_filters else contextlib.nullcontext() as listing:
        for traces, text in job.in_threads(process, with_history(job, len(args.mix) - 1), keeps=False):
            job.write(traces)
            if listing:
                listing.write(text.encode())


PROGRAM = Program(
    summary="spiking and predictive deconvolution",
    details="""
        Removes from each trace what its own past, from minlag= to maxlag= back, can predict. For spiking, leave
        minlag= alone and make maxlag= as long as the wavelet's autocorrelation (see suacor); the wavelet is taken to
        be minimum phase. Against water-layer multiples, set minlag= just under their period and maxlag= a wavelet
        longer.

        As in SU, the autocorrelation window lasts maxcorr - mincorr but always begins at the first sample, and a
        warning says so. With cdp=, each of the five settings may be a list with a value for each CDP.
    """,
    params=[
        LinePrediction,
        Param("wienerout", bool, "write each trace's prediction-error filter in its place", False),
        Param("outpar", OutputFile, "with wienerout=1, a text file for the prediction filters", "/dev/null"),
    ],
    example="susyntrace phase=minimum | supy supef maxlag=0.1 >spiked.su",
    reads="ns dt d1 delrt f1 cdp",
    differences=[
        (
            "mincorr=",
            "The autocorrelation window has the length asked for, but begins at the first sample",
            "The same numbers, with a warning",
        ),
        ("minlag=0", "Writes zeros", "Refused"),
        ("Lists along cdp=", "Can crash", "Interpolated as its help says, and kept within the values given"),
        (
            "wienerout=1",
            "A line on stderr for each trace; stray numbers at the end of a gapped filter in outpar=",
            "Silent; zeros",
        ),
    ],
)
