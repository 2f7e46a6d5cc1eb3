"""One sheet for a whole refraction line: its traveltimes, the section under its topography, and the misfit."""

import textwrap
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.methods.layering.fitting import Fit
from su_py.methods.layering.layers import Layers
from su_py.methods.layering.rays import Rays
from su_py.methods.layering.section import LayeredSection
from su_py.methods.tomography import Tomogram
from su_py.methods.traveltimes import Traveltimes
from su_py.plot.figure import new_figure, plain_text

_FILLS = ("#f1dfb5", "#d4b483", "#b0bcc4", "#83909b")
_DOTS = ("#c9971c", "#b5522d", "#2a7ab0", "#3c8c50")
_MOST_CURVES, _NOTE_WIDTH = 20, 150


def draw_layers(fit: Fit[Layers], section: LayeredSection, notes: list[str], title: str | None) -> Any:
    rays = Rays(fit.model.ground, fit.picks)
    figure, axes = _sheet(fit.picks, fit.times, rays.layers, notes, title)
    ground, x, datum = fit.model.ground, section.x, section.elevation
    tops = np.array([ground.top_at(layer, x) for layer in range(fit.model.nlayer)])
    thickness = max(float((datum - tops[-1] + np.nan_to_num(section.depth_error[-1])).max()), 2 * fit.picks.spacing)
    floors = np.vstack([tops[1:], np.full(len(x), tops[-1].min() - 0.35 * thickness)])
    for layer, (top, floor) in enumerate(zip(tops, floors, strict=True)):
        axes.fill_between(x, top, floor, color=_FILLS[layer], linewidth=0)
        faults = ground.nodes[fit.model.faults[layer]]
        axes.vlines(faults, np.interp(faults, x, floor), np.interp(faults, x, top), "k", ":", linewidth=1)
        for part in np.split(np.arange(len(x)), np.searchsorted(x, faults)):
            if len(middle := part[len(part) // 4 : len(part) - len(part) // 4]):
                row = middle[
                    np.argmax(np.minimum(top - floor, 0.2 * thickness)[middle] - 1e-3 * np.abs(middle - middle.mean()))
                ]
                words = f"{section.velocity[layer, row]:.0f} m/s"
                axes.text(
                    x[row],
                    (top[row] + floor[row]) / 2,
                    words,
                    ha="center",
                    va="center",
                    bbox={"color": "white", "alpha": 0.7, "pad": 1},
                )
        if layer:
            seen, error, first = datum - section.depth[layer], section.depth_error[layer], layer == 1
            axes.plot(x, top, "k--", linewidth=0.6, label="no ray" * bool(first and np.isnan(section.depth).any()))
            axes.fill_between(
                x,
                seen - 2 * error,
                seen + 2 * error,
                color="k",
                alpha=0.15,
                linewidth=0,
                label="two standard errors" * first,
            )
            axes.plot(x, seen, "k", linewidth=1.2)
            met = np.concatenate([legs[-1] for legs, _ in rays.paths(layer)])
            met = met[(met >= x[0]) & (met <= x[-1])]
            axes.plot(
                met,
                ground.top_at(layer, met),
                ".",
                color=_DOTS[layer],
                markersize=4,
                label=f"rays on layer {layer + 1}",
            )
    _surface(axes, fit.picks, floors[-1, 0])
    return figure


def draw_tomogram(picks: Traveltimes, computed: Array, tomogram: Tomogram, notes: list[str], title: str | None) -> Any:
    figure, axes = _sheet(picks, computed, np.zeros(len(computed), int), notes, title)
    heights = tomogram.elevation[:, np.newaxis] - np.append(0, tomogram.depth)
    velocity = np.ma.masked_invalid(np.hstack([tomogram.velocity[:, :1], tomogram.velocity]))
    x = np.broadcast_to(tomogram.x[:, np.newaxis], heights.shape)
    low, high = np.nanpercentile(tomogram.velocity, [0, 98])
    image = axes.contourf(x, heights, velocity, np.linspace(low, high + 1, 41), cmap="Spectral_r", extend="max")
    lines = axes.contour(x, heights, velocity, 6, colors="k", linewidths=0.4)
    axes.clabel(lines, fontsize=7, fmt="%.0f")
    figure.colorbar(
        image,
        ax=axes,
        label="Velocity (m/s); blank where no ray passes",
        ticks=[level for level in lines.levels if low <= level <= high],
        location="bottom",
        shrink=0.5,
        aspect=40,
    )
    _surface(axes, picks, heights[~np.ma.getmaskarray(velocity)].min())
    return figure


def _sheet(picks: Traveltimes, computed: Array, layers: Array, notes: list[str], title: str | None) -> tuple[Any, Any]:
    """The figure, on an A4 page, and the axes that are left for the section."""
    figure = new_figure(11.69, 8.27)
    lines = [part for note in notes for part in textwrap.wrap(note, _NOTE_WIDTH)]
    times, section, misfits, below = figure.subplots(4, height_ratios=[3, 3, 1, 0.16 * len(lines)])
    shots = np.arange(picks.shot.max() + 1)
    shown = np.isin(picks.shot, np.linspace(0, shots[-1], min(len(shots), _MOST_CURVES)).round())
    for shot in np.unique(picks.shot[shown]):
        rows = np.flatnonzero(picks.shot == shot)
        x, t, source = picks.gx[rows], 1e3 * computed[rows], picks.sx[rows[0]]
        if np.abs(x - source).min() < 1.5 * picks.spacing:
            x, t = np.append(x, source), np.append(t, 0)
        times.plot(np.sort(x), t[np.argsort(x)], "k", linewidth=0.5, label="computed" * bool(shot == 0))
    for layer in np.unique(layers):
        own, label = layers == layer, f"picked, layer {layer + 1}" if layers.any() else "picked"
        style = {"color": _DOTS[layer if layers.any() else 2], "markersize": 3, "rasterized": len(layers) > 5000}
        times.plot(picks.gx[own & shown], 1e3 * picks.times[own & shown], ".", label=label, **style)
        misfits.plot(picks.gx[own], 1e3 * (picks.times - computed)[own], ".", **style)
    some = f", {_MOST_CURVES} of {len(shots)} shots" * (len(shots) > _MOST_CURVES)
    times.set(ylabel=f"Time (ms){some}", ylim=(0, 1.15e3 * picks.times.max()))
    times.legend(loc="upper center", ncols=5, frameon=False)
    misfits.axhspan(-1e3 * picks.usual_error, 1e3 * picks.usual_error, color="k", alpha=0.1, linewidth=0)
    misfits.set(ylabel="Picked less\ncomputed (ms)", xlabel="Position along the line (m)")
    margin = 0.12 * np.ptp(picks.stations)
    ends = np.clip(picks.x[[0, -1]], picks.stations[0] - margin, picks.stations[-1] + margin)
    for axes in (times, section, misfits):
        axes.set_xlim(ends[0] - margin / 10, ends[1] + margin / 10)
        axes.grid(alpha=0.25)
    below.axis("off")
    below.text(0, 1, "\n".join(lines), va="top", fontsize=8, in_layout=False)
    if title:
        figure.suptitle(plain_text(title))
    return figure, section


def _surface(axes: Any, picks: Traveltimes, bottom: float) -> None:
    shots, top = np.unique(picks.source), picks.ground.max()
    axes.plot(picks.x, picks.ground, "k", linewidth=1)
    axes.plot(picks.x[shots], picks.z[shots], "r*", markersize=7, label="shots")
    axes.set(ylabel="Elevation (m)" if picks.ground.any() else "Depth (m)", ylim=(bottom, top + 0.15 * (top - bottom)))
    if not picks.ground.any():
        axes.yaxis.set_major_formatter(lambda height, _: f"{0 - height:g}" * bool(height <= 0))
    axes.legend(loc="upper center", ncols=6, frameon=False, borderaxespad=0)
