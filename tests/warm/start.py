"""A warm start for the programs: importing NumPy, SciPy and Matplotlib is most of what a run on a small record costs.

The executable still runs in a process of its own, with the real arguments, pipes and exit status. But that process is
not the shell's child, so a test of signals, memory, time or imports needs a cold start.
"""

import contextlib
import shlex
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from su_py.environment import BLAS_THREADS
from tests.support import ROOT, environment

HERE = Path(__file__).parent


@contextlib.contextmanager
def stand_ins():
    """A folder to put first on PATH."""
    # Not under pytest's folder, because a socket's path must be short.
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        address = f"{folder}/socket"
        listener.bind(address)
        listener.listen(128)
        for program in (ROOT / "bin").iterdir():
            if program.name != "suflow":  # it watches over processes and signals
                words = shlex.join(map(str, [sys.executable, "-IS", HERE / "client.py", address, program]))
                Path(folder, program.name).write_text(f'#!/bin/sh\nexec {words} "$@"\n')
                Path(folder, program.name).chmod(0o755)
        command = [sys.executable, HERE / "server.py", str(listener.fileno())]
        variables = environment(**dict.fromkeys(BLAS_THREADS, 1))
        with subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=variables, cwd=folder):
            listener.close()  # so that clients are refused, and do not wait, if the server dies
            yield folder
