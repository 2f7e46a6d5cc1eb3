"""One sheet for a shot: before and after, what was removed, and the phase velocities that the cone was read from."""

from typing import Any

import numpy as np

from su_py.arrays import Array, divide
from su_py.dsp.running import triangle_mean
from su_py.methods.groundroll.lwd import Decomposition
from su_py.methods.groundroll.shot import Shot
from su_py.plot.draw import Section, draw_image
from su_py.plot.figure import new_figure, plain_text
from su_py.plot.panels import Axis

_GAIN_PERIODS, _CLIP = 15, 3.0


def draw_shot(shot: Shot, parts: Decomposition, noise: Array, title: str) -> Any:
    figure, design, order = new_figure(14, 7), parts.design, np.argsort(shot.offsets, kind="stable")
    *panels, scan = figure.subplots(1, 4)
    before, removed, offsets = shot.samples[shot.live[order]], noise[shot.live[order]], shot.offsets[order]
    # One gain for all three, made from the output, so that they compare and the reflections show.
    power = triangle_mean(np.square(before - removed, dtype=np.float64), round(_GAIN_PERIODS * design.period / shot.dt))
    level = np.sqrt(power + 0.01 * power.mean(axis=1, keepdims=True))
    for axes, samples, name in zip(
        panels, (before, before - removed, removed), ("Input", "Output", "Removed"), strict=True
    ):
        section = Section(divide(samples, level), shot.dt, float(shot.starts.min()), Axis(offsets, ""), "")
        draw_image(axes, section, _CLIP, "gray")
        if name == "Input" and design.options.cone and not parts.is_clean:
            for slowness in (1 / design.vcut, design.slownesses[-1]):
                axes.plot(offsets, slowness * np.abs(offsets), "r", linewidth=0.8)
        axes.set(
            title=name, xlabel="Offset (m)", ylabel="Time (s)" * (name == "Input"), ylim=(section.end, section.start)
        )
    dispersion = shot.reading.dispersion
    is_shown = (dispersion.power > 1e-3 * dispersion.power.max())[:, np.newaxis]
    image = scan.pcolormesh(
        dispersion.freqs,
        1 / dispersion.slownesses,
        (dispersion.shares * is_shown).T,
        vmin=0,
        vmax=1,
        cmap="magma_r",
        shading="nearest",
        rasterized=True,
    )
    figure.colorbar(image, ax=scan, label="Share of the power at that frequency")
    chosen = "no ground roll found"
    if not parts.is_clean:
        vmin = 1 / design.slownesses[-1]
        scan.plot([0, design.fmax, design.fmax, 0], [design.vcut, design.vcut, vmin, vmin], "tab:blue", scalex=False)
        chosen = f"vmin={vmin:.0f} vcut={design.vcut:.0f} fmax={design.fmax:g}"
    scan.set(title=chosen, xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)", yscale="log")
    scan.set_yticks([50, 100, 200, 500, 1000, 2000, 5000], "50 100 200 500 1000 2000 5000".split())
    figure.suptitle(plain_text(title))
    return figure
