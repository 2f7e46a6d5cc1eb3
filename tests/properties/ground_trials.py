"""Random refraction surveys of two to four layers, and a verdict on what surefrac makes of each.

`python -m tests.properties.ground_trials FIRST COUNT` prints the verdicts for those seeds.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.properties.records import csv_columns, parameters
from tests.support import run


def survey(seed):
    """The words for susynrefrac, and the velocities."""
    random = np.random.default_rng(seed)
    count, dx, rolls = 2 + seed % 3, random.choice([2, 3, 5]), random.random() < 0.5
    velocities = (
        random.uniform(300, 600) * np.cumprod([1, *random.uniform(1.6, 2.4 if count == 4 else 3.2, count - 1)])
    ).round()
    depths = (
        dx * random.uniform(0.9, 1.6 if count == 4 else 3) * np.cumprod([1, *random.uniform(2.3, 3.3, count - 2)])
    ).round(1)
    words = {f"v{layer}": velocity for layer, velocity in enumerate(velocities, 1)}
    words |= dict(zip(("depth", "depth3", "depth4"), depths, strict=False))
    words |= {"dx": dx, "ntr": 72 if rolls else 48, "channels": 48, "nshot": random.integers(5, 10) + 4 * rolls}
    words |= {"f": round(random.uniform(60, 110)), "snr": round(random.uniform(28, 45)), "dt": 0.0005, "seed": seed}
    if random.random() < 0.6:
        words |= {"elev": (100 + dx * random.uniform(-0.8, 0.8, 5)).round(1), "drape": 1}
    if random.random() < 0.3:
        words["trigger"] = [0, 0, round(random.uniform(0.004, 0.012), 4)]
    return f"preset=random {parameters(**words)}", velocities


def by_layer(text, name):
    columns = csv_columns(text)
    return columns[name].reshape(int(columns["layer"].max()), -1)


def trial(seed, folder):
    """Right means the true number of layers, velocities within 10%, and 80% of the depths within two errors or 10%."""
    words, velocities = survey(seed)
    result = run(f"susynrefrac {words} model=true.csv | surefrac", cwd=folder, quiet=False)
    model = csv_columns((folder / "true.csv").read_text())
    x, found, depth, error = (by_layer(result.text, name) for name in ("x", "velocity", "depth", "depth_error"))
    said = [line for line in result.stderr.splitlines() if "false triggers are found" not in line]
    is_right, scores = len(found) == len(velocities), np.zeros(0)
    if is_right:
        true = np.array([np.interp(x[0], model["x"], model[name]) for name in model if name.startswith("depth")])
        misses, seen = np.abs(depth[1:] - true), np.isfinite(depth[1:])
        scores = (misses / error[1:])[seen]
        is_right = np.mean(np.abs(found / velocities[:, np.newaxis] - 1) < 0.1, axis=1).min() > 0.9
        is_right &= np.mean((misses < np.maximum(2 * error[1:], 0.1 * true))[seen]) > 0.8
    return ("warned" if said else "right" if is_right else "wrong in silence"), is_right, scores, said, result.text


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, first + count):
            verdict, is_right, scores, said, text = trial(seed, Path(scratch))
            within = f"{np.mean(scores < 2):.0%} within two errors" if len(scores) else ""
            print(
                seed,
                verdict,
                f"(right: {is_right})",
                survey(seed)[1],
                text.splitlines()[1],
                within,
                *said,
                flush=True,
            )
