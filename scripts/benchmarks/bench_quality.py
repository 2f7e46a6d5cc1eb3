"""Signal-to-error on records with known answers, beside SU's. They come from SU_PY_TEST_DATA."""

import numpy as np
from benchmarks.harness import Bench

from su_py import read_su

FANS = [(near, near * ratio) for near in (3e-4, 5e-4, 7e-4, 1e-3) for ratio in (1.3, 1.7, 2.5)]


def run(bench: Bench) -> None:
    truth = bench.outside / "truth"
    if not truth.exists():
        return

    def score(command: str, name: str, answer: str) -> float:
        bench.run(f"{command} <{truth}/{name}.su >result.su")
        wanted, found = (read_su(path).samples for path in (truth / f"{name}.{answer}.su", bench.folder / "result.su"))
        return 10 * np.log10(np.sum(np.square(wanted, dtype=float)) / np.sum(np.square(found - wanted, dtype=float)))

    def compare(name: str, answer: str, ours: list[str], theirs: list[str]) -> None:
        for command in ours:
            bench.record(f"{name}: {command}", f"{score(f'supy {command}', name, answer):.1f} dB")
        if bench.su_bin and theirs:
            best = max(score(bench.su_command(command), name, answer) for command in theirs)
            bench.record(
                f"{name}: SU's {theirs[0].split()[0]}" + f", best of {len(theirs)}" * (len(theirs) > 1),
                f"{best:.1f} dB",
            )

    for words in ("", " ntrw=30 twlen=0.5"):
        compare("noisy", "signal", [f"sufxdecon{words}"], [f"sufxdecon{words}"])
    for name in ("vsp4", "vsp11"):
        times = np.loadtxt(truth / f"{name}.times.csv", delimiter=",", skiprows=1)[:, 1]
        curve = f"xshift={','.join(map(str, range(1, len(times) + 1)))} tshift={','.join(map(str, times))}"
        ours = [f"suvspsep{words}" for words in ("", " passes=1", " method=mean", " method=fk")]
        compare(name, "up", ours, [f"sumedian median=1 nmed={nmed} {curve}" for nmed in (9, 15)])
    for name, dx in (("shot24", 20), ("shot96", 10)):
        ours = [f"sulwd {words}" for words in ("", "vmin=220 vcut=1500 nreweight=0", "preset=paper")]
        fans = [f"sudipfilt dx={dx} slopes={-far},{-near},{near},{far} amps=0,1,1,0" for near, far in FANS]
        compare(name, "signal", ours, fans)
