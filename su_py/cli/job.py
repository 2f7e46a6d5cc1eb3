"""One run of a program: its arguments, and its work from input to output."""

import contextlib
import inspect
import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from su_py.arrays import Array, all_finite
from su_py.cli.program import NAMESAKES
from su_py.cli.reading import Reading, standard_stream
from su_py.cli.threads import Item, Result, ordered_map
from su_py.environment import default_threads
from su_py.errors import DataError, EmptyInput, ParameterError, warn
from su_py.files import write_text
from su_py.options import Record, check_durations
from su_py.surveys.auxiliaries import around_auxiliaries
from su_py.traces import Traces
from su_py.traces.byteorder import preferred_order
from su_py.traces.gathers import label
from su_py.traces.stream import BLOCK_BYTES, encode, write_all

if TYPE_CHECKING:
    from su_py.methods.traveltimes import Traveltimes
    from su_py.surveys.first_breaks import FirstBreaks
    from su_py.surveys.line_picks import Line

Process = Callable[[Traces], "Traces | Array"]


class Job(Reading):
    _written, _forks = 0, False

    def report(self, message: str) -> None:
        """Tell a user who asked for `verbose=1`."""
        if self.args.verbose:
            self.console.say(message)

    def no_effect(self, names: Iterable[str], because: str) -> None:
        """A parameter that would be passed over is a mistake. A namesake only warns, so that an old script runs."""
        for name in names:
            if name in self.args.given:
                if self.program.group != NAMESAKES:
                    raise ParameterError(f"{name}= has no effect {because}")
                warn(f"{name}= has no effect {because}")

    def check_sheet(self) -> None:
        """For a program with `plot=`. Call it first, so that a bad name is refused before long work."""
        if self.args.plot:
            from su_py.plot.figure import picture_format

            picture_format(self.args.plot)
            self.refuse_if_split("each piece would draw the same sheet", "leave out plot=")
        else:
            self.no_effect(["title"], "without plot=")

    def one_of(self, *names: str) -> str:
        """Which of these rival parameters was given."""
        given = [name for name in names if name in self.args.given]
        if len(given) != 1:
            choice = " or ".join(f"{name}=" for name in given or names)
            raise ParameterError(f"give {choice}, not both" if given else f"{choice} is required")
        return given[0]

    def options(self, record: type[Record], **settled: Any) -> Record:
        """A method's options from the arguments, but for those that the program has `settled` itself."""
        values = {name: getattr(self.args, param.name, param.default) for name, param in record.PARAMS.items()}
        options = record(**values | settled)
        for names, because in options.idle():
            self.no_effect(names.split(), because)
        if durations := options.durations():
            check_durations(durations, self.ns, self.dt)
        return options

    def first_breaks(self, feature: str = "onset", picks_unlisted: bool = True) -> "FirstBreaks":
        """From `picks=`, else the headers, else the picker. See `FirstBreaks`."""
        from su_py.surveys.first_breaks import FirstBreaks

        source = FirstBreaks(self.args.picks, self.first_trace, self.dt, feature, picks_unlisted)
        self._at_end += [] if self.split_key else [source.require_some_listed]
        return source

    def line_picks(self) -> "tuple[Traveltimes, Line]":
        """The first breaks of a whole line. With `picks=` and nothing on stdin, the table gives the geometry too."""
        from su_py.surveys.line_picks import picks_of_table, picks_of_traces

        if self.args.picks:
            try:
                self._has_input = not os.isatty(0) and len(self.first_trace) > 0
            except EmptyInput:
                self._has_input = False
        if not self._has_input:
            return picks_of_table(self.args.picks)
        first_breaks = self.first_breaks()
        return picks_of_traces(self.whole(), self.dt, first_breaks)

    @property
    def threads(self) -> int:
        return getattr(self.args, "threads", None) or default_threads()

    def use_processes(self) -> None:
        """For heavy work that changes nothing but its result: processes share the cores better than threads do."""
        self._forks = True

    def use_long_blocks(self) -> None:
        """For light work, in which short blocks would spend their time in the interpreter. Call it first."""
        self.block_bytes = BLOCK_BYTES * (4 if 1 < self.threads <= 4 else 2)

    @cached_property
    def stdout(self) -> Any:
        return standard_stream(1, "wb")

    @cached_property
    def output_order(self) -> str:
        return self.reader.order if self._has_input else self.args.endian or preferred_order() or "big"

    def write(self, traces: Traces | Iterable[Traces]) -> None:
        for block in [traces] if isinstance(traces, Traces) else traces:
            self._send(self._encode(block))

    def refuse_terminal(self, what: str = "binary floats") -> None:
        if os.isatty(1):
            raise ParameterError(f"will not write {what} to a terminal; send the output to a file with >FILE")

    def print(self, text: str) -> None:
        write_all(self.stdout, text.encode("utf-8", "surrogateescape"))

    def tell_sizes(self, text: str) -> None:
        """To `outpar=`, or else to the terminal, if there is one."""
        if self.args.outpar:
            write_text(self.args.outpar, text)
        else:
            with contextlib.suppress(OSError), open("/dev/tty", "w") as terminal:
                terminal.write(text)

    def in_threads(
        self, work: Callable[[Item], Result], items: Iterable[Item], warm_up: int = 1, keeps: bool = True
    ) -> Iterator[Result]:
        """`keeps` says that a result may be wanted after the next has been asked for."""
        if self._forks and self.threads > 1:
            from su_py.cli import processes

            if processes.IS_AVAILABLE:
                return processes.forked_map(work, items, self.threads, keeps)
        return ordered_map(work, items, self.threads if self.program.computes else 1, warm_up)

    def apply_method(self) -> None:
        """Run the program's `method` on each block's samples, with `dt` and `start` if it takes them."""
        method = self.program.method
        assert method is not None
        self.use_processes()
        takes = inspect.get_annotations(method)
        fixed = {"options": self.options(takes["options"]), **({"dt": self.dt} if "dt" in takes else {})}
        self.map_traces(
            lambda block: method(block.samples, **fixed, **({"start": block.start_times} if "start" in takes else {}))
        )

    def map_traces(self, process: Process) -> None:
        """Run `process` on each block's geophones. It returns new traces, or just new samples."""
        self._map(_giving_traces(process), self.blocks(), warm_up=1)

    def map_gathers(self, process: Process, all_components: bool = False, same_traces: bool = True) -> None:
        """Run `process` on each component of each gather, or on all together. Its errors gain the gather's name.

        Auxiliary channels have no place in an output that is not made of the `same_traces`.
        """
        from su_py.surveys.channels import by_component

        def named(gather: Traces) -> Traces:
            try:
                return (
                    _giving_traces(process)(gather) if all_components else by_component(gather, _giving_traces(process))
                )
            except DataError as error:
                raise DataError(f"gather {label(gather, self.args.key)}: {error}") from None

        self._map(named, self.gathers(with_auxiliaries=same_traces), warm_up=0)

    def _map(self, process: Callable[[Traces], Traces], items: Iterable[Traces], warm_up: int) -> None:
        def work(item: Traces) -> "tuple[Array, int | None]":
            return self._encode(around_auxiliaries(item, process) if self.sets_aside else process(item))

        self.output_order  # noqa: B018 (settled here, before the threads ask)
        for encoded in self.in_threads(work, items, warm_up, keeps=False):
            self._send(encoded)

    def _encode(self, traces: Traces) -> "tuple[Array, int | None]":
        """The records, and the first row that overflowed."""
        overflowed = None
        if self.program.computes and not all_finite(traces.samples):
            overflowed = int(np.argmin(np.isfinite(traces.samples).all(axis=1)))
        return encode(traces, self.output_order), overflowed

    def _send(self, encoded: "tuple[Array, int | None]") -> None:
        records, overflowed = encoded
        write_all(self.stdout, records[:overflowed])
        if overflowed is not None:
            raise DataError(
                f"output trace {self._written + overflowed + 1} overflows 32-bit floats or is undefined; "
                "check the parameters, or scale the input down"
            )
        self._written += len(records)


def _giving_traces(process: Process) -> Callable[[Traces], Traces]:
    return lambda traces: found if isinstance(found := process(traces), Traces) else Traces(traces.headers, found)
