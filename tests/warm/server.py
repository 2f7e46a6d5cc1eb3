"""Runs each client's executable in a fork of this process, which has imported the libraries and the programs."""

import atexit
import contextlib
import fcntl
import gc
import importlib
import marshal
import os
import resource
import runpy
import select
import socket
import sys
import traceback
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = """numpy numpy.fft numpy.random scipy.interpolate scipy.linalg scipy.signal matplotlib.figure
matplotlib.backends.backend_agg matplotlib.backends.backend_ps
PIL.PngImagePlugin concurrent.futures.thread"""
# Python and the libraries read these as they start.
READ_AT_START = (b"PYTHON", b"MPL", b"MATPLOTLIB", b"HOME", b"XDG_", b"LANG", b"LC_", b"DISPLAY", b"TMPDIR", b"TZ")
ABOVE_THE_CLIENTS_FILES = 100


def read_at_start(variables):
    found = {name: value for name, value in variables.items() if name.startswith(READ_AT_START)}
    return {b"PYTHONPATH": os.fsencode(ROOT), **found}  # the executables put it on the path anyway


def take_over(files, numbers):
    parked = [fcntl.fcntl(file, fcntl.F_DUPFD, max([ABOVE_THE_CLIENTS_FILES, *numbers]) + 1) for file in files]
    os.closerange(0, min(parked))
    for file, number in zip(parked, numbers, strict=True):
        os.dup2(file, number)
        os.close(file)


def execute(files, argv, variables, folder, umask, limits, numbers):
    take_over(files, numbers)
    os.chdir(folder)
    os.umask(umask)
    changed = {kind: limit for kind, limit in limits.items() if limit != resource.getrlimit(kind)}
    unusual = changed or os.path.exists("matplotlibrc") or not {0, 1, 2} <= set(numbers)
    if unusual or read_at_start(variables) != read_at_start(os.environb):
        for kind, limit in changed.items():
            resource.setrlimit(kind, limit)
        os.execve(argv[0], argv, variables)
    os.environb.clear()
    os.environb.update(variables)
    sys.argv, sys.stdin, sys.stdout = argv, open(0, closefd=False), open(1, "w", closefd=False)  # noqa: SIM115
    try:
        runpy.run_path(argv[0], run_name="__main__")
    except SystemExit as end:
        atexit._run_exitfuncs()
        sys.stdout.flush()
        os._exit(end.code)


def attend(client):
    files = socket.recv_fds(client, 1, 64)[1]
    request = marshal.loads(b"".join(iter(lambda: client.recv(1 << 16), b"")))
    if not (program := os.fork()):
        client.close()
        execute(files, *request)
        return
    for file in files:
        os.close(file)
    client.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(program, 0)[1]))
    os._exit(0)


def serve(listener):
    for name in LIBRARIES.split():
        importlib.import_module(name)
    sys.path.insert(0, str(ROOT))
    from su_py import programs

    for name in programs.names():
        programs.load(name)
    gc.freeze()  # or each fork's collections would copy all the pages
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:  # stdin ends when the tests do
        with listener.accept()[0] as client:
            if not os.fork():
                try:
                    listener.close()
                    attend(client)
                except BaseException:
                    traceback.print_exc()
                finally:
                    os._exit(1)
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


if __name__ == "__main__":
    del sys.path[0]
    serve(socket.socket(fileno=int(sys.argv[1])))
