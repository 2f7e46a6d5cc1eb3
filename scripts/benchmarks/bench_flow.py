"""What splitting a run gains on two cores, and what each piece costs."""

from benchmarks.harness import TRACES, Bench

from su_py.flow.output import LARGEST_PIECE

TERABYTE, WORKERS = 1e12, 100


def run(bench: Bench) -> None:
    bench.run(f"susynshot nshot={max(round(16 * bench.scale), 2)} >shots.su")
    flow = "suflow out=out.su key=fldr force=1"
    one, two = (bench.seconds(f"{flow} in=shots.su jobs={jobs} run='sulwd threads=1'", jobs) for jobs in (1, 2))
    measured = f"1 core: {one:.1f} s; 2 cores: {two:.1f} s, {one / two:.2f}x"
    bench.record("suflow, a single-threaded sulwd", measured, "1.7x", one / two >= 1.7)

    tenth, line = bench.line(TRACES // 10), bench.line(TRACES)
    shots = -(-round(TRACES // 10 * bench.scale) // 120)
    costs = {}
    for chain in ("cat", "supy suwind"):
        whole, cut = (bench.seconds(f"{flow} in={tenth} jobs=1 piece={size} run='{chain}'") for size in (1e6, 0.001))
        costs[chain] = (cut - whole) / max(shots - 1, 1)
    measured = f"{1e3 * costs['cat']:.0f} ms with cat; {1e3 * costs['supy suwind']:.0f} ms with a stage of ours"
    bench.record("suflow, overhead a piece", measured)
    rate = (bench.folder / line).stat().st_size / bench.seconds(f"{flow} in={line} run=cat")
    bench.record("suflow, checksums, copying and joining", f"{rate / 1e6:.0f} MB/s")
    pieces = TERABYTE / LARGEST_PIECE
    bench.record(
        f"estimate for a terabyte on {WORKERS} workers",
        f"{pieces:.0f} pieces cost each worker {pieces * costs['supy suwind'] / WORKERS:.0f} s a stage; "
        f"reading and joining take the submitting machine at most {TERABYTE / rate / 60:.0f} min",
    )
    (bench.folder / "out.su").unlink()
