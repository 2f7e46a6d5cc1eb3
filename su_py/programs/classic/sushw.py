from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.errors import DataError, warn
from su_py.formats.floats import is_typed
from su_py.traces import Traces
from su_py.traces.words import LengthFollower, store

_TERMS = ("a", "b", "c", "d", "j")


def apply_formulas(block: Traces, formulas: list[tuple[Any, ...]]) -> Traces:
    places = np.arange(block.first, block.first + len(block), dtype=np.float64)
    for key, a, b, c, d, j in formulas:
        i = places + d
        store(block, key, a + b * (i - j * np.floor(i / j)) + c * np.trunc(i / j) if j else a + b * i)
    return block


def set_from_file(job: Job, formulas: list[tuple[Any, ...]], follow_length: LengthFollower) -> None:
    path, keys = job.args.infile, job.args.key
    row_bytes = 4 * len(keys)
    with open(path, "rb") as file:
        for block in job.blocks():
            raw = file.read(row_bytes * len(block))
            rows = len(raw) // row_bytes
            table: Array = np.frombuffer(raw, np.float32, rows * len(keys)).reshape(rows, len(keys))
            if block.first == 0 and raw and is_typed(raw):
                raise DataError(f"{path} is text, but infile= takes binary floats; sugeometry reads text tables")
            for key, column in zip(keys, table.T, strict=True):
                store(block[:rows], key, column)
            if len(raw) % row_bytes or (rows < len(block) and job.args.given.isdisjoint(_TERMS)):
                if rows:
                    job.write(follow_length(block[:rows]))
                raise DataError(
                    f"{path} ends at trace {block.first + rows + 1}; "
                    f"it needs a 32-bit float for each of {','.join(keys)} on every trace"
                )
            apply_formulas(block[rows:], formulas)
            job.write(follow_length(block))
        if file.read(1):
            warn(f"{path} holds more values than the {job.reader.count} traces take")


def run(job: Job) -> None:
    formulas = job.args.for_each_key("key", _TERMS)
    if job.args.infile or any(b or (c and j) for _, _, b, c, _, j in formulas):
        job.refuse_if_split("it counts traces from the start", "run it before the split run, or use suchw")
    follow_length = LengthFollower()
    if job.args.infile:
        set_from_file(job, formulas, follow_length)
    else:
        job.map_traces(lambda block: follow_length(apply_formulas(block, formulas)))


PROGRAM = Program(
    summary="set header words from the trace's place in the stream, or from a file",
    details="""
        Each word of key= becomes a + b (i mod j) + c int(i / j), where i is d for the first trace, d + 1 for the
        second, and so on. A list that is given needs one value for each word. An integer word drops the fraction.
        Setting ns cuts the traces, or pads them with zeros.

        infile= holds a 32-bit float, in the machine's byte order, for each word of each trace, as
        sugethw output=binary writes. If it ends early, the formula sets the other traces; with no formula, that is
        an error.
    """,
    params=[
        Param("key", Key, "the header words to set", ["cdp"], count=ANY_COUNT),
        Param("a", float, "the value on the first trace", [0.0], count=ANY_COUNT),
        Param("b", float, "the step from trace to trace within a group", [0.0], count=ANY_COUNT),
        Param("c", float, "the step from group to group", [0.0], count=ANY_COUNT),
        Param("d", float, "the number given to the first trace", [0.0], count=ANY_COUNT),
        Param("j", float, "traces in a group; 0 makes one group of all", [0.0], count=ANY_COUNT),
        Param("infile", str, "a binary file of the values"),
    ],
    computes=False,
    example="supy suplane | supy sushw key=fldr,offset a=1,100 b=0,25 c=1,0 j=8,8 >shots.su",
    writes="those of key=",
    differences=[
        ("infile= ends early", "Can crash", "a= to j= set the other traces, as SU's help says; without them, status 1"),
    ],
)
