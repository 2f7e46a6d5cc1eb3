"""Inverse Q and deconvolution with nothing given."""

from benchmarks.harness import TRACES, Bench

MOST_SECONDS = 4


def run(bench: Bench) -> None:
    model = "susyntrace nt=2000 ntr=600 type=ormsby rotate=40 q=80 dispersion=1 fraction=0.1 snr=40"
    copies = max(round(TRACES * bench.scale) // 600, 1)
    bench.run(f"{model} >part.su; for n in $(seq {copies}); do cat part.su; done >section.su")
    for program in ("suinvq", "sudecon"):
        seconds = bench.seconds(f"{program} <section.su 2>/dev/null", 1)
        bench.record(
            f"{program} on the line", f"1 core: {seconds:.1f} s", f"under {MOST_SECONDS} s", seconds < MOST_SECONDS
        )
    bench.flat_memory("suinvq q=80")
    bench.flat_memory("sudecon phase=zero")
