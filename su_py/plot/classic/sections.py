"""A raster as an image, or as wiggles."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, report
from su_py.plot.classic import colours
from su_py.plot.classic.curves import draw_overlays
from su_py.plot.classic.frame import Frame
from su_py.plot.classic.raster import Raster
from su_py.plot.draw import positive_lobes
from su_py.plot.figure import plain_text

MOST_COLUMNS, MOST_WIGGLES = 4000, 1000
_MOST_AS_VECTORS = 300_000
_MOST_FOR_PERCENTILES = 2_000_000
_SIDES = {"vertleft": "left", "horibottom": "bottom"}


def _percentile(samples: Array, perc: float) -> float:
    if not 0 < perc < 100:
        return float(samples.max() if perc > 0 else samples.min())
    some = samples[:: -(-samples.size // _MOST_FOR_PERCENTILES)]
    return float(np.percentile(some, perc, method="higher"))


def scale_ends(samples: Array, args: SimpleNamespace) -> tuple[float, float]:
    """The values at the bottom and the top of the colour scale."""
    if args.clip:
        bottom, top = -args.clip, args.clip
    else:
        bottom = _percentile(samples, 100 - args.perc if args.wperc is None else args.wperc)
        top = _percentile(samples, args.perc if args.bperc is None else args.bperc)
        bottom, top = (bottom, top) if bottom != top else (float(samples.min()), float(samples.max()))
        bottom, top = (-max(-bottom, top), max(-bottom, top)) if args.balance else (bottom, top)
    bottom, top = bottom if args.wclip is None else args.wclip, top if args.bclip is None else args.bclip
    return (bottom, top) if bottom != top else (bottom - 1, top + 1)


def _edges(places: Array) -> tuple[float, float]:
    half = (places[-1] - places[0]) / (len(places) - 1) / 2 if len(places) > 1 else 0.5
    return places[0] - half, places[-1] + half


def _note(raster: Raster) -> str:
    return f"1 trace in {raster.step} drawn" * (raster.step > 1)


def _fade(frame: Frame, image: Any, raster: Raster, args: SimpleNamespace) -> None:
    """Cover the image with one that a second attribute blends into the background."""
    shares = np.fromfile(args.infile, np.float32, raster.samples.size + 1)
    if len(shares) != raster.samples.size:
        raise DataError(f"{args.infile} must hold one binary float for each of the {raster.samples.size} samples drawn")
    shares = np.clip(np.nan_to_num(shares), 0, 1).reshape(*raster.samples.shape, 1)
    blend = shares * image.to_rgba(raster.samples)[..., :3] + (1 - shares) * args.bckgr
    blend = np.clip(blend.swapaxes(0, 1) if frame.is_seismic else blend, 0, 1)
    frame.axes.imshow(blend, extent=image.get_extent(), origin="lower", aspect="auto", interpolation="hanning")
    image.set_visible(False)


def draw_image(frame: Frame, raster: Raster, args: SimpleNamespace) -> None:
    bottom, top = scale_ends(raster.samples, args)
    report(f"bclip={top:g} wclip={bottom:g}")
    scale = colours.named_scale(args.cmap) if hasattr(args, "cmap") else colours.given_scale(args)
    scale = scale if top > bottom else scale.reversed()
    if blank := getattr(args, "blank", 0):
        scale = scale.from_list("", [scale(at) if at >= blank else "white" for at in np.linspace(0, 1, 256)])
    places, steps = raster.x2, np.diff(raster.x2)
    if len(steps) and (not steps.all() or np.ptp(steps) > 0.2 * np.abs(steps).mean()):
        places = 1.0 + np.arange(len(places))
        frame.axis2.set_major_formatter(lambda at, _: f"{raster.x2[np.argmin(np.abs(places - at))]:.8g}")
    across, up = frame.across_and_up(_edges(raster.x1), _edges(places))
    values = raster.samples
    image = frame.axes.imshow(
        values.T if frame.is_seismic else values,
        extent=(*across, *up),
        origin="lower",
        aspect="auto",
        cmap=scale,
        vmin=min(bottom, top),
        vmax=max(bottom, top),
        interpolation="nearest" if getattr(args, "blockinterp", False) else "hanning",
        interpolation_stage="data",
    )
    if hasattr(args, "bckgr") and args.infile:
        _fade(frame, image, raster, args)
    if args.legend:
        side, figure = _SIDES.get(getattr(args, "lstyle", ""), "right"), frame.axes.figure
        beside = {
            "right": (1.04, 0.25, 0.04, 0.5),
            "left": (-0.24, 0.25, 0.04, 0.5),
            "bottom": (0.25, -0.14, 0.5, 0.03),
        }
        bar = figure.colorbar(image, cax=frame.axes.inset_axes(beside[side]), location=side)
        bar.set_label(plain_text(args.units), size=max(0.85 * args.labelsize, 1))
    draw_overlays(frame, args)
    frame.finish(_edges(raster.x1), _edges(places), _note(raster))


def draw_wiggles(frame: Frame, raster: Raster, args: SimpleNamespace) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    x1, x2, sizes = raster.x1, raster.x2, np.abs(raster.samples - np.float32(args.bias))
    clip = abs(args.clip or 0) or _percentile(sizes, args.perc) or float(sizes.max()) or 1.0
    report(f"clip={clip:g}")
    spacing = (np.ptp(x2) / max(len(x2) - 1, 1) or 1.0) * (
        -1 if x2[-1] < x2[0] and not getattr(args, "key", None) else 1
    )
    # Peaks swing toward the axis's end, whichever way its numbers run.
    span = sorted((x2.min(), x2.max()), reverse=bool(spacing < 0))
    begin, end = span[0] if args.x2beg is None else args.x2beg, span[1] if args.x2end is None else args.x2end
    reach = abs(spacing) * args.xcur * (-1 if end < begin else 1)
    swings = np.clip((raster.samples - np.float32(args.bias)) / np.float32(clip), -1, 1)
    ink, heavy = colours.colour(args.tracecolor), swings.size > _MOST_AS_VECTORS

    def outline(place: float, swing: Array, times: Array) -> Array:
        return np.column_stack(frame.across_and_up(times, place + reach * swing))

    fills = [(np.sign(args.va), ink)] * bool(args.va)
    fills += [(-np.sign(args.va), str(max(5 - abs(args.va), 0) / 4))] * (abs(args.va) > 1)
    for sign, shade in fills:
        lobes = (positive_lobes(0, sign * swing, x1) for swing in swings)
        shapes = [outline(place, sign * lobe, times) for place, (lobe, times) in zip(x2, lobes, strict=True)]
        frame.axes.add_collection(PolyCollection(shapes, facecolors=shade, linewidths=0, rasterized=heavy))
    if args.wt:
        lines = [outline(place, swing, x1) for place, swing in zip(x2, swings, strict=True)]
        width = max(args.linewidth * min(1, (100 / len(x2)) ** 0.5), 0.15)
        frame.axes.add_collection(LineCollection(lines, colors=ink, linewidths=width, rasterized=heavy))
    frame.axes.set_facecolor(colours.colour(args.backcolor, "white"))
    draw_overlays(frame, args)
    margin = spacing * max(abs(args.xcur), 0.5)
    frame.finish((x1[0], x1[-1]), (span[0] - margin, span[1] + margin), _note(raster))
    if not args.frame:
        frame.axes.set_axis_off()
