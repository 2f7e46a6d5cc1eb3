import numpy as np
import pytest

from su_py.plot import panels
from su_py.plot.sheet import Display, draw_panels
from tests.support import noise, run


def reaches(traces, key, **options):
    """How far each panel's wiggles swing, in trace spacings."""
    sheet = draw_panels(panels.collect([traces], "", key, False), None, Display(**options), window=False)
    return [max(np.ptp(line.get_xdata()) for line in axes.lines) for axes in sheet.axes if axes.lines]


def test_different_shots_have_their_own_gains_and_one_shot_in_two_states_has_one():
    traces = noise(8, 100, fldr=np.repeat([1, 2], 4), mark=np.repeat([1, 2], 4))
    traces.samples[:4] *= 1e-4
    weak, strong = reaches(traces, "fldr", gain="trace")
    assert weak == pytest.approx(strong, rel=0.2)
    traces.set(fldr=1)
    weak, strong = reaches(traces, "mark", gain="trace")
    assert weak < strong / 1000


def test_a_few_dozen_traces_a_panel_are_never_smeared():
    assert len(reaches(noise(6 * 24, 50, fldr=np.arange(6 * 24) // 24), "fldr")) == 6
    stripes = noise(24, 4000)
    stripes.samples[:] = np.resize([1, -1], 24)[:, np.newaxis]
    sheet = draw_panels(panels.collect([stripes], "", None, False), None, Display(style="image"), window=False)
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas = FigureCanvasAgg(sheet)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[:, :, 0]
    row = pixels[len(pixels) // 2, 100:-30]
    assert np.mean((row > 40) & (row < 215)) < 0.1


def test_the_users_matplotlibrc_changes_nothing(tmp_path):
    plain = run("suplot out=a.svg title=a_b; cat a.svg", noise(), tmp_path).text
    (tmp_path / "matplotlibrc").write_text(
        "axes.formatter.use_mathtext: True\ntext.usetex: True\nsavefig.bbox: tight\n"
    )
    assert run("suplot out=a.svg title=a_b; cat a.svg", noise(), tmp_path).text == plain
