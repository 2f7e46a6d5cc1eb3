import numpy as np

from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.traces import KEYS
from su_py.traces.geometry import SCALED_BY, apply_scalar
from su_py.traces.ranges import Limits, MidpointSteps, WordRanges


def run(job: Job) -> None:
    args = job.args
    job.block_bytes *= 8  # there is much to do for each block, and little for each trace
    ranges = WordRanges([key for key in KEYS if args.key is None or key in args.key])
    limits = [] if args.key else [Limits("Shot"), Limits("Receiver"), Limits("Midpoint")]
    steps, count = MidpointSteps(), 0
    try:
        for block in job.blocks():
            headers = block.headers
            places = np.column_stack([apply_scalar(headers[key], headers["scalco"]) for key in SCALED_BY["scalco"]])
            shots, receivers = places[:, :2], places[:, 2:]
            midpoints = (shots + receivers) / 2
            ranges.add(headers)
            steps.add(midpoints)
            for each, points in zip(limits, (shots, receivers, midpoints), strict=False):
                each.add(points)
            count += len(block)
    finally:  # a run that is interrupted, or whose input is cut, tells what it has seen
        if count:
            line = steps.text(args.dim, count) if args.dim else ""
            job.print("".join([f"{count} traces:\n", ranges.text(), *(each.text() for each in limits), line]))


PROGRAM = Program(
    summary="print the range of each header word that is not zero",
    details="""
        Prints the number of traces; then each word's least and greatest value, with the first and last in brackets;
        then, without key=, the furthest shot, receiver and midpoint in each direction. If it is interrupted, it
        prints what it has seen so far.
    """,
    params=[
        Param("key", Key, "the header words to look at", count=ANY_COUNT, unset="all"),
        Param("dim", int, "also print midpoint intervals and line length: 1 in ft, 2 in m", 0, choices=(0, 1, 2)),
    ],
    works="stream",
    computes=False,
    output="other",
    example="supy suplane | supy surange",
    reads="all",
    differences=[
        (
            "dim=",
            "Ignores scalco and the first interval, and averages the extremes",
            "Honours scalco, and gives the true mean. On a regular, unscaled line the text is the same",
        ),
    ],
)
