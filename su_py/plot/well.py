"""One sheet for a well: time against depth, and the velocities with their errors."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from su_py.methods.vsp.velocity import TimeDepth
from su_py.plot.figure import new_figure, plain_text


def draw_velocities(tables: Sequence[tuple[str, TimeDepth]], title: str | None) -> Any:
    figure = new_figure(9, 8)
    times, speeds = figure.subplots(1, 2, sharey=True)
    for number, (name, table) in enumerate(tables):
        colour, depth, is_first, error = f"C{number}", table.depth, number == 0, 2 * table.interval_velocity_error
        times.plot(table.time, depth, ".", color=colour, markersize=4, label=f"first breaks, {name}")
        times.plot(table.vertical_time, depth, color=colour, linewidth=1, label="vertical time" * is_first)
        times.plot(table.time[table.is_bad], depth[table.is_bad], "rx", label="left out" * bool(table.is_bad.any()))
        low, high = table.interval_velocity - error, table.interval_velocity + error
        speeds.fill_betweenx(
            depth, low, high, color=colour, alpha=0.25, linewidth=0, label="two standard errors" * is_first
        )
        for kind, style in (("interval", "-"), ("rms", "--"), ("average", ":")):
            speeds.plot(getattr(table, f"{kind}_velocity"), depth, style, color=colour, label=kind * is_first)
    known = np.concatenate([table.interval_velocity for _, table in tables])
    times.set(xlabel="One-way time (s)", ylabel="Depth (m)", xlim=(0, None))
    speeds.set(xlabel="Velocity (m/s)", xlim=(0, 1.25 * np.percentile(np.nan_to_num(known), 95) or None))
    times.invert_yaxis()
    for axes, place in ((times, "upper right"), (speeds, "lower left")):
        axes.legend(loc=place)
        axes.grid(alpha=0.3)
    if title:
        figure.suptitle(plain_text(title))
    return figure
