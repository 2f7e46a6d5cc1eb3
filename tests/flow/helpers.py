"""A line to process, a stage that logs and can be held up, and ways to watch real processes."""

import contextlib
import json
import os
import subprocess
import time

import numpy as np
import psutil

from tests.support import environment, noise, su_bytes

SHOTS, CHANNELS, TRACE_BYTES = 6, 4, 240 + 4 * 500
# Copies its input. It logs each call by the input's checksum, and from the call numbered in `hold` it waits.
STAGE = """#!/bin/sh
copy=$(mktemp -p .)
cat >"$copy"
cksum <"$copy" >>calls
if [ -e hold ] && [ "$(wc -l <calls)" -ge "$(cat hold)" ]; then
  head -c 3000 "$copy"
  rm "$copy"
  sleep 600 &
  echo $$ $! >>held
  wait
fi
cat "$copy"
rm "$copy"
"""


def prepare(folder):
    """Write line.su and ./stage, and return the line's bytes."""
    data = su_bytes(noise(SHOTS * CHANNELS, fldr=1 + np.arange(SHOTS * CHANNELS) // CHANNELS), "big")
    (folder / "line.su").write_bytes(data)
    (folder / "stage").write_text(STAGE)
    (folder / "stage").chmod(0o755)
    return data


def calls(folder):
    return (folder / "calls").read_text().splitlines() if (folder / "calls").exists() else []


def record(path):
    return json.loads(path.with_name(path.name + ".json").read_text())


def hidden(folder):
    return sorted(name for name in os.listdir(folder) if name.startswith("."))


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def held(folder):
    """The processes of the stage that is waiting, once there is one."""
    path = folder / "held"
    return [int(pid) for pid in wait_for(lambda: path.exists() and path.read_text().split())]


def all_gone(pids):
    def alive(pid):
        with contextlib.suppress(psutil.NoSuchProcess):
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE

    return wait_for(lambda: not any(map(alive, pids)), 20)


@contextlib.contextmanager
def background(command, folder, **variables):
    options = {"cwd": folder, "env": environment(**variables), "stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(["bash", "-c", f"exec {command}"], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()
