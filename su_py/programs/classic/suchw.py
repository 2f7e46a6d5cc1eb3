import numpy as np

from su_py.arrays import Array
from su_py.cli import ANY_COUNT, Job, Key, Param, Program
from su_py.errors import ParameterError
from su_py.traces import Traces
from su_py.traces.words import LengthFollower, store


def term(scale: float, values: Array, power: float) -> "Array | float":
    return scale * values.astype(np.float64) ** power if scale else 0.0


def run(job: Job) -> None:
    formulas = job.args.for_each_key("key1", ("key2", "key3", "a", "b", "c", "d", "e", "f"))
    if 0 in job.args.d:
        raise ParameterError("d=0: the sum is divided by d, so it cannot be 0")
    follow_length = LengthFollower()

    def change(block: Traces) -> Traces:
        headers = block.headers
        for key1, key2, key3, a, b, c, d, e, f in formulas:
            store(block, key1, np.asarray((a + term(b, headers[key2], e) + term(c, headers[key3], f)) / d))
        return follow_length(block)

    job.map_traces(change)


PROGRAM = Program(
    summary="compute header words from one or two others",
    details="""
        key1 becomes (a + b key2^e + c key3^f) / d. With lists, the words are set in turn, so a later one can use an
        earlier one. An integer word drops the fraction. The stored numbers are used, without scalco or scalel.
    """,
    params=[
        Param("key1", Key, "the header words to set", ["cdp"], count=ANY_COUNT),
        Param("key2", Key, "the first word to read for each", ["cdp"], count=ANY_COUNT),
        Param("key3", Key, "the second word to read for each", ["cdp"], count=ANY_COUNT),
        Param("a", float, "the constant", [0.0], count=ANY_COUNT),
        Param("b", float, "the factor of key2", [1.0], count=ANY_COUNT),
        Param("c", float, "the factor of key3", [0.0], count=ANY_COUNT),
        Param("d", float, "the divisor", [1.0], count=ANY_COUNT),
        Param("e", float, "the power of key2", [1.0], count=ANY_COUNT),
        Param("f", float, "the power of key3", [1.0], count=ANY_COUNT),
    ],
    computes=False,
    example="supy suplane | supy suchw key1=gx key2=offset key3=tracl c=25 >placed.su",
    reads="those of key2= and key3=",
    writes="those of key1=",
    differences=[
        ("d=0; an undefined result, such as the root of a negative word", "Stores junk", "Refused"),
    ],
)
