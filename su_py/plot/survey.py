"""One sheet for the picks of a line: traveltime curves, reciprocal misfits, and residuals by shot and geophone."""

from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.methods.picking.survey import Surveyed
from su_py.plot.figure import new_figure

_MOST_LABELS = 24
_SCALE = "RdBu_r"


def draw_survey(surveyed: Surveyed, names: list[str]) -> Any:
    figure = new_figure(12, 9)
    axes = figure.subplot_mosaic([["curves", "curves"], ["misfits", "residuals"]])
    order = np.argsort([shot.source for shot in surveyed.shots], kind="stable")
    _curves(axes["curves"], surveyed, order)
    _misfits(axes["misfits"], surveyed, order)
    _residuals(axes["residuals"], surveyed, order)
    labelled = np.arange(len(order))[:: -(-len(order) // _MOST_LABELS)]
    labels = [names[shot].split()[0].partition("=")[2] for shot in order[labelled]]
    word = names[0].partition("=")[0]
    axes["misfits"].set_xticks(labelled, labels)
    axes["misfits"].set_xlabel(f"To shot ({word})")
    for panel in ("misfits", "residuals"):
        axes[panel].set_yticks(labelled, labels)
        axes[panel].set(ylabel=f"Shot ({word})", ylim=(len(order) - 0.5, -0.5), facecolor="0.8")
    return figure


def _curves(axes: Any, surveyed: Surveyed, order: Array) -> None:
    verdicts = surveyed.verdicts
    for rank, index in enumerate(order):
        shot, colour = surveyed.shots[index], f"C{rank % 10}"
        rows = np.argsort(shot.receivers)
        places, times, errors = shot.receivers[rows], 1e3 * shot.picks.times[rows], 1e3 * shot.picks.errors[rows]
        axes.plot(places, times, ".-", color=colour, markersize=3, linewidth=0.8)
        axes.fill_between(places, times - errors, times + errors, color=colour, alpha=0.2, linewidth=0)
        axes.plot(shot.source, 0, "*", color=colour, markersize=10, clip_on=False)
        notes = [f"trigger {1e3 * verdicts.triggers[index]:+.3g} ms"] * bool(verdicts.triggers[index])
        notes += [f"position {verdicts.moves[index]:+.3g} m?"] * bool(verdicts.moves[index])
        notes += [f"misfit {1e3 * verdicts.unexplained[index]:+.3g} ms"] * bool(verdicts.unexplained[index])
        if notes:
            box = {"facecolor": "white", "edgecolor": colour, "alpha": 0.9}
            axes.annotate(
                ", ".join(notes),
                (shot.source, 0),
                (0, 12),
                textcoords="offset points",
                rotation=90,
                ha="center",
                bbox=box,
            )
    axes.set(title="First breaks, with triggers corrected", xlabel="Position along the line (m)", ylabel="Time (ms)")
    axes.grid(alpha=0.3)


def _limit(values: Array) -> float:
    known = np.abs(values[np.isfinite(values)])
    return max(float(np.percentile(known, 98)), 1e-6) if len(known) else 1.0


def _misfits(axes: Any, surveyed: Surveyed, order: Array) -> None:
    misfits = 1e3 * surveyed.verdicts.misfits[np.ix_(order, order)]
    triggers = 1e3 * surveyed.verdicts.triggers[order]
    # A false trigger would take up the whole scale, and may as well run off it.
    limit = 2 * _limit(misfits - np.subtract.outer(triggers, triggers))
    image = axes.imshow(misfits, cmap=_SCALE, vmin=-limit, vmax=limit, aspect="auto", interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label="Time there less time back (ms)", extend="both")
    axes.set_title("Reciprocal misfits as recorded" if np.isfinite(misfits).any() else "No shot has a reciprocal")


def _residuals(axes: Any, surveyed: Surveyed, order: Array) -> None:
    shots = [surveyed.shots[index] for index in order]
    residuals = 1e3 * np.concatenate([surveyed.shots[index].picks.times - surveyed.predicted[index] for index in order])
    ranks = np.repeat(np.arange(len(shots)), [len(shot.receivers) for shot in shots])
    stations, station = np.unique(np.concatenate([shot.receivers for shot in shots]).round(2), return_inverse=True)
    grid = np.full((len(shots), len(stations)), np.nan, np.float32)
    grid[ranks, station] = residuals
    limit = _limit(residuals)
    style = {"cmap": _SCALE, "vmin": -limit, "vmax": limit, "shading": "nearest", "rasterized": True}
    image = axes.pcolormesh(stations, np.arange(len(shots)), grid, **style)
    axes.figure.colorbar(image, ax=axes, label="Pick less the whole line's model (ms)", extend="both")
    title = "Residuals by shot and geophone" if np.isfinite(residuals).any() else "Residuals need three shots"
    axes.set(title=title, xlabel="Geophone (m)")
