"""One run of a program: its arguments, its input as blocks or gathers, and its output."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.cli.console import Console
from su_py.cli.params import Arguments
from su_py.cli.program import DT, Program
from su_py.cli.threads import default_threads, ordered_map
from su_py.errors import CutInput, DataError, ParameterError, warn
from su_py.files import widen_pipe
from su_py.traces import timeaxis
from su_py.traces.block import Traces, concatenate
from su_py.traces.byteorder import preferred_order
from su_py.traces.gathers import gathers, label
from su_py.traces.source import Source
from su_py.traces.stream import BLOCK_BYTES, Reader, encode, write_all

SPLIT_KEY_VARIABLE = "SU_PY_SPLIT_KEY"

Process = Callable[[Traces], "Traces | Array | None"]


class Job:
    def __init__(self, program: Program, args: Arguments, console: Console) -> None:
        self.program = program
        self.args = args
        self.console = console
        self.block_bytes = BLOCK_BYTES
        self._ahead: deque[Traces | DataError] = deque()
        self._written = 0
        self.cut: CutInput | None = None
        self._header_dt: float | None = None
        if program.works in ("stream", "nothing") or program.output != "traces":
            self.refuse_if_split("it needs the whole input", "run it before or after the split run")

    def report(self, message: str) -> None:
        """Tell a user who asked for `verbose=1`."""
        if self.args.verbose:
            self.console.say(message)

    def refuse_if_split(self, reason: str, remedy: str) -> None:
        """Stop if this run sees one piece of a split input, because its answer would depend on the cut."""
        if os.environ.get(SPLIT_KEY_VARIABLE):
            raise ParameterError(f"cannot be part of a split run, because {reason}; {remedy}")

    def require_whole_gathers(self, keys: Sequence[str]) -> None:
        split_key = os.environ.get(SPLIT_KEY_VARIABLE)
        if split_key and split_key not in keys:
            self.refuse_if_split(
                f"its gathers go by {','.join(keys)} and the run is cut by {split_key}", "give both the same key="
            )

    @property
    def threads(self) -> int:
        return getattr(self.args, "threads", None) or default_threads()

    def use_long_blocks(self) -> None:
        """For light work, in which threads would spend short blocks waiting for the interpreter. Call it first."""
        if self.threads > 1:
            self.block_bytes = BLOCK_BYTES * (4 if self.threads <= 4 else 2)

    # Input

    @cached_property
    def stdin(self) -> Source:
        if os.isatty(0):
            raise ParameterError("no input; give it with <FILE or from a pipe, or see --help")
        return Source(_standard_stream(0, "rb"))

    @cached_property
    def reader(self) -> Reader:
        return Reader(self.stdin, self.args.endian)

    @property
    def ns(self) -> int:
        return self.reader.ns

    @cached_property
    def first_trace(self) -> Traces:
        """`dt` looks at it, so it is still at hand after the input has been read."""
        return self.head(1)

    @cached_property
    def dt(self) -> float:
        """The input's sample interval in seconds. From here on, a change in it is an error."""
        in_header = float(timeaxis.intervals(self.first_trace.headers)[0])
        given = self.args.dt if DT in self.program.all_params() else None
        if given is None and not in_header:
            raise DataError("the input has no sample interval (dt and d1 are 0); give dt= in seconds")
        if given is None:
            self._header_dt = in_header
            return in_header
        if in_header and abs(given - in_header) > max(1e-6, 1e-4 * in_header):
            warn(f"dt={given:g} overrides the headers' {in_header:g} s")
        return float(given)

    def check_time(self, name: str, seconds: float | None) -> None:
        """Refuse a length of time far longer than the trace, which is milliseconds typed for seconds."""
        duration = self.ns * self.dt
        if name in self.args.given and seconds is not None and seconds > 2 * duration:
            raise ParameterError(
                f"{name}={seconds:g} is longer than the traces, which last {duration:g} s; times are in seconds"
            )

    def head(self, count: int) -> Traces:
        """Up to `count` traces from the start, which `blocks` will still give."""
        while sum(len(item) for item in self._ahead if isinstance(item, Traces)) < count:
            try:
                self._ahead.append(next(self._arriving))
            except StopIteration:
                break
            except DataError as error:
                if not self._ahead:
                    raise
                self._ahead.append(error)
        return concatenate([item for item in self._ahead if isinstance(item, Traces)])[:count]

    def blocks(self) -> Iterator[Traces]:
        """The input, a block at a time."""
        while (block := self._ahead.popleft() if self._ahead else next(self._arriving, None)) is not None:
            if isinstance(block, DataError):
                raise block
            if self._header_dt:
                found = timeaxis.intervals(block.headers)
                changed = (found > 0) & (np.abs(found - self._header_dt) > 1e-6 * self._header_dt)
                if changed.any():
                    row = int(np.argmax(changed))
                    yield from [block[:row]] if row else []
                    raise DataError(
                        f"the sample interval changes from {self._header_dt:g} to {found[row]:g} s "
                        f"at trace {block.first + row + 1}; process the parts apart"
                    )
            yield block

    @cached_property
    def _arriving(self) -> Iterator[Traces]:
        blocks = self.reader.blocks(self.block_bytes, eager=not self.program.computes)
        return self.checked(self._with_progress(blocks))

    def _with_progress(self, blocks: Iterable[Traces]) -> Iterator[Traces]:
        try:
            for block in blocks:
                yield block
                self.console.progress(self.stdin.position, self.stdin.size)
        except CutInput as error:
            self.cut = error
            raise

    def checked(self, blocks: Iterable[Traces]) -> Iterator[Traces]:
        """Blocks under the rule for NaN and infinity."""
        for block in blocks:
            rule = self.args.nonfinite if self.program.computes else "keep"
            if rule != "keep" and not (finite := np.isfinite(block.samples)).all():
                if rule == "error":
                    row, sample = np.argwhere(~finite)[0].tolist()
                    yield from [block[:row]] if row else []
                    raise DataError(
                        f"trace {block.first + row + 1} holds NaN or infinity at sample {sample + 1}; "
                        "nonfinite=zero makes such samples zero"
                    )
                block.samples[~finite] = 0
            yield block

    def gathers(self) -> Iterator[Traces]:
        """The input, a gather at a time, by `key=`."""
        self.require_whole_gathers(self.args.key)
        return gathers(self.blocks(), self.args.key, self.args.maxgather * 1e6)

    def whole(self) -> Traces:
        """All of the input, for a program that declares `maxgather=`."""
        held = []
        for block in self.blocks():
            held.append(block)
            if (block.first + len(block)) * self.reader.trace_bytes > self.args.maxgather * 1e6:
                raise DataError(
                    f"the input is over {self.args.maxgather:g} MB, and all of it must be held at once; "
                    "select less with suwind, or raise maxgather="
                )
        return concatenate(held)

    # Output

    @cached_property
    def stdout(self) -> Any:
        return _standard_stream(1, "wb")

    @cached_property
    def output_order(self) -> str:
        return self.args.endian or preferred_order() or "big" if self.program.works == "nothing" else self.reader.order

    def write(self, traces: Traces) -> None:
        self._send(self._encode(traces))

    def print(self, text: str) -> None:
        write_all(self.stdout, text.encode("utf-8", "surrogateescape"))

    def map_traces(self, process: Process) -> None:
        """Run `process` on each block. It returns new traces, just new samples, or None for no output."""
        self._map(process, self.blocks(), warm_up=1)

    def map_gathers(self, process: Process) -> None:
        """Run `process` on each gather. Its errors gain the gather's name."""

        def named(gather: Traces) -> "Traces | Array | None":
            try:
                return process(gather)
            except DataError as error:
                raise DataError(f"gather {label(gather, self.args.key)}: {error}") from None

        self._map(named, self.gathers(), warm_up=0)

    def _map(self, process: Process, items: Iterable[Traces], warm_up: int) -> None:
        def work(item: Traces) -> "tuple[Array, int | None] | None":
            result = process(item)
            if result is None:
                return None
            return self._encode(result if isinstance(result, Traces) else Traces(item.headers, result))

        self.output_order  # noqa: B018 (settled here, before the threads ask)
        for encoded in ordered_map(work, items, self.threads if self.program.computes else 1, warm_up):
            if encoded is not None:
                self._send(encoded)

    def _encode(self, traces: Traces) -> "tuple[Array, int | None]":
        """The records, and the first row that overflowed."""
        overflowed = None
        if self.program.computes and not np.isfinite(traces.samples).all():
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


def _standard_stream(descriptor: int, mode: str) -> Any:
    widen_pipe(descriptor)
    return open(descriptor, mode, buffering=0, closefd=False)
