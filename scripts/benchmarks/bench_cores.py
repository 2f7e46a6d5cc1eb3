"""What a second core gives the programs that take over two seconds on the line."""

from benchmarks.harness import TRACES, Bench

STAGES = (
    "sutvsw f=10,80", "suspecdecon f=10,80", "sulevel", "sudecon w=1,-0.5,0.2", "supy supef", "supy sufxdecon",
    "supy sudipfilt dx=25 slopes=-6e-4,-3e-4,3e-4,6e-4 amps=0,1,1,0", "supy suspecfk", "supy suvelan nv=10",
)  # fmt: skip


def run(bench: Bench) -> None:
    for stage in STAGES if len(bench.cores) > 1 else ():
        one, two = (bench.seconds(f"{stage} <{bench.line(TRACES)}", cores) for cores in (1, 2))
        bench.record(stage, f"{one:.2f} s on one core, {two:.2f} s on two, {one / two:.2f}x", "1.7x", one >= 1.7 * two)
