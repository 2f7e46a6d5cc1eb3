from collections.abc import Iterable, Iterator

import numpy as np

from su_py.cli import MAXGATHER, Job, Program
from su_py.errors import DataError, warn
from su_py.methods.semblance import VelocityScan, semblance
from su_py.traces import Traces, timeaxis
from su_py.traces.gathers import gathers
from su_py.traces.spill import fault_deferred

_BATCH_SAMPLES, _SCANNED_SAMPLES = 1 << 23, 1 << 22


def batches(found: Iterable[Traces], most: int) -> Iterator[tuple[list[Traces], Traces]]:
    """Runs of gathers, each with the trace that follows it, or at the end with its own last."""
    batch: list[Traces] = []
    for gather in found:
        if len(batch) >= most or sum(each.samples.size for each in batch) > _BATCH_SAMPLES:
            yield batch, gather[0]
            batch = []
        batch.append(gather)
    yield from [(batch, batch[-1][-1])] if batch else []


def panels(batch: list[Traces], following: Traces, dt: float, scan: VelocityScan) -> list[Traces]:
    alike: dict[tuple[float, ...], list[int]] = {}
    for number, gather in enumerate(batch):
        if np.ptp(starts := gather.start_times):
            raise DataError(f"the traces of cdp {gather.headers['cdp'][0]} differ in delrt; suwind tmin= aligns them")
        alike.setdefault((starts[0], *np.abs(gather.headers["offset"].astype(float))), []).append(number)
    results, nexts = {}, [*batch[1:], following]
    for (start, *offsets), numbers in alike.items():
        found = semblance([batch[number].samples for number in numbers], np.array(offsets), dt, start, scan)
        for number, panel in zip(numbers, found, strict=True):
            results[number] = result = nexts[number][np.zeros(scan.nv, int)].with_samples(panel)
            result.set(offset=0, **{key: batch[number].headers[key][0] for key in ("cdp", "delrt", "f1")})
            timeaxis.set_interval(result.headers, dt * scan.dtratio)
    return [results[number] for number in range(len(batch))]


def run(job: Job) -> None:
    job.use_processes()
    scan, dt, count, has_offsets = job.options(VelocityScan), job.dt, 0, False

    def noted(found: Iterable[Traces]) -> Iterator[Traces]:
        nonlocal count, has_offsets
        for gather in found:
            count, has_offsets = count + 1, has_offsets or bool(gather.headers["offset"].any())
            yield gather

    with fault_deferred(job.blocks()) as blocks:
        found = noted(gathers(blocks, ["cdp"], job.args.maxgather * 1e6, True))
        work = batches(found, max(1, _SCANNED_SAMPLES // (scan.nv * job.ns)))
        for results in job.in_threads(lambda batch: panels(*batch, dt, scan), work, warm_up=0):
            job.write(results)
    if not has_offsets:
        warn("the header word offset is 0 in every trace, so all velocities fit alike; set it with sugeometry or sushw")
    elif count == job.reader.count > 1:
        warn("every gather has one trace, whose semblance is 1; sort them with susort cdp offset")


PROGRAM = Program(
    summary="semblance against time and stacking velocity, for each CDP gather",
    details="""
        A gather ends where cdp changes, and gives a trace for each velocity. Semblance is the square of the sum
        along a hyperbola, over the sum of squares times the count of live samples; each is smoothed first. As in SU,
        the header words other than cdp and the times are those of the trace that follows the gather.
    """,
    params=[VelocityScan, MAXGATHER],
    works="stream",
    example="susynshot | supy sushw key=cdp a=1 | supy suvelan nv=40 >semblance.su",
    reads="ns dt d1 delrt f1 cdp offset",
    writes="ns dt offset",
    differences=[("Any", "Interpolates linearly", "The same, to the nearest 32nd of a sample: under 1% apart")],
)
