import numpy as np

from su_py.cli import TMPDIR, Job, Param, Program
from su_py.traces import require_key, spill
from su_py.traces.byteorder import PREFIX
from su_py.traces.sorting import MergeSort
from su_py.traces.stream import encode, write_all


def sort_key(word: str) -> tuple[str, float]:
    """The header word, and the sign that makes it rise."""
    return require_key(word[1:] if word[:1] in "+-" else word), -1.0 if word[:1] == "-" else 1.0


def run(job: Job) -> None:
    keys = [sort_key(word) for word in job.args.operands or ["cdp"]]
    with spill.temporary_file(job.args.tmpdir, held_bytes=1) as file, spill.fault_deferred(job.blocks()) as blocks:
        size, order = job.reader.trace_bytes, job.output_order
        sorter = MergeSort(file, size, max(1, int(job.args.maxgather * 1e6 / size)))
        for block in blocks:
            table = np.column_stack([sign * block.headers[key].astype(np.float64) for key, sign in keys])
            sorter.add(encode(block, order), table)
        written = 0
        for records in sorter.sorted():
            tracl_and_tracr = records[:, :8].view(PREFIX[order] + "i4")
            tracl_and_tracr[:] = np.arange(written + 1, written + len(records) + 1)[:, np.newaxis]
            write_all(job.stdout, records)
            written += len(records)
            job.console.progress(written * size, job.reader.count * size)


PROGRAM = Program(
    summary="sort traces by header words",
    details="""
        Sorts by the first word, then by the second, and so on; by cdp if none is given. A minus before a word makes
        it descend. Traces that tie keep their order, and tracl and tracr are numbered afresh from 1.

        Input and output may both be pipes. What does not fit in maxgather= waits in a temporary file as large as the
        input, which vanishes however the program ends.
    """,
    params=[TMPDIR, Param("maxgather", float, "the most traces to hold in memory", 100.0, "MB", above=0, high=1e7)],
    refused={"key": "name the words bare, as in susort cdp offset"},
    operands="[[+|-]WORD ...]",
    works="stream",
    computes=False,
    example="supy suplane | supy sushw key=cdp a=1 b=1 j=8 | supy susort cdp -tracl >sorted.su",
    reads="those named",
    writes="tracl tracr",
    differences=[
        ("From a pipe to a pipe", "Refused", "Works"),
    ],
)
