"""The public refraction surveys as SU traces, with their authors' picks, read without the readers under test."""

import functools

import numpy as np

from su_py.traces.geometry import scaled
from tests.support import run, shared

_B_GEOMETRY = "sugeometry shots=shots.geo receivers=receivers.geo shotkey=ep"


def sgt_picks(path):
    """Times by (sx, gx)."""
    rows = [line.split("#")[0].split() for line in path.open()]
    x = [float(row[0]) for row in rows if len(row) == 2]
    return {(x[int(row[0]) - 1], x[int(row[1]) - 1]): float(row[2]) for row in rows if len(row) == 3}


@functools.cache
def survey(letter):
    """The traces, and the authors' time for each; NaN where they gave none."""
    if letter in ("a", "c"):
        folder = shared(f"field/refraction-{letter}")
        traces, theirs = run("suimport *.dat", cwd=folder).traces, sgt_picks(next(folder.glob("*.sgt")))
        keys = scaled(traces.headers, "sx"), scaled(traces.headers, "gx")
    elif letter == "b":
        folder = shared("field/refraction-b")
        traces = run(f"suimport *.seg2 delay=-0.2 | {_B_GEOMETRY}", cwd=folder).traces
        theirs = {(shot, channel): time for shot, channel, time, *_ in np.loadtxt(folder / "picks.dat")}
        keys = traces.headers["ep"], traces.headers["tracf"]
    else:
        traces = run("cat", shared(f"field/refraction-{letter}.su")).traces
        table = np.loadtxt(shared(f"field/refraction-{letter}.picks.csv"), delimiter=",", skiprows=1)
        theirs = {(shot, channel): time for shot, channel, time in table}
        keys = traces.headers["fldr"], traces.headers["tracf"]
    return traces, np.array([theirs.get(key, np.nan) for key in zip(*keys, strict=True)])


def errors(letter, command):
    """Our time less theirs for each trace that they picked, NaN where we did not; and what the command said."""
    traces, theirs = survey(letter)
    result = run(command, traces, quiet=False)
    ours = result.traces.headers["unscale"].astype(float)
    return (np.where(ours == 0, np.nan, ours) - theirs)[np.isfinite(theirs)], result.stderr
