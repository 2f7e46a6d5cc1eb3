"""The header and window programs against SU's, and the memory that a sort takes."""

from benchmarks.harness import TRACES, Bench

# Each command, and the most times SU's time that it may take.
CASES = [
    ("suwind key=tracf min=10 max=100", 2),
    ("suwind key=tracf j=2", 2),
    ("suwind tmin=0.5 tmax=3", 2),
    ("sushw key=ep,sx a=1,0 b=1,0 c=0,50 j=120,120", 2),
    ("suchw key1=cdp key2=gx key3=sx b=1 c=1 d=2", 2),
    ("surange", None),
    ("sugethw key=fldr,offset", None),
    ("susort offset fldr", None),
    ("sustack key=fldr", None),
    ("suaddnoise seed=1", None),
]


def run(bench: Bench) -> None:
    line, tenth, one = bench.line(TRACES), bench.line(TRACES // 10), bench.line(0)
    start_up = bench.seconds(f"supy sushw <{one}", 1, repeats=10)
    for command, most in CASES:
        ours = bench.seconds(f"supy {command} <{line}", 1) - start_up
        measured = f"1 core: {ours:.2f} s after start-up"
        if not bench.su_bin:
            bench.record(command, measured)
            continue
        theirs = bench.seconds(bench.su_command(f"{command} <{line}"), 1)
        measured += f", SU {theirs:.2f} s, {ours / theirs:.1f} times its time"
        bench.record(
            command, measured, f"at most {most} times" if most else "", ours <= most * theirs if most else None
        )
    for command in ("suwind tmin=0.5 tmax=3", "susort offset fldr", "suaddnoise seed=1"):
        small, large = (bench.peak_megabytes(f"cat {name} | supy {command}") for name in (tenth, line))
        measured = f"{large:.0f} MB; {small:.0f} MB on a tenth of the input"
        bench.record(f"peak memory of {command}, from a pipe", measured, "under 200 MB", large < 200)
