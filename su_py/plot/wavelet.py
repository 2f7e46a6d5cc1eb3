"""One sheet for an estimated wavelet: its shape, its spectrum, and the phase scan or the tie at a well."""

from typing import Any

import numpy as np

from su_py.methods.deconvolution import estimate, tie
from su_py.methods.deconvolution.phase import ANGLES
from su_py.plot.figure import new_figure, plain_text


def draw_wavelet(found: estimate.Estimate | tie.Tie, dt: float, title: str | None) -> Any:
    figure, (samples, origin, *_) = new_figure(11, 7), found.wavelet
    axes = figure.subplot_mosaic([["wavelet", "spectrum"], ["evidence", "evidence"]])
    times = 1e3 * dt * (np.arange(len(samples)) - origin)
    axes["wavelet"].plot(times, samples, "k")
    axes["wavelet"].fill_between(times, samples, where=samples > 0, interpolate=True, color="0.6")
    axes["wavelet"].set(title="Wavelet", xlabel="Time (ms)")
    own = np.abs(np.fft.rfft(samples, 8 * len(samples))) ** 2
    spectra = {"wavelet": own / own.max()} | ({} if isinstance(found, tie.Tie) else {"data": found.spectrum.power})
    for name, power in spectra.items():
        axes["spectrum"].plot(np.linspace(0, 0.5 / dt, len(power)), 10 * np.log10(power + 1e-12), label=name)
    axes["spectrum"].set(title="Spectrum", xlabel="Frequency (Hz)", ylabel="dB", ylim=(-60, 3))
    if isinstance(found, tie.Tie):
        for name in ("trace", "synthetic"):
            axes["evidence"].plot(dt * np.arange(len(found.trace)), getattr(found, name), linewidth=1, label=name)
        axes["evidence"].set(title=tie.describe(found), xlabel="Time from the top of the log (s)")
    else:
        axes["spectrum"].axhline(10 * np.log10(found.spectrum.damping), color="0.5", linestyle=":", label="damping")
        for name, scan in found.scans.items():
            axes["evidence"].plot(
                np.degrees(ANGLES), scan.kurtosis[0], label="after minimum phase" if name == "minimum" else "alone"
            )
        axes["evidence"].axhline(3, color="0.5", linestyle=":", label="Gaussian noise")
        axes["evidence"].set(title=estimate.describe(found.wavelet), xlabel="Rotation (degrees)", ylabel="Kurtosis")
    for name, each in axes.items():
        each.grid(alpha=0.3)
        if name != "wavelet":
            each.legend()
    if title:
        figure.suptitle(plain_text(title))
    return figure
