"""Time whole processes, and collect the rows that `scripts/bench` prints."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from su_py import Traces, write_su

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = 2000
# A child's peak memory starts from its parent's, so a small process stands between us and it.
_METER = "import os,sys;p=os.spawnvp(os.P_NOWAIT,'bash',['bash','-o','pipefail','-c',sys.argv[1]]);"
_METER += "_,s,u=os.wait4(p,0);print(u.ru_maxrss);sys.exit(bool(s))"


class Row(NamedTuple):
    case: str
    measured: str
    target: str
    met: bool | None


class Bench:
    """`scale` shrinks the data for a quick look; the targets are meant for 1."""

    def __init__(self, folder: Path, scale: float, repeats: int) -> None:
        self.folder, self.scale, self.repeats = folder, scale, repeats
        self.cores = sorted(os.sched_getaffinity(0))
        self.su_bin = os.environ.get("SU_BIN", "").split(os.pathsep)[0]
        self.python = shlex.quote(sys.executable)
        self.rows: list[Row] = []
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("SU_PY_", "PYTHONDONT"))}
        path = os.pathsep.join([str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
        self.environment = {**kept, "PATH": path, "SU_PY_ENDIAN": "little"}

    def su(self, name: str) -> str:
        """The command for one of SU's own programs. Check `su_bin` first."""
        return shlex.quote(os.path.join(self.su_bin, name))

    def line(self, count: int) -> str:
        """The name of a little-endian file of `count` (times `scale`) noise traces, in shots of 120."""
        count = max(1, round(count * self.scale))
        path = self.folder / f"line{count}.su"
        if not path.exists():
            random = np.random.default_rng(count)
            with open(path, "wb") as file:
                for first in range(0, count, 1200):
                    number = np.arange(first, min(first + 1200, count))
                    shot, channel = np.divmod(number, 120)
                    traces = Traces.from_samples(
                        random.standard_normal((len(number), SAMPLES), np.float32), 0.002, tracl=number + 1,
                        fldr=shot + 1, tracf=channel + 1, cdp=shot + 1, offset=25 * (channel + 1), sx=50 * shot,
                        gx=50 * shot + 25 * (channel + 1),
                    )  # fmt: skip
                    write_su(file, traces, endian="little")
        return path.name

    def run(self, command: str, cores: int | None = None) -> float:
        """Run a bash command once in the scratch folder, on that many cores, and return its seconds."""
        began = time.perf_counter()
        subprocess.run(
            ["bash", "-o", "pipefail", "-c", command], cwd=self.folder, env=self.environment, check=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
            preexec_fn=lambda: os.sched_setaffinity(0, self.cores[:cores]),
        )  # fmt: skip
        return time.perf_counter() - began

    def seconds(self, command: str, cores: int | None = None, repeats: int | None = None) -> float:
        """The best of several runs; one run is enough for a long command."""
        first = self.run(command, cores)
        more = 0 if first > 8 else (repeats or self.repeats) - 1
        return min([first, *(self.run(command, cores) for _ in range(more))])

    def peak_megabytes(self, command: str) -> float:
        """The largest resident size of any process of a bash command."""
        meter = [sys.executable, "-S", "-c", _METER, f"({command}) >/dev/null"]
        done = subprocess.run(meter, cwd=self.folder, env=self.environment, check=True, capture_output=True)
        return int(done.stdout) * 1024 / 1e6

    def record(self, case: str, measured: str, target: str = "", met: bool | None = None) -> None:
        self.rows.append(Row(case, measured, target, met))
        verdict = {True: "met", False: "MISSED", None: ""}[met]
        print(f"| {case.replace('|', chr(92) + '|')} | {measured} | {target} | {verdict} |", flush=True)

    def race(self, case: str, ours: str, rival: str, rival_name: str, times: float) -> None:
        """Record our speed against a rival's, on one core and on all, with a target of `times` its speed."""
        parts, ratios = [], []
        theirs = self.seconds(rival, 1)
        for cores in sorted({1, len(self.cores)}):
            theirs = self.seconds(rival, cores) if cores > 1 and "|" in rival else theirs
            mine = self.seconds(ours, cores)
            ratios.append(theirs / mine)
            parts.append(
                f"{cores} core{'s' * (cores > 1)}: {mine:.2f} s, {rival_name} {theirs:.2f} s, {ratios[-1]:.1f}x"
            )
        self.record(case, "; ".join(parts), f"{times:g}x", max(ratios) >= times)
