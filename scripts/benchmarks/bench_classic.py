"""The namesakes that compute, against SU's own programs."""

from benchmarks.harness import TRACES, Bench

# Each case is a pipe, and the multiple of SU's speed to reach.
RACES = (
    ("sugain agc=1", 15),
    ("supef maxlag=0.2", 5),
    ("sufilter", 1.3),
    ("sufxdecon", 1),
    ("sudipfilt dx=25 slopes=-6e-4,-3e-4,3e-4,6e-4 amps=0,1,1,0", 1),
    ("sushape w=1,-0.6,0.3,-0.1 d=0,0.5,1,0.5 nshape=40", 1),
    ("sunmo tnmo=0,4 vnmo=1500,3000", 1.3),
    ("sugain agc=1 | supef | sufilter", 10),
)
MEMORY = ("sugain agc=1", "sugain qbal=1 qclip=0.9 panel=1", "supef maxlag=0.2", "sufilter", "sufxdecon", "sunmo")


def run(bench: Bench) -> None:
    for pipe, times in RACES:
        for count, target in ((TRACES, times), (TRACES // 10, None)):
            first, *rest = pipe.split(" | ")
            stages = [f"{first} <{bench.line(count)}", *rest]
            theirs = bench.su_bin and " | ".join(map(bench.su_command, stages))
            ours = " | ".join(f"supy {stage}" for stage in stages)
            bench.race(pipe + ", a tenth" * (not target), ours, theirs, "SU", target)
    for stage in MEMORY:
        bench.flat_memory(f"supy {stage}")
