"""One sheet for a measured Q: the spectra against time, and the loss that their slopes show."""

from typing import Any

import numpy as np

from su_py.methods.absorption.measure import Measured
from su_py.plot.figure import new_figure, plain_text


def draw_absorption(measured: Measured, title: str | None) -> Any:
    figure = new_figure(10, 7)
    spectra, losses = figure.subplots(1, 2, sharey=True)
    image = spectra.pcolormesh(
        measured.freqs, measured.times, 10 / np.log(10) * measured.logs, vmin=-30, vmax=0, shading="nearest"
    )
    figure.colorbar(image, ax=spectra, label="dB; blank where noise rules")
    spectra.set(title="Spectra", xlabel="Frequency (Hz)", ylabel="Time (s)")
    spectra.invert_yaxis()
    values = (
        f"{q:.0f} ± {error:.0f}" if np.isfinite(q) else "none"
        for q, error in zip(*measured.absorption[1:], strict=True)
    )
    losses.plot(1e3 * measured.losses, measured.times, "k.", label="from each spectrum's slope")
    losses.plot(1e3 * measured.fitted, measured.times, "r", label="fitted")
    losses.set_title(f"Q: {', '.join(values)}", wrap=True)
    losses.set_xlabel("Time over Q (ms)")
    losses.legend()
    losses.grid(alpha=0.3)
    if title:
        figure.suptitle(plain_text(title))
    return figure
