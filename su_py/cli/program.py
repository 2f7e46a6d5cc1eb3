"""What a program declares about itself, and the parameters that all programs have in common."""

import inspect
from collections.abc import Callable, Collection, Sequence
from typing import Any, Literal, NamedTuple

from su_py.cli.leniency import as_su_reads
from su_py.cli.params import Arguments, parse_arguments, with_par_files
from su_py.options import ANY_COUNT, Options, Param
from su_py.traces import Key
from su_py.traces.byteorder import ORDERS

Works = Literal["trace", "gather", "stream", "nothing"]

NAMESAKES = "SU's namesakes"
GROUPS = (
    "In and out",
    "Whitening",
    "Deconvolution",
    "VSP",
    "Ground roll",
    "Refraction",
    "Synthetics",
    "Running",
    NAMESAKES,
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

GATHER_KEY = Param("key", Key, "a gather ends where any of these header words changes", ["fldr"], count=ANY_COUNT)
PICKS = Param("picks", str, "a table of first breaks, or a .sgt file", unset="the header word unscale, else picked")
SEED = Param("seed", int, "seed of the random numbers", 1, low=0)
NEW_DT = Param("dt", float, "sample interval", 0.002, "s", above=0)
SNR = Param("snr", float, "signal-to-noise ratio", unit="dB", low=-100, high=300, unset="no noise")
TMPDIR = Param("tmpdir", str, "folder for temporary files", "", unset="CWP_TMPDIR, else the system's")


class OutputFile(str):
    """The kind of a parameter that names a file to write, on which the result therefore does not depend."""


TITLE = Param("title", str, "the sheet's title")
COMPUTED_TIMES = Param("times", OutputFile, "a CSV file for the picked and the computed times")


def sheet_of(what: str) -> Param:
    """The parameter `plot=`; see `Job.check_sheet`."""
    return Param("plot", OutputFile, f"a sheet of {what}: a name ending in .png, .pdf or .svg")


class Program(NamedTuple):
    """A program's declaration, from which its parser, help and reference entry all come. Its module gives its name.

    `params` holds parameters and methods' records of options; of two with one name, the later counts. A `method` that
    takes a block's samples brings its own options, and spares the module a `run` function. `works` says how much of
    the input an output trace depends on: one "trace", its "gather", the whole "stream", or "nothing" for a program
    that reads no SU on stdin; `works_with` says so where the arguments change that. A program that `computes` with
    the samples refuses NaN and infinity. `operands` describes the bare words that it takes, if any.
    Unless `auxiliaries` says otherwise, those channels are set aside; a namesake treats them like the rest, as SU does.

    A namesake takes the keys in `passed_over` in silence, and those that `other_keys` gives with a warning; one that
    only `draws` also takes an empty value. Each of its `differences` is a case, what SU does, and what is done here.
    """

    summary: str
    example: str
    group: str = NAMESAKES
    params: Sequence[Param | type[Options]] = ()
    method: Callable[..., Any] | None = None
    works: Works = "trace"
    works_with: Callable[[Arguments], Works] | None = None
    details: str = ""
    reads: str = ""
    writes: str = ""
    operands: str = ""
    computes: bool = True
    output: Literal["traces", "other"] = "traces"
    refused: dict[str, str] | None = None
    auxiliaries: Literal["set aside", "as in SU", "taken"] | None = None
    draws: bool = False
    passed_over: str = ""
    differences: Sequence[tuple[str, str, str]] = ()
    name: str = ""
    other_keys: Callable[[], Collection[str]] = tuple

    def all_params(self) -> list[Param]:
        common = [VERBOSE, PAR]
        if self.works != "nothing":
            common += [ENDIAN_IN, DT, NONFINITE, THREADS] if self.computes else [ENDIAN_IN]
        elif self.output == "traces":
            common.append(ENDIAN_OUT)
        if self.works == "gather":
            common.append(MAXGATHER)
        declared = [*([inspect.get_annotations(self.method)["options"]] if self.method else []), *self.params]
        own = {p.name: p for each in declared for p in ([each] if isinstance(each, Param) else each.PARAMS.values())}
        taken = {name for param in own.values() for name in (param.name, *param.aliases)}
        return [*own.values(), *(param for param in common if param.name not in taken)]

    def parse(self, words: Sequence[str]) -> Arguments:
        params, takes_operands = self.all_params(), bool(self.operands)
        if self.group == NAMESAKES:
            refused = [Param(key, str, "") for key in self.refused or ()]
            words = as_su_reads(
                with_par_files(words),
                params + refused,
                takes_operands,
                self.passed_over.split(),
                self.other_keys,
                self.draws,
            )
        return parse_arguments(words, params, takes_operands, self.refused)

    def works_by(self, args: Arguments) -> Works:
        return self.works_with(args) if self.works_with else self.works
