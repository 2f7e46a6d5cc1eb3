"""SU's display parameters, read back from the figures that they make."""

import re

import numpy as np
import pytest
from matplotlib.backend_bases import KeyEvent
from matplotlib.image import imread

from su_py import programs
from su_py.plot.classic import curves, devices, raster, sections
from su_py.plot.classic.frame import Frame
from su_py.plot.figure import new_figure
from su_py.traces.io import opened
from tests.support import fails, noise, run

RAMP = np.arange(1000, dtype=np.float32).reshape(10, 100) - 200
SAMPLING = {"d1": 0.004, "f1": 0.1, "d2": 1, "f2": 1}


def drawn(name, words, samples=RAMP, places=None):
    args = programs.load(name).parse(words.split())
    frame = Frame(new_figure(5, 5).add_subplot(), args)
    found = raster.collect([(samples[:3], places), (samples[3:], places)], args, SAMPLING, 100)
    (sections.draw_image if "image" in name else sections.draw_wiggles)(frame, found, args)
    return frame


@pytest.mark.parametrize(
    ("words", "ends"),
    [
        ("", (-200, 799)),
        ("perc=90", (-100, 700)),
        ("clip=5", (-5, 5)),
        ("balance=1", (-799, 799)),
        ("wclip=0", (0, 799)),
    ],
)
def test_the_ends_of_the_scale(words, ends):
    assert drawn("suximage", words).axes.images[0].get_clim() == ends


def test_axes_labels_numbers_and_grids():
    axes = drawn("suximage", "d2=25 f2=1500 x1beg=0.2 x1end=0.4 d1num=0.1 grid1=dot label1=T label2=V title=A").axes
    assert axes.get_ylim() == (0.4, 0.2) and axes.get_xlim() == (1487.5, 1737.5)
    assert axes.get_yticks() == pytest.approx([0.2, 0.3, 0.4]) and axes.get_ygridlines()[0].get_linestyle() == ":"
    assert (axes.get_ylabel(), axes.get_xlabel(), axes.get_title()) == ("T", "V", "A")
    assert drawn("suximage", "style=normal").axes.get_xlim() == pytest.approx((0.098, 0.498))


@pytest.mark.parametrize(
    ("name", "words", "bottom", "top"),
    [
        ("suximage", "", (1, 1, 1), (0, 0, 0)),
        ("suximage", "cmap=hsv2", (0, 0, 1), (1, 0, 0)),
        ("supsimage", "wrgb=1,0,0 grgb=1,1,1 brgb=0,0,1", (1, 0, 0), (0, 0, 1)),
        ("supsimage", "whls=0,0.5,1 bhls=0.3333,0.5,1", (1, 0, 0), (0, 1, 0)),
    ],
)
def test_colours(name, words, bottom, top):
    colours = drawn(name, words).axes.images[0].to_rgba(np.array([-200.0, 799]))[:, :3]
    assert colours == pytest.approx(np.array([bottom, top]), abs=0.01)


def test_a_wiggle_swings_by_xcur_spacings_at_the_clip():
    line = drawn("suxwigb", "d2=10 f2=0 clip=100 xcur=2").axes.collections[-1].get_segments()[2]
    assert line[[0, 50, 99], 0] == pytest.approx([20, 30, 39.8]) and line[50, 1] == pytest.approx(0.3)


def test_many_traces_are_thinned_but_a_window_on_them_is_not():
    many = np.zeros((1000, 4), np.float32)
    assert "1 trace in 16" in drawn("suximage", "", many).axes.get_xlabel()
    assert drawn("suximage", "x2beg=500 x2end=540", many).axes.images[0].get_array().shape == (4, 43)


def test_the_key_s_saves_a_pick(tmp_path):
    frame = drawn("suximage", "")
    devices.connect_keys(frame, tmp_path / "picks")
    canvas = frame.axes.figure.canvas
    canvas.callbacks.process("key_press_event", KeyEvent("", canvas, "s", *frame.axes.transData.transform((4, 0.25))))
    assert np.loadtxt(tmp_path / "picks") == pytest.approx([0.25, 4], abs=0.02)


def test_the_layouts_of_a_graphs_floats(tmp_path):
    np.arange(10, dtype=np.float32).tofile(tmp_path / "a")
    with opened(tmp_path / "a") as source:
        found = curves.read_curves(source, programs.load("psgraph").parse("n=2 nplot=3 pairs=1,0 d1=0,0,5".split()))
    assert np.array(found).tolist() == [[[0, 2], [1, 3]], [[4, 5], [6, 7]], [[0, 5], [8, 9]]]
    fails("supy psgraph n=6", 1, "12 binary floats", stdin=tmp_path / "a")


def test_postscript_has_the_size_asked_for():
    text = run("supy supswigb wbox=4 hbox=2 labelfont=Times title=", noise()).text
    left, bottom, right, top = map(int, re.search(r"%%BoundingBox: (.*)", text)[1].split())
    assert text.startswith("%!PS-Adobe") and 4 < (right - left) / 72 < 5 and 2 < (top - bottom) / 72 < 3


def test_with_no_display_each_window_is_a_new_png_and_old_picks_stay(tmp_path):
    (tmp_path / "picks").write_text("1 2\n")
    line = "supy suplane | supy suximage title='a/b c' wbox=300 hbox=400 mpicks=picks xbox="
    said = run(f"{line}; DISPLAY=none; export DISPLAY; {line}", cwd=tmp_path, quiet=False).stderr
    for name in ("suximage-a-b-c.png", "suximage-a-b-c-2.png"):
        assert name in said and imread(tmp_path / name).shape[:2] == (400, 300)
    assert (tmp_path / "picks").read_text() == "1 2\n"
