from collections.abc import Callable

import numpy as np

from su_py.arrays import Array
from su_py.cli import Job, Key, Param, Program
from su_py.errors import DataError
from su_py.traces import Traces

_OPERATIONS: dict[str, Callable] = {
    "nop": lambda samples, _, out: out,
    "add": np.add,
    "mult": np.multiply,
    "div": np.divide,
}


def run(job: Job) -> None:
    args = job.args
    job.use_long_blocks()

    def combine(block: Traces) -> Array:
        values = np.float32(args.scale) * block.headers[args.key].astype(np.float32) + np.float32(args.const)
        if args.op == "div" and not values.all():
            raise DataError(f"trace {block.first + int(np.argmin(values != 0)) + 1} would be divided by zero")
        return np.asarray(_OPERATIONS[args.op](block.samples, values[:, np.newaxis], out=block.samples))

    job.map_traces(combine)


PROGRAM = Program(
    summary="add a header word to each trace, or multiply or divide by it",
    details="The number used is scale times the word, plus const.",
    params=[
        Param("key", Key, "the header word", "tracl"),
        Param("op", str, "the operation", "nop", choices=tuple(_OPERATIONS)),
        Param("scale", float, "the word's factor", 1.0),
        Param("const", float, "what is added to that", 0.0),
    ],
    example="supy suplane | supy suhtmath key=tracl op=mult scale=0.1 >rising.su",
    reads="that of key=",
    differences=[("A division by zero", "Infinity", "Refused")],
)
