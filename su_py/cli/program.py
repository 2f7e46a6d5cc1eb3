"""What a program declares about itself, and the parameters that all programs have in common."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from su_py.cli.params import ANY_COUNT, Key, Param
from su_py.traces.byteorder import ORDERS

if TYPE_CHECKING:
    from su_py.cli.job import Job

GROUPS = (
    "In and out",
    "Whitening",
    "Deconvolution",
    "VSP",
    "Ground roll",
    "Refraction",
    "Synthetics",
    "Running",
    "SU's namesakes",
)

VERBOSE = Param("verbose", int, "1 reports the values that the program chose", 0, low=0)
PAR = Param("par", str, "a file of more key=value parameters; the command line wins")
ENDIAN_IN = Param("endian", str, "the input's byte order, which the output keeps", choices=ORDERS, unset="detected")
ENDIAN_OUT = Param("endian", str, "byte order to write", choices=ORDERS, unset="SU_PY_ENDIAN, else big")
DT = Param("dt", float, "sample interval", unit="s", above=0, unset="from the headers")
NONFINITE = Param("nonfinite", str, "on NaN or infinity: stop, or make them zero", "error", choices=("error", "zero"))
THREADS = Param("threads", int, "threads to use", low=1, high=256, unset="SU_PY_THREADS, else the cores, up to 8")
MAXGATHER = Param("maxgather", float, "the most to hold in memory as one gather", 256.0, "MB", above=0)
COMMON = (VERBOSE, PAR, ENDIAN_IN, ENDIAN_OUT, DT, NONFINITE, THREADS, MAXGATHER)


def gather_key(*default: str) -> Param:
    return Param("key", Key, "a gather ends where any of these header words changes", list(default), count=ANY_COUNT)


class Program(NamedTuple):
    """A program's declaration, from which its parser, help and reference entry all come.

    `works` says how much of the input an output trace depends on: one "trace", its "gather", the whole
    "stream", or "nothing" for a program that reads no SU on stdin. A program that `computes` with the
    samples refuses NaN and infinity. `operands` describes the bare words that it takes, if any.
    """

    name: str
    group: str
    summary: str
    run: "Callable[[Job], None]"
    works: Literal["trace", "gather", "stream", "nothing"]
    example: str
    params: Sequence[Param] = ()
    details: str = ""
    reads: str = ""
    writes: str = ""
    operands: str = ""
    computes: bool = True
    output: Literal["traces", "other"] = "traces"
    refused: dict[str, str] | None = None

    def all_params(self) -> list[Param]:
        common = [VERBOSE, PAR]
        if self.works != "nothing":
            common += [ENDIAN_IN, DT, NONFINITE, THREADS] if self.computes else [ENDIAN_IN]
        elif self.output == "traces":
            common.append(ENDIAN_OUT)
        if self.works == "gather":
            common.append(MAXGATHER)
        own = {name for param in self.params for name in (param.name, *param.aliases)}
        return [*self.params, *(param for param in common if param.name not in own)]
