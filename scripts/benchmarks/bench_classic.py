"""The namesakes that compute, against SU's own programs."""

from benchmarks.harness import Bench

TRACES = 60000
WAVELET = "w=1,-0.6,0.3,-0.1 d=0,0.5,1,0.5"
# Each case is the stages of a pipe, and the multiple of SU's speed to reach.
RACES = (
    (["sugain agc=1"], 15),
    (["supef maxlag=0.2"], 5),
    (["sufilter"], 1),
    (["sufxdecon"], 1),
    ([f"sushape {WAVELET} nshape=40"], 1),
    (["sunmo tnmo=0,4 vnmo=1500,3000"], 1),
    (["sugain agc=1", "supef", "sufilter"], 6),
)
MEMORY = ("sugain agc=1", "sugain qbal=1 qclip=0.9 panel=1", "supef maxlag=0.2", "sufilter", "sufxdecon", "sunmo")
MOST_MEGABYTES = 200


def pipe(stages: list[str], source: str) -> str:
    return " | ".join([f"{stages[0]} <{source}", *stages[1:]])


def su_stage(bench: Bench, stage: str) -> str:
    name, _, arguments = stage.partition(" ")
    return f"{bench.su(name)} {arguments}"


def run(bench: Bench) -> None:
    line, tenth = bench.line(TRACES), bench.line(TRACES // 10)
    for stages, times in RACES:
        case, ours = " | ".join(stages), pipe([f"supy {stage}" for stage in stages], line)
        if bench.su_bin:
            bench.race(case, ours, pipe([su_stage(bench, stage) for stage in stages], line), "SU", times)
        else:
            bench.record(case, f"{bench.seconds(ours):.2f} s")
    for stage in MEMORY:
        small, large = (bench.peak_megabytes(f"supy {stage} <{source}") for source in (tenth, line))
        bench.record(
            f"{stage}: peak memory",
            f"{small:.0f} MB, and {large:.0f} MB at ten times the input",
            f"under {MOST_MEGABYTES} MB, and the same",
            large < MOST_MEGABYTES and large < 1.2 * small,
        )
