"""Local wavefield decomposition against a plain full-band version, and how it grows."""

from pathlib import Path

from benchmarks.harness import Bench

LWD = "sulwd vmin=220 vcut=1500"
# The slownesses, their number, the half-aperture and the last run's iterations that sulwd chooses for this shot.
SAME = "-0.004615 0.004615 91 11 45"
LIGHTER = "0 0.0045 41 10 0"


def run(bench: Bench) -> None:
    bench.run("susynshot snr=40 >shot.su; susynshot snr=40 ntr=960 >long.su; susynshot nshot=4 >shots.su")
    shot = bench.outside / "truth/shot96.su"
    shot = shot if shot.exists() else Path("shot.su")
    bench.race(f"{LWD} on {shot.name}", f"{LWD} <{shot}", bench.plain("lwd", f"{shot} {SAME}"), "plain", 5)
    lighter = bench.seconds(bench.plain("lwd", f"{shot} {LIGHTER}"), 1)
    bench.record("the plain version with 41 slownesses and 75 iterations", f"1 core: {lighter:.1f} s")

    fixed = f"{LWD} fmax=70 half=11"
    times = [bench.seconds(f"{fixed} <{name}.su", 1) for name in ("shot", "long")]
    peaks = [bench.peak_megabytes(f"{fixed} <{name}.su") for name in ("shot", "long")]
    measured = f"{times[0]:.1f} s and {peaks[0]:.0f} MB; {times[1]:.1f} s and {peaks[1]:.0f} MB"
    linear = times[1] < 13 * times[0] and peaks[1] < 13 * peaks[0]
    bench.record("sulwd on 96 traces, and on 960", measured, "about linear", linear)
    bench.race("sulwd on four shots", f"{LWD} <shots.su")
    if (field := bench.outside / "field/land-shot.su").exists():
        command = f"sulwd <{field} 2>/dev/null"
        bench.race("sulwd on a field shot of 280 x 2501", command, bench.released(command), "0.1.0", 4)
        peak = bench.peak_megabytes(command)
        bench.record("the same: peak memory", f"{peak:.0f} MB", "under 300 MB", peak < 300)
