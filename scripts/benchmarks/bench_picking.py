"""Picking a survey, shot by shot and as a whole."""

from benchmarks.harness import Bench


def run(bench: Bench) -> None:
    shots = ",".join(str(place) for place in range(-10, 490, round(10 / bench.scale)))
    bench.run(f"susynrefrac ntr=96 dx=5 snr=30 nt=2000 shots={shots} >survey.su")
    command = "sufirstbreak <survey.su"
    bench.race("sufirstbreak, 50 shots of 96 traces", command, bench.released(command), "0.1.0", 2.5)
    command = "sufirstbreak survey=1 <survey.su"
    bench.record("sufirstbreak survey=1", f"{bench.seconds(command):.1f} s, {bench.peak_megabytes(command):.0f} MB")
