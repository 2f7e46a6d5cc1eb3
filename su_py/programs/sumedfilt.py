import numpy as np

from su_py.arrays import Array
from su_py.cli import GATHER_KEY, Job, Param, Program
from su_py.dsp.median import Median, median_filter
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.traces import Traces


def run(job: Job) -> None:
    args, options = job.args, job.options(Median)

    def across(traces: Traces) -> Array:
        if not np.ptp(traces.start_times):
            return median_filter(traces.samples, options)
        delays = (traces.start_times - traces.start_times.min()) / (args.dt or traces.dt)
        if delays.max() > 3 * traces.ns:
            raise DataError("the traces start at times too far apart to compare; check delrt and key=")
        aligned = shift(traces.samples, delays, traces.ns + int(delays.max()) + 1)
        return shift(median_filter(aligned, options), -delays, traces.ns)

    def process(traces: Traces) -> Array:
        filtered = traces.samples.copy()
        if len(live := traces[~traces.dead]):
            filtered[~traces.dead] = across(live) if args.axis == "traces" else median_filter(live.samples, options)
        return filtered if args.output == "median" else traces.samples - filtered

    if args.axis == "time":
        job.no_effect(("key", "maxgather"), "with axis=time")
        job.map_traces(process)
    else:
        job.map_gathers(process)


PROGRAM = Program(
    group="VSP",
    summary="a running median across traces or along time",
    details="""
        A median removes spikes and keeps steps: a run of N values vanishes under a window of 2N + 1. Across traces it
        keeps what is flat, in the order in which the traces come; dead traces do not count. An even window takes the
        mean of its middle two values. Follow it with subandpass to remove the small spikes that it leaves.
    """,
    params=[
        Median,
        Param("output", str, "the median, or the input less it", "median", choices=("median", "residual")),
        GATHER_KEY,
    ],
    works="gather",
    works_with=lambda args: "trace" if args.axis == "time" else "gather",
    example="susynvsp | suvspalign to=down | sumedfilt nmed=9 output=residual | suvspalign to=record >up.su",
    reads="trid mark ns dt d1 delrt f1",
)
