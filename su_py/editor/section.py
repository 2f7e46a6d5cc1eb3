"""Draw the samples that are in sight, at about the screen's resolution."""

from typing import Any

import numpy as np

from su_py.editor.state import Editor
from su_py.plot.draw import MOST_WIGGLES, Section, draw_image
from su_py.plot.panels import Axis

_USUAL_WIGGLES = 130
_FEWEST_TIMES, _MOST_TIMES, _MOST_COLUMNS = 500, 1200, 1200
_SWING, _CLIP = 1.0, 0.9  # in trace spacings
_IMAGE_CLIP = 1.2


def draw_section(axes: Any, editor: Editor) -> list[Any]:
    """Gives the new artists."""
    from matplotlib.collections import LineCollection, PolyCollection

    page, x, t = editor.page, editor.zoom.x, editor.zoom.t
    rows = np.flatnonzero((page.places >= x.low - page.spacing) & (page.places <= x.high + page.spacing))
    if not len(rows):
        return []
    times = np.linspace(*t, int(np.clip(t.width / editor.waves.dt, _FEWEST_TIMES, _MOST_TIMES)))
    if len(rows) > {"auto": _USUAL_WIGGLES, "wiggle": MOST_WIGGLES, "image": 0}[editor.look.style]:
        rows = rows[:: -(-len(rows) // _MOST_COLUMNS)]
        values = editor.waves.shown(rows, times, editor.look).astype(np.float32)
        section = Section(values, times[1] - times[0], times[0], Axis(page.places[rows], page.axis), "")
        image = draw_image(axes, section, _IMAGE_CLIP, "gray_r")
        image.set_interpolation("nearest")
        return [image]
    swings = np.clip(_SWING * editor.waves.shown(rows, times, editor.look), -_CLIP, _CLIP) * page.spacing
    places = page.places[rows, np.newaxis]
    lines = np.stack(np.broadcast_arrays(places + swings, times), axis=-1)
    lobes = places + np.pad(np.maximum(swings, 0), ((0, 0), (1, 1)))
    outlines = np.stack(np.broadcast_arrays(lobes, np.pad(times, 1, mode="edge")), axis=-1)
    colours = ["0.8" if dead else "0.1" for dead in page.dead[rows]]
    return [
        axes.add_collection(PolyCollection(list(outlines), facecolors="0.6", linewidths=0), autolim=False),
        axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.6), autolim=False),
    ]
