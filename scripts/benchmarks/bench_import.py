"""SEG-Y with IBM floats to SU, against ObsPy's reading alone."""

from benchmarks.harness import MOST_MEGABYTES, TRACES, Bench


def run(bench: Bench) -> None:
    bench.run(f"suexport out=line.sgy sample=ibm <{bench.line(TRACES)}")
    size = (bench.folder / "line.sgy").stat().st_size / 1e6
    bench.race(f"suimport of {size:.0f} MB", "suimport line.sgy", bench.plain("read", "line.sgy"), "ObsPy", 5)
    peak = bench.peak_megabytes("suimport line.sgy")
    bench.record("suimport: peak memory", f"{peak:.0f} MB", f"under {MOST_MEGABYTES} MB", peak < MOST_MEGABYTES)
    (bench.folder / "line.sgy").unlink()
