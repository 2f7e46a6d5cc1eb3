import math

import numpy as np

from su_py.arrays import Array, peaks, rms
from su_py.cli import Job, Param, Program
from su_py.errors import ParameterError, warn
from su_py.traces import Traces


def median(window: Array) -> Array:
    """Of an even count, SU takes the two values above the middle."""
    ordered, count = np.sort(window, axis=1), window.shape[1]
    return np.asarray(ordered[:, count // 2 : count // 2 + 2 - count % 2].mean(axis=1, keepdims=True))


_MISLEADING = 1.1
_MEASURES = {"rms": rms, "max": peaks, "med": median, "balmed": median}


def run(job: Job) -> None:
    args, first, last = job.args, 0, job.ns
    job.use_long_blocks()
    if args.t0 or args.t1 is not None:
        first = int(np.float32(args.t0) / np.float32(job.dt))
        last = last if args.t1 is None else min(int(np.float32(args.t1) / np.float32(job.dt)), last)
    if first >= last:
        raise ParameterError(f"no sample lies from t0= to t1=; the traces last {job.ns * job.dt:g} s")

    carried, has_warned = 0.0, False

    def normalised(block: Traces) -> Traces:
        nonlocal carried, has_warned
        level = _MEASURES[args.norm](block.samples[:, first:last]).astype(float)
        if args.norm == "rms":
            for row, own in enumerate(level[:, 0].tolist()):
                level[row] = carried = math.sqrt(own**2 + carried / (last - first))
                if carried > _MISLEADING * own > 0 and not has_warned:
                    has_warned = True
                    warn("as in SU, the rms of one trace leaks into the next, here by over 10%; use sugain pbal=1")
        level = level.astype(np.float32)
        samples = block.samples - level if args.norm == "balmed" else block.samples / np.where(level, level, 1)
        return Traces(block.headers, samples)

    if args.norm == "rms":
        job.write(map(normalised, job.blocks()))
    else:
        job.map_traces(normalised)


PROGRAM = Program(
    summary="divide each trace by its rms, peak or median",
    details="""
        balmed takes the median away instead. As in SU, the window's times count from the first sample, whatever
        delrt is, and the median of an even count is the mean of the two values above the middle. SU also adds
        each trace's rms to the next one's sum of squares; so does this, and it warns where that matters.
    """,
    params=[
        Param("norm", str, "the measure", "rms", choices=tuple(_MEASURES)),
        Param("t0", float, "the start of the window that is measured", 0.0, "s", low=0),
        Param("t1", float, "its end", unit="s", above=0, unset="the trace's"),
    ],
    works_with=lambda args: "stream" if args.norm == "rms" else "trace",
    passed_over="ns",
    example="susynshot | supy sunormalize norm=max >balanced.su",
    reads="ns dt d1",
    differences=[("norm=balmed where the median is 0", "Takes away 1", "Takes away nothing")],
)
