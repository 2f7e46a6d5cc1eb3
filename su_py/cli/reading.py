"""The input of one run, as blocks or gathers, under the rules that all programs share."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from su_py.arrays import all_finite
from su_py.cli.console import Console
from su_py.cli.params import Arguments
from su_py.cli.program import DT, NAMESAKES, Program
from su_py.environment import SPLIT_KEY_VARIABLE
from su_py.errors import CutInput, DataError, ParameterError, warn
from su_py.files import widen_pipe
from su_py.surveys.auxiliaries import geophone_blocks, geophones
from su_py.traces import Traces, concatenate, timeaxis
from su_py.traces.gathers import gathers
from su_py.traces.io import iter_su
from su_py.traces.kinds import component, is_auxiliary
from su_py.traces.source import Source
from su_py.traces.stream import BLOCK_BYTES, Reader

_MOST_AUXILIARIES_AHEAD = 512
_LEADING, _RUN, _SAMPLED = 256, 32, 1 << 20  # traces to estimate from, neighbours together, and samples in all


class Reading:
    def __init__(self, program: Program, args: Arguments, console: Console) -> None:
        self.program = program
        self.args = args
        self.console = console
        self.block_bytes = BLOCK_BYTES
        self._ahead: deque[Traces | DataError] = deque()
        self._has_input = program.works != "nothing"
        self.cut: CutInput | None = None
        self._header_dt: float | None = None
        self._at_end: list[Callable[[], None]] = []
        self._kinds_read: set[int] = set()
        self._auxiliaries = program.auxiliaries or ("as in SU" if program.group == NAMESAKES else "set aside")
        self.sets_aside = self._auxiliaries == "set aside"
        self.split_key = os.environ.get(SPLIT_KEY_VARIABLE)
        if program.works_by(args) in ("stream", "nothing") or program.output != "traces":
            self.refuse_if_split("it needs the whole input")

    def refuse_if_split(self, reason: str, remedy: str = "run it before or after the split run") -> None:
        """Stop if this run sees one piece of a split input, because its answer would depend on the cut."""
        if self.split_key:
            raise ParameterError(f"cannot be part of a split run, because {reason}; {remedy}")

    def finish(self) -> None:
        """Say what could be known only of the whole input."""
        for check in self._at_end:
            check()
        auxiliary = sorted(trid for trid in self._kinds_read if is_auxiliary(trid))
        only_those = len(auxiliary) == len(self._kinds_read)
        codes = f"trid={','.join(map(str, auxiliary))}"
        if self.sets_aside and auxiliary and only_those:
            warn(f"every trace is an auxiliary channel ({codes}) and is left alone; sushw key=trid a=1 makes them data")
        elif self._auxiliaries == "as in SU" and auxiliary and not only_those:
            warn(
                f"as in SU, auxiliary channels ({codes}) are treated like the rest; suwind key=trid reject= drops them"
            )

    def warn_of_mixed_components(self) -> None:
        """For a namesake that works across traces. Call it after the input has been read."""
        if len({*component(np.array([*self._kinds_read])).tolist()} - {0}) > 1:
            warn("as in SU, the geophones' components are mixed; take one at a time with suwind key=trid")

    @cached_property
    def stdin(self) -> Source:
        if os.isatty(0):
            raise ParameterError("no input; give it with <FILE or from a pipe, or see --help")
        return Source(standard_stream(0, "rb"))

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

    def interval_or(self, assumed: float = 0.004) -> float:
        """`dt`, or for an input with none, what SU would assume."""
        if self.args.dt or timeaxis.intervals(self.first_trace.headers)[0]:
            return self.dt
        warn(f"the input has no sample interval, so {assumed:g} s is taken; give dt=")
        return assumed

    def head(self, count: int) -> Traces:
        """Up to `count` traces from the start, which `blocks` will still give. Geophones, if there are any soon."""

        def held() -> list[Traces]:
            return [item for item in self._ahead if isinstance(item, Traces)]

        def wanted() -> list[Traces]:
            return list(geophone_blocks(held())) if self.sets_aside else held()

        while sum(map(len, wanted())) < count and sum(map(len, held())) < count + _MOST_AUXILIARIES_AHEAD:
            try:
                self._ahead.append(next(self._arriving))
            except StopIteration:
                break
            except DataError as error:
                if not self._ahead:
                    raise
                self._ahead.append(error)
        return concatenate(wanted() or held())[:count]

    def leading_traces(self, what: str, remedy: str) -> Traces:
        """The live geophones among the first traces, to estimate something from. They would differ in a split run."""
        self.refuse_if_split(f"it estimates {what} from the first traces", remedy)
        return _live(self.head(_LEADING))

    def spread_sample(self) -> Traces:
        """The input's live geophones, or of a long input, runs of neighbours from all along it."""
        runs, step, count = list[Traces](), 1, 0
        for block in geophone_blocks(self.blocks()):
            number = (count + np.arange(len(block))) // _RUN
            runs.append(block[number % step == 0])
            count += len(block)
            while (held := sum(map(len, runs))) > _LEADING and held * block.ns > _SAMPLED:
                runs, step = [concatenate(runs)[np.arange(held) // _RUN % 2 == 0]], 2 * step
        return _live(concatenate(runs or [self._geophones(self.first_trace)]))

    def leading_gathers(self, count: int) -> list[Traces]:
        """The geophones of up to that many gathers from the start, which `gathers` will still give."""
        asked = 64
        while True:
            head = self.head(asked := 2 * asked)
            found = list(gathers([head], self.args.key, self.args.maxgather * 1e6, False))
            if len(found) > count or len(head) < asked:
                return found[:count]

    def band(self) -> Sequence[float]:
        """`f=`, or else the band in which the first traces have usable energy."""
        if self.args.f is not None:
            return list(self.args.f)
        from su_py.dsp.spectrum import BAND_TRACES, choose_band

        self.refuse_if_split("it chooses the band from the data", "give f=")
        return choose_band(self.head(BAND_TRACES).samples, self.dt)

    def blocks(self) -> Iterator[Traces]:
        """The input, a block at a time."""
        while (block := self._ahead.popleft() if self._ahead else next(self._arriving, None)) is not None:
            if isinstance(block, DataError):
                raise block
            if self._header_dt:
                found = timeaxis.intervals(block.headers)
                changed = (found > 0) & (np.abs(found - self._header_dt) > 1e-6 * self._header_dt)
                if self.sets_aside and changed.any():
                    changed &= ~is_auxiliary(block.headers["trid"])
                if changed.any():
                    row = int(np.argmax(changed))
                    yield from [block[:row]] if row else []
                    raise DataError(
                        f"the sample interval changes from {self._header_dt:g} to {found[row]:g} s "
                        f"at trace {block.first + row + 1}; process the parts apart, or use suimport resample="
                    )
            yield block

    @cached_property
    def _arriving(self) -> Iterator[Traces]:
        blocks = self.reader.blocks(self.block_bytes, eager=not self.program.computes)
        return self.checked(self._with_progress(blocks))

    def _with_progress(self, blocks: Iterable[Traces]) -> Iterator[Traces]:
        try:
            for block in blocks:
                if self.program.computes:
                    self._kinds_read.update(np.unique(block.headers["trid"]).tolist())
                yield block
                self.console.progress(self.stdin.position, self.stdin.size)
        except CutInput as error:
            self.cut = error
            raise

    def file_blocks(self, path: str, endian: str | None = None) -> Iterator[Traces]:
        """Another SU file, under the same rule as the input."""
        return self.checked(iter_su(path, endian=endian))

    def warn_of_other_interval(self, operator: Traces, path: str) -> Traces:
        """For traces of that file, which are to filter the input."""
        theirs = float(timeaxis.intervals(operator.headers[:1])[0])
        ours = self.args.dt or float(timeaxis.intervals(self.first_trace.headers)[0])
        if theirs and ours and abs(theirs - ours) > 1e-4 * ours:
            warn(f"{path} is sampled at {theirs:g} s and the input at {ours:g} s; its samples are used as they are")
        return operator

    def checked(self, blocks: Iterable[Traces]) -> Iterator[Traces]:
        """Blocks under the rule for NaN and infinity."""
        for block in blocks:
            rule = self.args.nonfinite if self.program.computes else "keep"
            if rule != "keep" and not all_finite(block.samples):
                finite = np.isfinite(block.samples)
                if rule == "error":
                    row, sample = np.argwhere(~finite)[0].tolist()
                    yield from [block[:row]] if row else []
                    raise DataError(
                        f"trace {block.first + row + 1} holds NaN or infinity at sample {sample + 1}; "
                        "nonfinite=zero makes such samples zero"
                    )
                block.samples[~finite] = 0
            yield block

    def gathers(self, with_auxiliaries: bool = False) -> Iterator[Traces]:
        """The input, a gather at a time, by `key=`."""
        if self.split_key not in self.args.key:
            reason = f"its gathers go by {','.join(self.args.key)} and the run is cut by {self.split_key}"
            self.refuse_if_split(reason, "give both the same key=")
        found = gathers(self.blocks(), self.args.key, self.args.maxgather * 1e6, not self.sets_aside)
        return map(self._geophones, found) if self.sets_aside and not with_auxiliaries else found

    def _geophones(self, traces: Traces) -> Traces:
        if not len(found := geophones(traces)):
            raise DataError("every trace is an auxiliary channel by its trid; sushw key=trid a=1 makes them data")
        return found

    def bounded_blocks(self) -> Iterator[Traces]:
        """For a program that holds all of the input, and declares `maxgather=`."""
        for block in self.blocks():
            if (block.first + len(block)) * self.reader.trace_bytes > self.args.maxgather * 1e6:
                raise DataError(
                    f"the input is over {self.args.maxgather:g} MB, and all of it must be held at once; "
                    "select less with suwind, or raise maxgather="
                )
            yield block

    def whole(self) -> Traces:
        return self._geophones(concatenate(list(self.bounded_blocks())))


def _live(traces: Traces) -> Traces:
    if traces.dead.all():
        raise DataError("the traces are all dead, so nothing can be estimated from them")
    return traces[~traces.dead]


def standard_stream(descriptor: int, mode: str) -> Any:
    widen_pipe(descriptor)
    return open(descriptor, mode, buffering=0, closefd=False)
