import numpy as np

from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.errors import ParameterError, warn
from su_py.traces import require_key
from su_py.traces.stream import write_all
from su_py.traces.words import is_float, word_format


def write_binary(job: Job, keys: list[str]) -> None:
    job.refuse_terminal()
    for block in job.blocks():
        table = np.column_stack([block.headers[key].astype(np.float32) for key in keys])
        for key, column in zip(keys, table.T, strict=True):
            if not is_float(key) and (column != block.headers[key]).any():
                warn(f"{key} has more digits than a 32-bit float keeps, and is rounded; output=geom is exact")
        write_all(job.stdout, table)


def run(job: Job) -> None:
    args = job.args
    if args.key and args.operands:
        raise ParameterError(f"'{args.operands[0]}' stands beside key=; list all the words in key=, with commas")
    keys = args.key or [require_key(word) for word in args.operands]
    if not keys:
        raise ParameterError("key= is required: the header words to print")
    if args.output == "binary":
        write_binary(job, keys)
        return
    if args.output == "geom":
        line = "".join(f"{word_format(key)} " for key in keys) + "\n"
    else:
        line = "".join(f"{key:>6}={word_format(key)}\t" for key in keys) + "\n\n"
    for block in job.blocks():
        job.print("".join(line % row for row in zip(*(block.headers[key].tolist() for key in keys), strict=True)))


PROGRAM = Program(
    summary="print header words, trace by trace",
    details="""
        output=ascii names each value, output=geom prints bare columns, and output=binary writes 32-bit floats in
        the machine's byte order, which sushw infile= reads. The words may also be given bare, without key=.
    """,
    params=[
        Param("key", Key, "the header words to print, in this order", count=ANY_COUNT),
        Param("output", str, "the form of the output", "ascii", choices=("ascii", "geom", "binary")),
    ],
    operands="[WORD ...]",
    computes=False,
    output="other",
    example="supy suplane ntr=4 | supy sugethw key=tracl,offset",
    reads="those of key=",
    differences=[
        ("output=binary of a word with more digits than a float keeps", "Rounds", "The same, with a warning"),
    ],
)
