"""Picking a survey, shot by shot and as a whole, and finding its layers."""

from benchmarks.harness import Bench


def run(bench: Bench) -> None:
    shots = ",".join(str(place) for place in range(-10, 490, round(10 / bench.scale)))
    bench.run(f"susynrefrac ntr=96 dx=5 snr=30 nt=2000 shots={shots} >survey.su")
    command = "sufirstbreak <survey.su"
    bench.race("sufirstbreak, 50 shots of 96 traces", command, bench.released(command), "0.1.0", 2.5)
    command = "sufirstbreak survey=1 <survey.su"
    bench.record("sufirstbreak survey=1", f"{bench.seconds(command):.1f} s, {bench.peak_megabytes(command):.0f} MB")
    count = max(round(50 * bench.scale), 5)
    bench.run(f"susynrefrac preset=survey ntr=192 channels=96 nshot={count} nt=2000 snr=35 >rolling.su")
    command = "surefrac plot=report.pdf <rolling.su"
    seconds, megabytes = bench.seconds(command, 1), bench.peak_megabytes(command)
    bench.record(
        "surefrac, 50 shots of 96 traces, picking and sheet included", f"{seconds:.1f} s, {megabytes:.0f} MB",
        "under 20 s and 500 MB", seconds < 20 and megabytes < 500,
    )  # fmt: skip
