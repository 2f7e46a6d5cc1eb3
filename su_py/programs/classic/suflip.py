from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.cli import MAXGATHER, Job, Param, Program
from su_py.traces import Traces, header_bytes
from su_py.traces.block import require_length
from su_py.traces.header import headers_from_bytes

_TURNED_TOGETHER = 64


def flipped(parts: list[Array], flip: int) -> Iterator[Array]:
    """The output's samples, a few traces at a time."""
    if flip == 3:
        yield from (part[:, ::-1] for part in parts)
        return
    parts = [part[::-1] for part in parts[::-1]] if flip in (-1, 2) else parts
    if flip == 2:
        yield from parts
        return
    require_length(sum(map(len, parts)))
    parts = [part[:, ::-1] for part in parts] if flip == 1 else parts
    for first in range(0, parts[0].shape[1], _TURNED_TOGETHER):
        yield np.hstack([part[:, first : first + _TURNED_TOGETHER].T for part in parts])


def run(job: Job) -> None:
    blocks, done = list(job.bounded_blocks()), 0
    raw = np.concatenate([header_bytes(block.headers) for block in blocks])
    for samples in flipped([block.samples for block in blocks], job.args.flip):
        places = done + np.arange(len(samples))
        result = Traces(headers_from_bytes(raw.take(places, axis=0, mode="clip"), swap=False), samples, done)
        result.set(tracl=places + 1)
        job.write(result)
        done += len(samples)


PROGRAM = Program(
    summary="turn or mirror the whole input",
    details="""
        flip=1 and -1 turn it by a right angle, clockwise and against the clock; 0 transposes it; 2 reverses the order
        of the traces, and 3 that of the samples. As in SU, the headers stay in their order, so that they no longer
        describe the traces. The whole input is held in memory.
    """,
    params=[
        Param("flip", int, "which flip", 1, choices=(-1, 0, 1, 2, 3)),
        MAXGATHER.but(meaning="the most input to hold in memory", default=1024.0),
    ],
    works="stream",
    computes=False,
    passed_over="tmpdir",
    example="supy suplane | supy suflip flip=2 >mirrored.su",
    writes="tracl ns",
)
