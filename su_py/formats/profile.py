"""The refractor profile: CSV under comment lines that give each choice and each doubt."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import joined
from su_py.formats.results import results_text
from su_py.methods.refraction.profile import Analysis, Profile

VERSION = 1


def profile_text(
    analysis: Analysis, profile: Profile, given: set[str], doubts: list[str], more: dict[str, Array]
) -> str:
    """`given` names the values that the user set, and `more` holds further columns in metres."""
    notes = [f"su_py refractor profile, version {VERSION}; metres and seconds; errors are standard errors"]
    notes += _choices(analysis, given) + [f"warning: {doubt}" for doubt in doubts]
    columns = {name: getattr(profile, name) for name in ("x", "velocity", "time_depth", "depth", "depth_error")} | more
    return results_text(notes, columns, {"velocity": 0, "time_depth": 6})


def _choices(analysis: Analysis, given: set[str]) -> list[str]:
    """Each value as the parameter that would set it, and then where it came from."""
    spread, line, tab, scan = analysis.spread, analysis.line, analysis.reciprocal, analysis.scan

    def note(name: str, value: str, origin: str) -> str:
        return f"{name}={value}  ({'given' if name in given else origin})"

    good = scan.xy[scan.as_good]
    straightest = f"{good[0]:.4g}" + f" to {good[-1]:.4g}" * (len(good) > 1)
    xy = f"straightest at {straightest} of 0 to {scan.xy[-1]:.4g}" + "; the data cannot tell" * (not scan.resolved)
    xy += f"; v1 implies {analysis.xy_theory:.3g}" * bool(np.isfinite(analysis.xy_theory))
    v1 = {"direct": "the direct wave", "xy": "the optimum XY"}.get(analysis.v1_source)
    reciprocal = f"forward {tab.forward:.5f}, reverse {tab.reverse:.5f}"
    reciprocal += "" if tab.from_xy is None else f", by the optimum XY {tab.from_xy:.5f}"
    v2_errors = np.ceil(analysis.slowness_errors / line.slowness**2)
    notes = [
        note("shots", joined([shot.position for shot in spread.shots]), "the default pair"),
        note("crossover", joined(spread.crossovers), "offsets; 0 where every first arrival is refracted"),
        note("window", f"{spread.window:.3g}", "one period"),
        note("tab", f"{tab.time:.5f}", f"+-{tab.error:.5f}; {reciprocal}"),
        note("xy", f"{analysis.xy:.4g}", xy),
        note("v2", joined(np.rint(1 / line.slowness)), f"+-{joined(v2_errors)}; scatter {line.scatter:.2g} s"),
        note("faults", joined(line.faults), f"+-{joined(np.round(analysis.fault_errors, 1))}")
        if len(line.faults)
        else note("nfault", "0", "no change of velocity stands out"),
        note("v1", f"{analysis.v1:.0f}", f"+-{analysis.v1_error:.0f}; from {v1}")
        if np.isfinite(analysis.v1)
        else "v1 is unknown",
    ]
    for shot, arrivals in zip(spread.shots, spread.arrivals, strict=True):
        for places, what in ((arrivals.reversed, "reversed and turned over"), (arrivals.rejected, "unlike the rest")):
            notes += [f"shot at {shot.position:g}: {what}: geophones at {joined(places)}"] if len(places) else []
    return notes
