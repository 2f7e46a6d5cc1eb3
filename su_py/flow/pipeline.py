"""Run stages joined by pipes, so that no failure is missed and no process is left behind."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from su_py.errors import DataError
from su_py.files import widen_pipe
from su_py.flow.chain import Stage

# It leads the stages' process group and waits on a pipe from us, so they end even if we are killed outright.
_GUARD = "trap '' TERM INT HUP; read -r line; kill -s TERM 0; sleep 1; kill -s KILL 0"
# A window may leave a piece no traces, and this is what SU's two builds then say.
_SU_HAS_NO_INPUT = re.compile(rb"can't get first trace|bad first header")
_CHUNK = 1 << 20
_MOST_SAID = 1 << 14
_TICK_MS, _EXITING_MS = 50, 2
_GRACE_SECONDS = 2.0


class StageFailed(DataError):
    """`refused` is set where a program of ours found fault with its arguments."""

    refused = False


class _Running:
    """A stage's process. `outlet` is our copy of the pipe that it writes to the next stage."""

    def __init__(self, number: int, stage: Stage, process: "subprocess.Popen[bytes]", outlet: Any) -> None:
        self.number, self.stage, self.process, self.outlet = number, stage, process, outlet
        assert process.stderr is not None
        self.stderr = process.stderr.fileno()
        os.set_blocking(self.stderr, False)
        self.said, self.silent, self.judged = b"", False, False

    def listen(self) -> None:
        with contextlib.suppress(BlockingIOError):
            more = os.read(self.stderr, _CHUNK)
            self.said, self.silent = (self.said + more)[-_MOST_SAID:], not more

    def lines(self) -> list[str]:
        return [line.strip() for line in self.said.decode(errors="replace").splitlines() if line.strip()]

    def judge(self, in_piece: bool) -> None:
        """Raise if it has failed. The next stage sees the end of its input only after this, so blame is exact."""
        if self.judged or (status := self.process.poll()) is None:
            return
        self.judged = True
        self.listen()
        cut_off = status in (-signal.SIGPIPE, 128 + signal.SIGPIPE) or re.search(rb"Broken ?[Pp]ipe", self.said)
        starved = in_piece and self.number > 1 and status == 1 and _SU_HAS_NO_INPUT.search(self.said)
        if status and ((cut_off and self._unread()) or starved):
            self.said = b""
        elif status:
            raise self._failure(status)
        if self.outlet:
            self.outlet.close()

    def _unread(self) -> bool:
        poller = select.poll()
        if self.outlet:
            poller.register(self.outlet, select.POLLOUT)
        return any(events & (select.POLLERR | select.POLLHUP) for _, events in poller.poll(0))

    def _failure(self, status: int) -> StageFailed:
        how = f"failed with status {status}" if status > 0 else f"was killed ({signal.strsignal(-status)})"
        lines = [line for line in self.lines() if ": warning: " not in line][-3:]
        failure = StageFailed(f"stage {self.number} ({self.stage.name}) {how}" + ": " * bool(lines) + " ".join(lines))
        failure.refused = status == 2 and self.stage.executable is None
        return failure


@contextlib.contextmanager
def _process_group() -> Iterator[Callable[..., "subprocess.Popen[bytes]"]]:
    """A way to start processes that all end, with their own children, when the block or this process does."""

    def joining(group: int) -> dict[str, Any]:
        return {"process_group": group} if sys.version_info >= (3, 11) else {"preexec_fn": lambda: os.setpgid(0, group)}

    def start(command: list[str], **options: Any) -> "subprocess.Popen[bytes]":
        started.append(subprocess.Popen(command, stderr=subprocess.PIPE, **options, **joining(guard.pid)))
        return started[-1]

    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "env": {"PATH": os.defpath}}
    started: list[subprocess.Popen[bytes]] = []
    with subprocess.Popen(["/bin/sh", "-c", _GUARD], stdin=subprocess.PIPE, **quiet, **joining(0)) as guard:
        try:
            yield start
        finally:
            for number in (signal.SIGTERM, signal.SIGKILL):
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(guard.pid, number)
                deadline = time.monotonic() + _GRACE_SECONDS
                while any(process.poll() is None for process in started) and time.monotonic() < deadline:
                    time.sleep(0.01)
            for process in started:
                assert process.stderr is not None
                process.stderr.close()


def run_pipeline(
    stages: Sequence[Stage],
    source: int,
    span: tuple[int, int] | None,
    write: Callable[[bytes], object],
    watch: Callable[[int], None],
    environment: Mapping[str, str],
    folder: str,
) -> list[str]:
    """Send the open file `source`, or the bytes in `span`, through the stages, and return what they said.

    `watch` is called often with the bytes consumed, and may raise to stop the run.
    """
    with contextlib.ExitStack() as pipes, _process_group() as start:

        def pipe() -> tuple[Any, Any]:
            read_end, write_end = os.pipe()
            widen_pipe(write_end)
            return pipes.enter_context(open(read_end, "rb", 0)), pipes.enter_context(open(write_end, "wb", 0))

        inlet, feed = pipe() if span else (pipes.enter_context(open(source, "rb", 0, closefd=False)), None)
        running = []
        for number, stage in enumerate(stages, 1):
            following, outlet = pipe()
            try:
                process = start(stage.command(), stdin=inlet, stdout=outlet, env=environment, cwd=folder)
            except OSError as error:
                raise StageFailed(f"stage {number} ({stage.name}) cannot start: {error.strerror}") from None
            running.append(_Running(number, stage, process, outlet if number < len(stages) else None))
            inlet.close()
            inlet = following
        outlet.close()
        _pump(running, _Feeder(source, span, feed), inlet.fileno(), write, watch)
        return [line for each in running for line in each.lines()]


class _Feeder:
    """Writes a span of a file into a pipe. With no span the first stage reads the file itself, and may seek."""

    def __init__(self, source: int, span: tuple[int, int] | None, pipe: Any) -> None:
        self._source, self.span, self.pipe, self._sent = source, span, pipe, 0
        if pipe:
            os.set_blocking(pipe.fileno(), False)

    def consumed(self) -> int:
        return self._sent if self.span else os.lseek(self._source, 0, os.SEEK_CUR)

    def send(self) -> None:
        assert self.span is not None
        place, end = self.span[0] + self._sent, self.span[1]
        data = os.pread(self._source, min(_CHUNK // 4, end - place), place)
        if not data:
            raise DataError("the input has become shorter")
        try:
            self._sent += self.pipe.write(data) or 0
        except BrokenPipeError:
            self._sent = end - self.span[0]
        if self._sent == end - self.span[0]:
            self.pipe.close()
            self.pipe = None


def _pump(
    running: list[_Running],
    feeder: _Feeder,
    output: int,
    write: Callable[[bytes], object],
    watch: Callable[[int], None],
) -> None:
    ended = False
    while not (ended and all(each.judged for each in running)):
        watch(feeder.consumed())
        poller, listeners = select.poll(), {each.stderr: each for each in running if not each.silent}
        for descriptor in [*listeners, *([] if ended else [output])]:
            poller.register(descriptor, select.POLLIN)
        if feeder.pipe:
            poller.register(feeder.pipe, select.POLLOUT)
        exiting = any(each.silent and not each.judged for each in running)
        for descriptor, _ in poller.poll(_EXITING_MS if exiting else _TICK_MS):
            if descriptor in listeners:
                listeners[descriptor].listen()
            elif descriptor != output:
                feeder.send()
            elif data := os.read(output, _CHUNK):
                write(data)
            else:
                ended = True
        # From the last, because a stage that fails takes those before it along.
        for each in reversed(running):
            each.judge(in_piece=feeder.span is not None)
