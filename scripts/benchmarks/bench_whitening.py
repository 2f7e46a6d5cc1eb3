"""Whitening against a SciPy loop over traces, and the memory of our own by-trace programs."""

from benchmarks.harness import TRACES, Bench

WHITEN = "sutvsw f=10,80 nfilt=8"


def run(bench: Bench) -> None:
    tenth = bench.line(TRACES // 10)
    bench.race(f"{WHITEN}, a tenth", f"{WHITEN} <{tenth}", bench.plain("whiten", tenth), "SciPy", 4)
    whole = f"{WHITEN} <{bench.line(TRACES)}"
    bench.race(WHITEN, whole, bench.released(whole), "0.1.0", 3)
    for command in (WHITEN, "subandpass f=10,80", "suspecdecon f=10,80"):
        bench.flat_memory(command)
