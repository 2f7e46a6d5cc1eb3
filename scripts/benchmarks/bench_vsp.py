"""Wavefield separation with given picks, against SU's sumedian."""

import numpy as np
from benchmarks.harness import SAMPLES, Bench

from su_py import read_su, write_su
from su_py.traces.block import concatenate

LEVELS, PER_SHOT = 6000, 100


def run(bench: Bench) -> None:
    levels = max(round(LEVELS * bench.scale) // PER_SHOT, 1) * PER_SHOT
    model = f"susynvsp preset=eleven nt={SAMPLES} picks=1 snr=40"
    bench.run(f"{model} ntr={levels} dz={2400 / levels} fz=100 >well.su; {model} ntr={PER_SHOT} dz=24 fz=100 >shots.su")
    shots = concatenate([read_su(bench.folder / "shots.su")] * (levels // PER_SHOT))
    shots.set(tracl=1 + np.arange(levels), fldr=1 + np.arange(levels) // PER_SHOT)
    write_su(bench.folder / "shots.su", shots, endian="little")
    for name, shape in (("well", "one gather"), ("shots", f"gathers of {PER_SHOT}")):
        headers = read_su(bench.folder / f"{name}.su").headers
        headers["tracl"].astype(np.float32).tofile(bench.folder / "x.bin")
        headers["unscale"].copy().tofile(bench.folder / "t.bin")
        rival = bench.su_command(f"sumedian median=1 nmed=11 nshift={levels} xfile=x.bin tfile=t.bin <{name}.su")
        for words in ("", " passes=1"):
            command = f"suvspsep nmed=11{words}"
            bench.race(f"{command}, {levels} traces in {shape}", f"{command} <{name}.su", rival, "SU", 5)
    channels = max(round(5000 * bench.scale), 200)
    bench.run(f"susynvsp preset=eleven ntr={channels} dz=0.5 fz=100 nt=4000 dt=0.0005 snr=-3 >fibre.su")
    command = "suvspsep <fibre.su"
    seconds, megabytes = bench.seconds(command, 1), bench.peak_megabytes(command)
    measured, met = f"{seconds:.1f} s, {megabytes:.0f} MB", seconds < 30 and megabytes < 1000
    bench.record(f"suvspsep, picking included, on a fibre of {channels} x 4000", measured, "30 s and 1 GB", met)
