import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from su_py.arrays import Array, divide, peaks
from su_py.cli.job import Job
from su_py.cli.params import ANY_COUNT, Key, Param
from su_py.cli.program import Program
from su_py.dsp import gains
from su_py.errors import DataError, ParameterError, suggestion
from su_py.plot import draw, figure, panels
from su_py.programs.options import refuse_unused
from su_py.programs.picks import header_picks
from su_py.traces import alignment, timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import GRM_SPECTRUM_TRID
from su_py.traces.io import iter_su

_WIGGLES_UP_TO = 60


def read_panels(job: Job, path: str) -> list[panels.Panel]:
    blocks: Iterator[Traces] = job.blocks() if path == "-" else job.checked(iter_su(path, endian=job.args.endian))
    name = "" if path == "-" else figure.plain_text(path.rpartition("/")[2])
    return panels.collect(blocks, name, job.args.panel, contiguous=job.args.style == "fk")


def to_section(job: Job, panel: panels.Panel) -> draw.Section:
    args, traces = job.args, panel.traces
    if not args.dt and not timeaxis.intervals(traces.headers).any():
        raise DataError("the input has no sample interval (dt and d1 are 0); give dt= in seconds")
    dt = args.dt or traces.dt
    if args.wagc and args.wagc > 2 * traces.ns * dt:
        raise ParameterError(f"wagc={args.wagc:g} is longer than the traces; times are in seconds")
    samples, start = panels.common_time_axis(traces, dt, args.tmin, args.tmax)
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


def display_gain(job: Job, section: draw.Section) -> Array:
    """The factor for each sample."""
    args, samples = job.args, section.samples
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


def with_gain(job: Job, sections: list[draw.Section]) -> list[draw.Section]:
    factors = [display_gain(job, section) for section in sections]
    if job.args.scale == "shared" and len({section.samples.shape for section in sections}) == 1:
        # One gain for all, from whichever is louder there, so that the panels can be compared.
        least = np.min([np.where(factor > 0, factor, np.inf) for factor in factors], axis=0)
        factors = [np.where(np.isfinite(least), least, 0)] * len(sections)
    return [
        section._replace(samples=(section.samples * factor).astype(np.float32))
        for section, factor in zip(sections, factors, strict=True)
    ]


def colour_map(job: Job, default: str) -> str:
    from matplotlib import colormaps

    if job.args.cmap and job.args.cmap not in colormaps:
        raise ParameterError(
            f"cmap={job.args.cmap} is not a Matplotlib colour map{suggestion(job.args.cmap, colormaps)}"
        )
    return job.args.cmap or default


def draw_sections(job: Job, grid: list[Any], sections: list[draw.Section], coherence: bool) -> None:
    args = job.args
    few = max(len(section.samples) for section in sections) <= _WIGGLES_UP_TO and len(sections) <= 4 and not coherence
    shared = args.clip or draw.clip_level(sections, 100 if coherence and "perc" not in args.given else args.perc)
    for axes, section in zip(grid, sections, strict=True):
        clip = shared if args.clip or args.scale == "shared" else draw.clip_level([section], args.perc)
        job.report(f"{section.title or 'input'}: clip={clip:g}")
        if args.style == "wiggle" or (args.style == "auto" and few and not args.cmap):
            draw.draw_wiggles(axes, section, clip)
        else:
            draw.draw_image(axes, section, clip, colour_map(job, "viridis" if coherence else "gray_r"), coherence)
        draw.label_section(axes, section)
    half_sample = sections[0].dt / 2
    grid[0].set_ylim(
        max(each.end for each in sections) + half_sample, min(each.start for each in sections) - half_sample
    )


def run(job: Job) -> None:
    args = job.args
    if args.out:
        figure.picture_format(args.out)
    elif not figure.has_display():
        raise ParameterError("there is no display for a window; give out=FILE (.png, .pdf or .svg)")
    if args.gain != "agc":
        refuse_unused(job, ("wagc",), "without gain=agc")
    spectral = args.style in ("spectrum", "fk")
    refuse_unused(job, ("perc", "clip") if spectral else ("fmax", "db"), f"with style={args.style}")
    found = [panel for path in args.operands or ["-"] for panel in read_panels(job, path)]
    sections = [to_section(job, panel) for panel in found]
    sections += [difference(sections)] if args.diff else []
    if len(args.labels or ()) > len(sections):
        raise ParameterError(f"labels= has {len(args.labels)} names for {len(sections)} panels")
    sections = [
        section._replace(title=figure.plain_text(label)) if label else section
        for section, label in itertools.zip_longest(with_gain(job, sections), args.labels or ())
    ]
    if spectral and args.scale == "each":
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
    sheet = figure.new_figure(*size, window=not args.out)
    cells = sheet.subplots(rows, columns, sharey=True, squeeze=False).ravel().tolist()
    grid = cells[:count]
    if args.style == "spectrum":
        draw.draw_spectra(grid[0], sections, args.fmax, args.db)
    elif args.style == "fk":
        image = draw.draw_fk(grid, sections, args.fmax, args.db, colour_map(job, "viridis"))
        sheet.colorbar(image, ax=grid, label="Amplitude (dB)")
    else:
        draw_sections(job, grid, sections, found[0].traces.headers["trid"][0] == GRM_SPECTRUM_TRID)
    for place, axes in enumerate(cells):
        axes.set_visible(place < count)
        axes.yaxis.label.set_visible(place % columns == 0)
    if args.title:
        sheet.suptitle(figure.plain_text(args.title))
    if args.out:
        figure.save_figure(sheet, args.out, args.dpi)
    else:
        figure.show_figure()


PROGRAM = Program(
    name="suplot",
    group="In and out",
    summary="draw sections and spectra, to a file or a window",
    operands="[FILE ...]",
    details=f"""
        Draws stdin, or the files side by side ('-' is stdin), on one scale and under one display gain. Peaks are
        black. The trace axis is depth, offset, CDP or receiver position, whichever the headers order the traces by.
        First breaks in the headers are marked in red.

        A panel of over {panels.MOST_TRACES} traces is thinned as it is read, and its axis says so; an f-k spectrum
        takes the first traces instead. At most {draw.MOST_WIGGLES} wiggles are drawn.
    """,
    params=[
        Param("out", str, "the picture: a name ending in .png, .pdf or .svg", unset="a window"),
        Param(
            "style",
            str,
            "what to draw; auto is wiggle for few traces",
            "auto",
            choices=("auto", "image", "wiggle", "spectrum", "fk"),
        ),
        Param("diff", bool, "add a panel of the first input minus the second", False),
        Param("panel", Key, "draw a panel for each value of this header word"),
        Param("key", Key, "header word for the trace axis", unset="from the headers"),
        Param("tmin", float, "first time to draw", unit="s"),
        Param("tmax", float, "last time to draw", unit="s"),
        Param("gain", str, "display gain: each trace to its peak, or AGC", "none", choices=("none", "trace", "agc")),
        Param("wagc", float, "window of gain=agc", unit="s", above=0, unset="a quarter of the trace"),
        Param("tpow", float, "multiply by time to this power", 0.0, low=-10, high=10),
        Param("perc", float, "clip at this percentile of magnitude", 99.0, above=0, high=100),
        Param("clip", float, "clip at this amplitude", above=0, unset="from perc="),
        Param("scale", str, "one gain and clip for all panels, or each its own", "shared", choices=("shared", "each")),
        Param("picks", bool, "mark the first breaks that the headers hold", True),
        Param("fmax", float, "highest frequency of a spectrum", unit="Hz", above=0, unset="Nyquist"),
        Param("db", float, "range of a spectrum", 60.0, "dB", above=0),
        Param("cmap", str, "a Matplotlib colour map, such as seismic", unset="gray_r; viridis for spectra"),
        Param("title", str, "title of the figure", ""),
        Param("labels", str, "titles of the panels", count=ANY_COUNT, unset="the file names"),
        Param("width", float, "width of the figure", unit="inches", low=1, high=60, unset="to suit the panels"),
        Param("height", float, "height of the figure", unit="inches", low=1, high=60, unset="to suit the panels"),
        Param("dpi", float, "dots an inch", 100.0, low=10, high=600),
    ],
    works="stream",
    output="other",
    example="susyntrace q=60 >in.su\nsutvsw level=rms <in.su | suplot in.su - labels=before,after out=both.png",
    reads="ns dt d1 delrt f1 trid offset cdp sx gx gelev scalco scalel d2 f2 unscale",
    run=run,
)
