"""A million picks through sufirstbreak, and the refusal of tables past their limits."""

import numpy as np
from benchmarks.harness import Bench

from su_py import Traces, write_su
from su_py.formats.picks import PICKS, picks_text
from su_py.formats.sgt import sgt_text

COUNT, CHANNELS, GATHERS = 1_000_000, 250, 1000
MOST_SECONDS, MOST_MEGABYTES, MOST_TO_REFUSE = 10, 300, 2


def run(bench: Bench) -> None:
    count = max(round(COUNT * bench.scale) // CHANNELS, 1) * CHANNELS
    shot, channel = np.divmod(np.arange(count), CHANNELS)
    sx, gx = 500_000 + 10 * shot, 500_000 + 10 * shot + 5 * (channel + 1)
    keys = {"fldr": shot + 1, "tracf": channel + 1, "sx": sx, "gx": gx, "sy": sx + 4_000_000, "gy": gx + 4_000_000}
    times = (gx - sx) / 3000
    text = picks_text({**keys, "time": times, "snr": np.full(count, 25.0)}, "a survey")
    ends = [np.column_stack([keys[f"{end}x"], keys[f"{end}y"], np.zeros(count)]) for end in "sg"]
    tables = {
        "picks.csv": text,
        "commas.csv": text.replace(",", ";").replace(".", ","),
        "picks.sgt": sgt_text(*ends, {"t": times}),
    }
    for name, traces in (("shot.su", CHANNELS), ("shots.su", min(count, GATHERS * CHANNELS))):
        words = {key: values[:traces] for key, values in keys.items()}
        write_su(bench.folder / name, Traces.from_samples(np.ones((traces, 16), np.float32), 0.03, **words))
    for name, content in tables.items():
        (bench.folder / name).write_text(content)
        command = f"sufirstbreak picks={name} <shot.su"
        seconds, megabytes = bench.seconds(command), bench.peak_megabytes(command)
        bench.record(
            f"sufirstbreak picks={name}, {count:,} picks in {len(content) / 1e6:.0f} MB",
            f"{seconds:.1f} s, {megabytes:.0f} MB",
            f"under {MOST_SECONDS} s and {MOST_MEGABYTES} MB",
            seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES,
        )
    seconds = bench.seconds("sufirstbreak picks=picks.csv <shots.su")
    bench.record(f"sufirstbreak picks=picks.csv, looked up for {traces // CHANNELS} gathers", f"{seconds:.1f} s")
    bench.run(f"head -n {PICKS.limit.lines + 1} <(yes {text.splitlines()[-1]}) >long.csv")
    for command in (
        "sufirstbreak picks=",
        "sugeometry table=",
        "susyntrace log=",
        "susyntrace layers=",
        "sudecon wavelet=",
    ):
        seconds = bench.seconds(f"({command}long.csv <shot.su 2>&1 || true) | grep -q 'the limit for'")
        bench.record(
            f"{command} past its limit", f"{seconds:.1f} s", f"under {MOST_TO_REFUSE} s", seconds < MOST_TO_REFUSE
        )
