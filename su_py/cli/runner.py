"""Run a program: parse, call, and turn every ending into an exit status and at most one line."""

import os
import signal
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from su_py.cli.console import Console
from su_py.cli.job import Job
from su_py.cli.program import Program
from su_py.errors import DataError, DataWarning, EmptyInput, ParameterError, listeners, watchers

BAD_DATA, BAD_ARGUMENTS = 1, 2


class Stopped(BaseException):
    """A signal, raised as an exception so that temporary files are removed on the way out."""

    def __init__(self, number: int) -> None:
        self.number = number


def run(program: Program, work: Callable[[Job], None], words: Sequence[str]) -> int:
    """The exit status, or minus the number of the signal that should end the process."""
    console = Console(program.name)
    _route_warnings(console)
    _keep_freed_memory()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _stop)
    try:
        _run(program, work, words, console)
    except Stopped as stop:
        return -stop.number
    except BrokenPipeError:
        return -signal.SIGPIPE
    except Exception as error:
        if os.environ.get("SU_PY_DEBUG"):
            raise
        console.say(" ".join(describe(error).split("\n")))
        return BAD_ARGUMENTS if isinstance(error, ParameterError) else BAD_DATA
    finally:
        console.close()
    return 0


def describe(error: Exception) -> str:
    if isinstance(error, (DataError, ParameterError)):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'input or output failed'}: {error.strerror or error}"
    if isinstance(error, MemoryError):
        return "out of memory; give it less at a time"
    return f"internal error ({type(error).__name__}: {error}); SU_PY_DEBUG=1 shows where"


def _run(program: Program, work: Callable[[Job], None], words: Sequence[str], console: Console) -> None:
    makes_traces = program.works == "nothing" and program.output == "traces" and not program.operands
    idle_terminal = os.isatty(1 if makes_traces else 0) and program.name != "supy"  # bare supy lists the programs
    if "--help" in words or "-h" in words or (not words and idle_terminal):
        from su_py.cli.help import help_text

        os.write(1, help_text(program).encode())
        return
    if "--version" in words:
        from su_py import __version__

        os.write(1, f"{program.name} (su_py) {__version__}\n".encode())
        return
    args = program.parse(words)
    if program.output == "traces" and os.isatty(1):
        raise ParameterError("will not write traces to a terminal; send them to a file with >FILE or down a pipe")
    job = Job(program, args, console)
    listeners.extend([console.say_once] if args.verbose else [])
    watchers.append(console.progress)
    try:
        work(job)
        job.finish()
    except EmptyInput:
        if not job.split_key:  # there a window may leave a piece with no traces
            raise
    except DataError as error:
        # The last gather of a cut stream may well be unusable, but the cut is what the user must hear of.
        raise job.cut or error from None
    finally:
        console.count_warnings()


def _stop(number: int, _frame: Any) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
    raise Stopped(number)


def _route_warnings(console: Console) -> None:
    warnings.simplefilter("ignore")
    warnings.simplefilter("always", DataWarning)

    def show(message: Any, category: type, *_where: Any, **_named: Any) -> None:
        if issubclass(category, DataWarning):
            console.warn(str(message))

    warnings.showwarning = show


def _keep_freed_memory() -> None:
    # glibc returns each large temporary to the system and faults it in again, which doubles run times.
    # Freeing one untouched large array raises its threshold, so that later ones reuse the heap.
    np.empty(30 << 20, np.uint8)
