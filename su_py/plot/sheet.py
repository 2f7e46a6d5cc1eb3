"""A sheet of panels, as sections or as spectra, under one display gain."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from su_py.arrays import Array, divide, peaks
from su_py.dsp import gains
from su_py.errors import DataError, ParameterError, report, suggestion
from su_py.options import Idle, Options, option
from su_py.plot import draw, figure, panels
from su_py.surveys.first_breaks import header_picks
from su_py.surveys.times import common_time_axis
from su_py.traces import Key, alignment, timeaxis
from su_py.traces.header import GRM_SPECTRUM_TRID

_WIGGLES_UP_TO = 60
_MOST_WIGGLES = 240  # on the whole sheet; more would run together


class Display(Options):
    style: str = option(
        "what to draw; auto is wiggle for few traces", "auto", choices=("auto", "image", "wiggle", "spectrum", "fk")
    )
    diff: bool = option("add a panel of the first input minus the second", False)
    panel: Key | None = option("draw a panel for each value of this header word")
    key: Key | None = option("header word for the trace axis", unset="from the headers")
    tmin: float | None = option("first time to draw", unit="s")
    tmax: float | None = option("last time to draw", unit="s")
    gain: str = option("display gain: each trace to its peak, or AGC", "none", choices=("none", "trace", "agc"))
    wagc: float | None = option("window of gain=agc", unit="s", above=0, unset="a quarter of the trace")
    tpow: float = option("multiply by time to this power", 0.0, low=-10, high=10)
    perc: float = option("clip at this percentile of magnitude", 99.0, above=0, high=100)
    clip: float | None = option("clip at this amplitude", above=0, unset="from perc=")
    scale: str = option("one gain and clip for all panels, or each its own", "shared", choices=("shared", "each"))
    picks: bool = option("mark the first breaks that the headers hold", True)
    fmax: float | None = option("highest frequency of a spectrum", unit="Hz", above=0, unset="Nyquist")
    db: float = option("range of a spectrum", 60.0, "dB", above=0)
    cmap: str | None = option("a Matplotlib colour map, such as seismic", unset="gray_r; viridis for spectra")
    title: str = option("title of the figure", "")
    labels: Sequence[str] | None = option("titles of the panels", unset="the file names")
    width: float | None = option("width of the figure", unit="inches", low=1, high=60, unset="to suit the panels")
    height: float | None = option("height of the figure", unit="inches", low=1, high=60, unset="to suit the panels")
    dpi: float = option("dots an inch", 100.0, low=10, high=600)

    def idle(self) -> Idle:
        if self.gain != "agc":
            yield "wagc", "without gain=agc"
        yield "perc clip" if self.style in ("spectrum", "fk") else "fmax db", f"with style={self.style}"


def to_section(args: Display, panel: panels.Panel, dt: float | None) -> draw.Section:
    traces = panel.traces
    if not dt and not timeaxis.intervals(traces.headers).any():
        raise DataError("the input has no sample interval (dt and d1 are 0); give dt= in seconds")
    dt = dt or traces.dt
    if args.wagc and args.wagc > 2 * traces.ns * dt:
        raise ParameterError(f"wagc={args.wagc:g} is longer than the traces; times are in seconds")
    samples, start = common_time_axis(traces, dt, args.tmin, args.tmax)
    axis = panels.trace_axis(panel, args.key)
    axis = axis._replace(label=axis.label + panel.note)
    picks = header_picks(traces) if args.picks else None
    picks = None if picks is None else picks * (1 + alignment.SHIFTS[alignment.of(traces)])
    return draw.Section(samples, dt, start, axis, panel.title, panels.time_label(traces), picks)


def difference(sections: list[draw.Section]) -> draw.Section:
    if len(sections) != 2:
        raise ParameterError(f"diff=1 needs two panels, not {len(sections)}")
    first, second = sections
    if (first.samples.shape, first.dt, first.start) != (second.samples.shape, second.dt, second.start):
        raise DataError("diff=1 needs two inputs with the same number of traces and the same time axis")
    return first._replace(samples=first.samples - second.samples, title="difference", picks=None)


def display_gain(args: Display, section: draw.Section) -> Array:
    """The factor for each sample."""
    samples = section.samples
    factor = gains.time_gain(samples.shape[1], section.dt, section.start, args.tpow, 0).astype(np.float64)
    if args.gain == "trace":
        return divide(factor, peaks(samples * factor))
    if args.gain == "agc":
        half = gains.half_window(args.wagc or gains.default_window(samples.shape[1], section.dt), section.dt)
        gained = (samples * factor).astype(np.float32)
        return (
            factor
            / gains.guarded(gains.local_amplitude(gained, half, "agc", None))
            * samples.any(axis=1, keepdims=True)
        )
    return factor


def with_gain(args: Display, sections: list[draw.Section], comparable: bool) -> list[draw.Section]:
    factors = [display_gain(args, section) for section in sections]
    if args.scale == "shared" and comparable and len({section.samples.shape for section in sections}) == 1:
        # One gain for all, from whichever is louder there, so that the panels can be compared.
        least = np.min([np.where(factor > 0, factor, np.inf) for factor in factors], axis=0)
        factors = [np.where(np.isfinite(least), least, 0)] * len(sections)
    return [
        section._replace(samples=(section.samples * factor).astype(np.float32))
        for section, factor in zip(sections, factors, strict=True)
    ]


def colour_map(args: Display, default: str) -> str:
    from matplotlib import colormaps

    if args.cmap and args.cmap not in colormaps:
        raise ParameterError(f"cmap={args.cmap} is not a Matplotlib colour map{suggestion(args.cmap, colormaps)}")
    return args.cmap or default


def draw_sections(args: Display, grid: list[Any], sections: list[draw.Section], coherence: bool) -> None:
    few = max(len(section.samples) for section in sections) <= _WIGGLES_UP_TO and not coherence
    few &= sum(len(section.samples) for section in sections) <= _MOST_WIGGLES
    shared = args.clip or draw.clip_level(sections, 100 if coherence and "perc" not in args.changed() else args.perc)
    for axes, section in zip(grid, sections, strict=True):
        clip = shared if args.clip or args.scale == "shared" else draw.clip_level([section], args.perc)
        report(f"{section.title or 'input'}: clip={clip:g}")
        if args.style == "wiggle" or (args.style == "auto" and few and not args.cmap):
            draw.draw_wiggles(axes, section, clip)
        else:
            draw.draw_image(axes, section, clip, colour_map(args, "viridis" if coherence else "gray_r"), coherence)
        draw.label_section(axes, section)
    half_sample = sections[0].dt / 2
    grid[0].set_ylim(
        max(each.end for each in sections) + half_sample, min(each.start for each in sections) - half_sample
    )


def draw_panels(found: list[panels.Panel], dt: float | None, args: Display, window: bool) -> Any:
    sections = [to_section(args, panel, dt) for panel in found]
    sections += [difference(sections)] if args.diff else []
    if args.labels and len(args.labels) > len(sections):
        raise ParameterError(f"labels= has {len(args.labels)} names for {len(sections)} panels")
    sections = [
        section._replace(title=figure.plain_text(label)) if label else section
        for section, label in itertools.zip_longest(
            with_gain(args, sections, args.diff or panels.same_traces(found)), args.labels or ()
        )
    ]
    if args.style in ("spectrum", "fk") and args.scale == "each":
        sections = [
            each._replace(samples=divide(each.samples, np.linalg.norm(each.samples.astype(float)))) for each in sections
        ]

    count = 1 if args.style == "spectrum" else len(sections)
    columns = count if count <= 5 else math.ceil(math.sqrt(1.6 * count))
    rows = math.ceil(count / columns)
    size = (
        args.width or min(5 + 3.5 * columns, 18),
        args.height or (5 if args.style == "spectrum" else min(4 + 3 * rows, 18)),
    )
    sheet = figure.new_figure(*size, window)
    cells = sheet.subplots(rows, columns, sharey=True, squeeze=False).ravel().tolist()
    grid = cells[:count]
    if args.style == "spectrum":
        draw.draw_spectra(grid[0], sections, args.fmax, args.db)
    elif args.style == "fk":
        image = draw.draw_fk(grid, sections, args.fmax, args.db, colour_map(args, "viridis"))
        sheet.colorbar(image, ax=grid, label="Amplitude (dB)")
    else:
        draw_sections(args, grid, sections, found[0].traces.headers["trid"][0] == GRM_SPECTRUM_TRID)
    for place, axes in enumerate(cells):
        axes.set_visible(place < count)
        axes.yaxis.label.set_visible(place % columns == 0)
    if args.title:
        sheet.suptitle(figure.plain_text(args.title))
    return sheet
