"""What the tests share: running real pipes, making and reading streams, and finding outside data."""

import csv
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from su_py import Traces, read_su, write_su

ROOT = Path(__file__).resolve().parent.parent


def environment(**variables):
    """The checkout's programs first on PATH, run by this interpreter, with none of the user's settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("SU_PY_") and name != "DISPLAY"}
    kept.pop("PYTHONDONTWRITEBYTECODE", None)  # compiling anew for each of some thousand runs is slow
    path = os.pathsep.join([str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
    return {**kept, "PATH": path, **{name: str(value) for name, value in variables.items()}}


def su_bytes(traces, endian="little"):
    stream = io.BytesIO()
    write_su(stream, traces, endian=endian)
    return stream.getvalue()


class Result:
    def __init__(self, done):
        self.status, self.stdout, self.stderr = done.returncode, done.stdout, done.stderr.decode(errors="replace")

    @property
    def traces(self):
        return read_su(io.BytesIO(self.stdout))

    @property
    def samples(self):
        return self.traces.samples

    @property
    def text(self):
        return self.stdout.decode()


def shell(command, stdin=b"", cwd=None, timeout=300, **variables):
    """Run a bash command line. `stdin` is bytes, Traces or a Path, and arrives through a pipe."""
    data = su_bytes(stdin) if isinstance(stdin, Traces) else stdin.read_bytes() if isinstance(stdin, Path) else stdin
    return Result(
        subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            input=data,
            capture_output=True,
            cwd=cwd,
            timeout=timeout,
            env=environment(**variables),
        )
    )


def run(command, stdin=b"", cwd=None, quiet=True, **variables):
    """Run a command that must succeed and, if `quiet`, say nothing."""
    result = shell(command, stdin, cwd, **variables)
    assert result.status == 0, result.stderr
    assert not (quiet and result.stderr), result.stderr
    return result


def fails(command, status, *phrases, stdin=b"", cwd=None, **variables):
    """Run a command that must end with this status and one line holding these phrases."""
    result = shell(command, stdin, cwd, **variables)
    lines = [line for line in result.stderr.splitlines() if ": warning: " not in line]
    assert (result.status, len(lines)) == (status, 1), result.stderr
    assert "internal error" not in result.stderr, result.stderr
    for phrase in phrases:
        assert phrase in lines[0], result.stderr
    return result


def through_supy(command):
    """A line of an SU script, with our namesake at each stage."""
    return re.sub(r"(^|[|;] *)(?=[a-z])", r"\1supy ", command)


def noise(ntr=6, ns=500, dt=0.004, seed=0, **words):
    return Traces.from_samples(np.random.default_rng(seed).standard_normal((ntr, ns)), dt, **words)


def signal_to_error(truth, result):
    """In dB over the whole record, with no rescaling."""
    truth = np.asarray(truth, dtype=np.float64)
    return 10 * np.log10(np.sum(truth**2) / max(np.sum((result - truth) ** 2), 1e-300))


def shared(name):
    """A file of the outside test data. The test is skipped without it, or fails under CI=true."""
    path = (ROOT / os.environ.get("SU_PY_TEST_DATA", "../shared") / name).resolve()
    if not path.exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"no {name} in SU_PY_TEST_DATA")
    return path


def field_files():
    """The rows of the list that scripts/fetch-data reads."""
    return list(csv.DictReader((ROOT / "scripts/field-data.tsv").read_text("utf-8").splitlines(), delimiter="\t"))


def su_folders():
    """The folders of real SU programs that SU_BIN lists, parted by colons. The test is skipped without one."""
    if not os.environ.get("SU_BIN"):
        pytest.skip("SU_BIN does not name a folder of SU's programs")
    return [Path(folder) for folder in os.environ["SU_BIN"].split(os.pathsep)]
