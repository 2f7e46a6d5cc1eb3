import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.cli.params import Param
from su_py.cli.program import Program, gather_key
from su_py.dsp.median import AXES, ENDS, median_filter
from su_py.dsp.shift import shift
from su_py.errors import DataError
from su_py.programs.options import KEEP_MUTE, refuse_unused
from su_py.programs.picks import components
from su_py.traces.block import Traces


def run(job: Job) -> None:
    args = job.args

    def median(samples: Array) -> Array:
        options = {"nmed": args.nmed, "axis": args.axis, "root": args.root, "ends": args.ends}
        return median_filter(samples, keep_mutes=args.keepmute, **options)

    def across(traces: Traces) -> Array:
        if not np.ptp(traces.start_times):
            return median(traces.samples)
        delays = (traces.start_times - traces.start_times.min()) / (args.dt or traces.dt)
        if delays.max() > 3 * traces.ns:
            raise DataError("the traces start at times too far apart to compare; check delrt and key=")
        return shift(median(shift(traces.samples, delays, traces.ns + int(delays.max()) + 1)), -delays, traces.ns)

    def process(traces: Traces) -> Array:
        filtered = traces.samples.copy()
        for rows in components(traces):
            filtered[rows] = across(traces[rows]) if args.axis == "traces" else median(traces.samples[rows])
        return filtered if args.output == "median" else traces.samples - filtered

    if args.axis == "time":
        refuse_unused(job, ("key", "maxgather"), "with axis=time")
        job.map_traces(process)
    else:
        job.map_gathers(process)


PROGRAM = Program(
    name="sumedfilt",
    group="VSP",
    summary="a running median across traces or along time",
    details="""
        A median removes spikes and keeps steps: a run of N values vanishes under a window of 2N + 1. Across traces it
        keeps what is flat, in the order in which the traces come; dead traces do not count. An even window takes the
        mean of its middle two values. Follow it with subandpass to remove the small spikes that it leaves.
    """,
    params=[
        Param("nmed", int, "values in the window", 5, low=1, high=1001),
        Param("axis", str, "the direction of the window", "traces", choices=AXES),
        Param("root", bool, "repeat until nothing changes", False),
        Param("ends", str, "at the ends, move the window inward or repeat the last value", "inward", choices=ENDS),
        Param("output", str, "the median, or the input less it", "median", choices=("median", "residual")),
        KEEP_MUTE,
        gather_key("fldr"),
    ],
    works="gather",
    example="susynvsp | suvspalign to=down | sumedfilt nmed=9 output=residual | suvspalign to=record >up.su",
    reads="trid mark ns dt d1 delrt f1",
    run=run,
)
