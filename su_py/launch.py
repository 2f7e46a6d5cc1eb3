"""The entry point of every executable."""

import os
import signal
import sys
from typing import NoReturn

from su_py.environment import BLAS_THREADS


def main(name: str | None = None) -> NoReturn:
    """Run the program `name`; by default, the one that this executable or its link is named after."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # no traceback for a Ctrl-C during the imports
    # The runner shares out the cores itself, and a threaded BLAS would sum in an order that varies.
    os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))

    from su_py import programs
    from su_py.cli.runner import run

    known, words = programs.names(), sys.argv[1:]
    called = (name, os.path.basename(sys.argv[0]), os.path.basename(os.path.realpath(sys.argv[0])))
    name = next((candidate for candidate in called if candidate in known), "supy")
    if name == "supy" and words and words[0] in known:
        name, *words = words
    status = run(programs.load(name), programs.work_of(name), words)
    if status < 0:
        signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    sys.exit(status)
