"""An editor on an Agg canvas, worked by synthetic events, and records whose times are known."""

import io

import numpy as np
from matplotlib.backend_bases import KeyEvent, MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg

from su_py import Traces
from su_py.editor.controls import Controls
from su_py.editor.loading import load
from su_py.editor.saving import TableFile
from su_py.editor.state import Editor
from su_py.editor.view import SIZE
from su_py.plot.figure import new_figure
from su_py.surveys.first_breaks import store_picks

DT, PERIOD, SPEED = 0.0005, 0.02, 1000.0
GEOPHONES = 5 * np.arange(12)


def arrivals(times, ns=300, noise=0.003):
    """Each starts at its time, peaks a quarter period later, and has its trough at three quarters."""
    since = np.maximum(DT * np.arange(ns) - np.reshape(times, (-1, 1)), 0) / PERIOD
    waves = np.sin(2 * np.pi * since) * np.exp(-np.maximum(since - 0.8, 0) * 4)
    return waves + noise * np.random.default_rng(0).standard_normal(waves.shape)


def true_times(sx, gx=GEOPHONES):
    return 0.02 + np.abs(gx - sx) / SPEED


def shot(number, sx, picked=True, gx=GEOPHONES):
    times = true_times(sx, gx)
    gather = Traces.from_samples(arrivals(times), DT, fldr=number, tracf=1 + np.arange(len(gx)), sx=sx, gx=gx)
    if picked:
        store_picks(gather, times)
    return gather


def line(picked=True):
    return [shot(number, sx, picked) for number, sx in enumerate((0, 25, 55), 1)]


def well(polarity=1):
    """Three components a level."""
    depths = np.repeat(20 + 10 * np.arange(8), 3)
    samples = polarity * arrivals(0.01 + depths / 2000) * np.tile([[0.3], [1], [0.2]], (8, 1))
    levels = Traces.from_samples(samples, DT, fldr=1, tracf=1 + np.arange(24), gelev=-depths, trid=[13, 12, 14] * 8)
    store_picks(levels, 0.01 + depths / 2000 + PERIOD / 4)
    return levels


def editor_of(gathers, table, picks=None, feature="auto"):
    file, named = TableFile(str(table)), ((f"fldr={each.headers['fldr'][0]}", each) for each in gathers)
    survey, in_table = load(named, io.BytesIO(), DT, str(table), picks and str(picks), feature)
    return Editor(survey, file, in_table, feature)


class Desk:
    """Painting is most of the cost, so it is left out unless the test looks at the picture."""

    def __init__(self, editor, paints=False, figure=None):
        figure = figure or FigureCanvasAgg(new_figure(*SIZE)).figure
        self.editor, self.canvas = editor, figure.canvas
        if not paints:
            self.canvas.draw_idle = lambda: None
        self.controls = Controls(figure, editor)
        self.view = self.controls.view

    @property
    def times(self):
        return self.editor.page["time"]

    def send(self, event):
        self.canvas.callbacks.process(event.name, event)

    def keys(self, *keys):
        for key in keys:
            self.send(KeyEvent("key_press_event", self.canvas, key))

    def mouse(self, name, place, time, button=None, **more):
        self.send(MouseEvent(name, self.canvas, *self.view.axes.transData.transform((place, time)), button, **more))

    def drag(self, *points, button=1):
        self.mouse("button_press_event", *points[0], button)
        for point in points[1:]:
            self.mouse("motion_notify_event", *point)
        self.mouse("button_release_event", *points[-1], button)

    def click(self, place, time, button=1):
        self.drag((place, time), button=button)
