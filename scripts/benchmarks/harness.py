"""Time whole processes, and print the rows of `scripts/bench`'s table."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from su_py import Traces, write_su

ROOT = Path(__file__).resolve().parents[2]
TRACES, SAMPLES = 60_000, 2000
MOST_MEGABYTES = 200
# A child's peak memory starts from its parent's, so a small process stands between us and it.
_METER = "import os,sys;p=os.spawnvp(os.P_NOWAIT,'bash',['bash','-o','pipefail','-c',sys.argv[1]]);"
_METER += "_,s,u=os.wait4(p,0);print(u.ru_maxrss);sys.exit(bool(s))"


class Bench:
    """`scale` shrinks the data for a quick look; the targets are meant for 1."""

    def __init__(self, folder: Path, scale: float, repeats: int) -> None:
        self.folder, self.scale, self.repeats = folder, scale, repeats
        self.cores = sorted(os.sched_getaffinity(0))
        self.su_bin = os.environ.get("SU_BIN", "").split(os.pathsep)[0]
        self.outside = (ROOT / os.environ.get("SU_PY_TEST_DATA", "../shared")).resolve()
        self.python = shlex.quote(sys.executable)
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("SU_PY_", "PYTHONDONT"))}
        path = os.pathsep.join([str(ROOT / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
        self.environment = {**kept, "PATH": path, "SU_PY_ENDIAN": "little"}

    def su_command(self, command: str) -> str:
        """The same command with SU's own program, or nothing if there is no SU."""
        return self.su_bin and f"{shlex.quote(self.su_bin)}/{command}"

    def released(self, command: str) -> str:
        """The same command with the programs of another checkout, or nothing if SU_PY_BASELINE names none."""
        folder = os.environ.get("SU_PY_BASELINE", "")
        return folder and f"export PATH={shlex.quote(folder)}/bin:$PATH; {command}"

    def plain(self, job: str, words: str) -> str:
        return f"{self.python} {shlex.quote(str(Path(__file__).with_name('plain.py')))} {job} {words}"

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

    def record(self, case: str, measured: str, target: str = "", met: bool | str | None = None) -> None:
        verdict = {True: "met", False: "MISSED", None: ""}.get(met, met)
        print(f"| {case.replace('|', chr(92) + '|')} | {measured} | {target} | {verdict} |", flush=True)

    def race(self, case: str, ours: str, rival: str = "", rival_name: str = "", times: float | None = None) -> None:
        """Record our time on one core and on all, beside any rival's, with a target of `times` its speed."""
        parts, ratios, theirs = [], [], 0.0
        for cores in sorted({1, len(self.cores)}):
            mine = self.seconds(ours, cores)
            parts.append(f"{cores} core{'s' * (cores > 1)}: {mine:.2f} s")
            if rival:
                theirs = self.seconds(rival, cores) if cores == 1 or "|" in rival else theirs
                ratios.append(theirs / mine)
                parts[-1] += f", {rival_name} {theirs:.2f} s, {ratios[-1]:.1f}x"
        if not times or not rival:
            self.record(case, "; ".join(parts))
        else:
            note = "met only on all cores" if ratios[0] < times <= ratios[-1] else min(ratios) >= times
            self.record(case, "; ".join(parts), f"{times:g}x", note)

    def flat_memory(self, command: str) -> None:
        small, large = (self.peak_megabytes(f"{command} <{self.line(count)}") for count in (TRACES // 10, TRACES))
        self.record(
            f"{command.removeprefix('supy ')}: peak memory",
            f"{large:.0f} MB; {small:.0f} MB on a tenth",
            f"under {MOST_MEGABYTES} MB, and the same",
            large < min(MOST_MEGABYTES, 1.2 * small),
        )
