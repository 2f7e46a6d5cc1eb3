"""Draw sections and spectra on Matplotlib axes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.dsp import fourier
from su_py.dsp.running import triangle_sum
from su_py.dsp.spectrum import cosine_taper, power_spectra
from su_py.errors import warn
from su_py.plot.panels import Axis

MOST_WIGGLES = 300
_WIGGLE_REACH = 1.5
_SHARP_COLUMNS = 400


class Section(NamedTuple):
    """Samples ready to draw. `picks` has NaN for a trace with none."""

    samples: Array
    dt: float
    start: float
    axis: Axis
    title: str
    time_label: str = "Time (s)"
    picks: "Array | None" = None

    @property
    def spacing(self) -> float:
        steps = np.abs(np.diff(self.axis.places))
        return float(np.median(steps)) or 1.0 if len(steps) else 1.0

    @property
    def end(self) -> float:
        return self.start + (self.samples.shape[1] - 1) * self.dt


def clip_level(sections: Sequence[Section], perc: float) -> float:
    """One clip for all: the largest of their percentiles of non-zero magnitude."""
    live = [np.abs(section.samples[section.samples != 0]) for section in sections]
    return max((float(np.percentile(values, perc)) for values in live if len(values)), default=1.0)


def draw_image(axes: Any, section: Section, clip: float, cmap: str, from_zero: bool = False) -> Any:
    places, spacing = section.axis.places, section.spacing
    order = np.argsort(places, kind="stable")
    low, high = places.min() - spacing / 2, places.max() + spacing / 2
    values = np.clip(section.samples[order] / np.float32(clip), -1, 1)
    if len(places) > 1 and np.ptp(np.diff(places[order])) > 0.02 * spacing:
        # Uneven traces go to their true places, and a gap stays blank.
        edges = np.linspace(low, high, min(int(6 * (high - low) / spacing), 4000) + 1)
        columns = (edges[1:] + edges[:-1]) / 2
        nearest = np.rint(np.interp(columns, places[order], np.arange(len(places)))).astype(int)
        values = values[nearest]
        values[np.abs(places[order][nearest] - columns) > max(0.8 * spacing, edges[1] - edges[0])] = np.nan
    elif len(places) < _SHARP_COLUMNS / 3 and not from_zero:
        # Matplotlib smooths both ways when it thins the time axis, which would smear a few traces into each other.
        values = np.repeat(values, -(-_SHARP_COLUMNS // len(places)), axis=0)
    extent = (low, high, section.end + section.dt / 2, section.start - section.dt / 2)
    return axes.imshow(
        values.T,
        extent=extent,
        aspect="auto",
        cmap=cmap,
        vmin=0 if from_zero else -1,
        vmax=1,
        interpolation_stage="data",
    )


def draw_wiggles(axes: Any, section: Section, clip: float) -> None:
    step = -(-len(section.samples) // MOST_WIGGLES)
    spacing = section.spacing * step
    times = section.start + section.dt * np.arange(section.samples.shape[1])
    heavy = section.samples[::step].size > 200_000  # as vectors, these would make a PDF of many megabytes
    swings = np.clip(section.samples[::step] / np.float32(clip), -_WIGGLE_REACH, _WIGGLE_REACH) * spacing
    for place, swing in zip(section.axis.places[::step], swings, strict=True):
        (line,) = axes.plot(place + swing, times, color="black", linewidth=0.5, rasterized=heavy)
        axes.fill(*positive_lobes(place, swing, times), color="black", linewidth=0, rasterized=heavy)
    axes.set_xlim(section.axis.places.min() - 1.6 * spacing, section.axis.places.max() + 1.6 * spacing)


def positive_lobes(place: float, swing: Array, times: Array) -> tuple[Array, Array]:
    """One outline of a trace's peaks, closed along its baseline at the true zero crossings."""
    before = np.flatnonzero(swing[:-1] * swing[1:] < 0)
    share = swing[before] / (swing[before] - swing[before + 1])
    crossings = times[before] + share * (times[before + 1] - times[before])
    heights = np.insert(np.maximum(swing, 0), before + 1, 0)
    return place + np.pad(heights, 1), np.pad(np.insert(times, before + 1, crossings), 1, mode="edge")


def label_section(axes: Any, section: Section) -> None:
    axis = section.axis
    if section.picks is not None:
        axes.plot(axis.places, section.picks, "_", color="red", markersize=5, markeredgewidth=1.2, scalex=False)
    if axis.ticks is not None:
        ticks = axis.ticks
        axes.xaxis.set_major_formatter(lambda place, _: f"{ticks[np.argmin(np.abs(axis.places - place))]:.10g}")
    else:
        axes.ticklabel_format(axis="x", useOffset=False, style="plain")
        if not axis.is_distance:
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(title=section.title, xlabel=axis.label, ylabel=section.time_label)


def draw_spectra(axes: Any, sections: Sequence[Section], fmax: float | None, depth: float) -> None:
    """Mean amplitude spectra, in dB below the highest point of any."""
    curves = []
    for section in sections:
        freqs, power = power_spectra(section.samples, section.dt)
        half = len(freqs) // 400
        curves.append((freqs, triangle_sum(power.mean(axis=0), half) / triangle_sum(np.ones(len(freqs)), half)))
    top = max(power.max() for _, power in curves) or 1.0
    lines = [axes.plot(freqs, 10 * np.log10(power / top + 1e-30), linewidth=1)[0] for freqs, power in curves]
    axes.set(xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", ylim=(-depth, 3))
    axes.set_xlim(0, fmax or max(freqs[-1] for freqs, _ in curves))
    axes.grid(alpha=0.3)
    if any(section.title for section in sections):
        axes.legend(lines, [" " + section.title for section in sections])  # a leading '_' would hide the label


def fk_spectrum(section: Section) -> tuple[Array, tuple[float, float, float, float]]:
    """Power over (frequency, wavenumber), with waves that travel toward larger positions at positive wavenumber."""
    places = section.axis.places
    order = np.argsort(places, kind="stable")
    slots = np.rint((places[order] - places.min()) / section.spacing).astype(int)
    if len(set(slots.tolist())) < len(slots) or slots[-1] >= 4 * len(slots):
        warn("the traces are unevenly spaced; the f-k spectrum takes them as even")
        slots = np.arange(len(slots))
    ns = section.samples.shape[1]
    grid = np.zeros((slots[-1] + 1, ns))
    grid[slots] = section.samples[order] * cosine_taper(ns, 0.1)
    grid *= cosine_taper(len(grid), 0.3)[:, np.newaxis]
    count = fourier.fast_length(max(len(grid), 256 if ns < 16384 else 2))
    spectrum = np.fft.fftshift(
        np.fft.ifft(fourier.forward(grid, fourier.fast_length(ns)), count, axis=0, norm="ortho"), 0
    )
    nyquist, half_bin = 0.5 / section.spacing, 0.5 / (count * section.spacing)
    return np.abs(spectrum.T) ** 2, (-nyquist - half_bin, nyquist - half_bin, 0, 0.5 / section.dt)


def draw_fk(all_axes: Sequence[Any], sections: Sequence[Section], fmax: float | None, depth: float, cmap: str) -> Any:
    spectra = [fk_spectrum(section) for section in sections]
    top = max(power.max() for power, _ in spectra) or 1.0
    for axes, section, (power, extent) in zip(all_axes, sections, spectra, strict=True):
        decibels = 10 * np.log10(power / top + 1e-30)
        image = axes.imshow(decibels, extent=extent, origin="lower", aspect="auto", cmap=cmap, vmin=-depth, vmax=0)
        unit = "m" if section.axis.is_distance else "unit of " + section.axis.label.lower()
        axes.set(title=section.title, xlabel=f"Wavenumber (cycles per {unit})", ylabel="Frequency (Hz)")
        axes.set_ylim(0, fmax or extent[3])
    return image
