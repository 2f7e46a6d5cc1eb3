"""The mouse and the keys, on a line whose times are known."""

import numpy as np
import pytest
from matplotlib import pyplot

from su_py.editor.controls import HELP
from su_py.editor.snapping import snap
from tests.editor.desk import DT, GEOPHONES, PERIOD, Desk, arrivals, editor_of, line, shot, true_times, well

TRUE = true_times(0)


@pytest.fixture
def desk(tmp_path):
    return Desk(editor_of(line(), tmp_path / "p.csv"))


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_clicks_round_an_onset_find_it(polarity, noise):
    onsets = 0.05 + DT * np.linspace(0, 1, 9)
    for onset, trace in zip(onsets / DT, 1e-9 * (3 + polarity * arrivals(onsets, noise=noise)), strict=True):
        for miss in (-7, 0, 7):
            assert snap(trace, onset + miss, PERIOD / DT, "onset") == pytest.approx(onset, abs=2 if noise else 1)


@pytest.mark.parametrize("feature", ["onset", "peak", "trough"])
def test_a_snap_stays_near_the_click(feature):
    trace = arrivals([0.08], noise=0)[0]
    assert [snap(trace, click, 40, feature) for click in (0, 60.5)] == [0, 60.5]
    assert snap(trace, 299, 40, feature) >= 279


def test_a_click_snaps_to_each_feature_in_turn(desk):
    for click, wanted, within in ((0.1, 0, DT), (0.35, 0.25, DT / 2), (0.65, 0.75, DT / 2), (0.4, 0.4, DT / 2)):
        desk.click(20.8, TRUE[4] + click * PERIOD)
        assert desk.times[4] == pytest.approx(TRUE[4] + wanted * PERIOD, abs=within), desk.editor.snap
        desk.keys("m")
    assert np.flatnonzero(desk.editor.page["manual"]).tolist() == [4]
    assert DT <= desk.editor.page["error"][4] < PERIOD / 4
    assert [marks.get_xdata().tolist() for marks in desk.view.picks] == [[*np.delete(GEOPHONES, 4)], [20]]


def test_a_quick_drag_takes_every_trace_it_crosses_and_is_one_step(desk):
    desk.drag((45, 0.03), (10, 0.03), button=3)
    assert np.flatnonzero(np.isnan(desk.times)).tolist() == [*range(2, 10)] and len(desk.view.removed.get_xdata()) == 8
    desk.drag((10, TRUE[2] + 0.002), (45, TRUE[9] + 0.002))
    assert desk.times == pytest.approx(TRUE, abs=DT)
    desk.keys("right", "u")
    assert desk.editor.page.gather == 0 and np.isnan(desk.times).sum() == 8
    desk.keys("u", "u")
    assert desk.times == pytest.approx(TRUE) and not desk.editor.page["manual"].any() and not desk.editor.history.edited
    desk.keys("r")
    assert np.isnan(desk.times).sum() == 8
    desk.click(0, 0.02)
    desk.keys("r")
    assert np.isnan(desk.times).sum() == 8 and desk.editor.message == "Nothing to redo"


def test_keys_work_on_the_trace_pointed_at(desk):
    desk.keys("d", "enter")
    assert not desk.editor.history.edited
    for place, keys in ((5, ["d"]), (10, ["enter"]), (15, ["down", "down", "down", "up"])):
        desk.mouse("motion_notify_event", place, 0.05)
        desk.keys(*keys)
    assert desk.times[:4] == pytest.approx([TRUE[0], np.nan, TRUE[2], TRUE[3] + DT], nan_ok=True)
    assert desk.editor.page["manual"][:5].tolist() == [0, 1, 1, 1, 0]


def test_matplotlibs_own_keys_and_tools_do_not_interfere(tmp_path):
    pyplot.switch_backend("agg")
    desk = Desk(editor_of(line(), tmp_path / "p.csv"), figure=(figure := pyplot.figure()))
    desk.mouse("motion_notify_event", 20, 0.05)
    desk.keys("k", "g", "q", "escape")
    assert pyplot.fignum_exists(figure.number) and desk.view.axes.get_xscale() == "linear"
    desk.canvas.widgetlock(desk)
    desk.drag((10, 0.03), (30, 0.05))
    desk.view.axes.set(xlim=(10, 30), ylim=(0.05, 0.03))
    desk.keys("+")
    assert not desk.editor.history.edited and desk.view.axes.get_xlim() == (10, 30)
    pyplot.close(figure)


def test_a_zoom_is_kept_between_gathers_but_not_on_nothing(desk):
    axes = desk.view.axes
    desk.keys("right")
    assert axes.get_xlim()[0] < -25 and axes.get_xlim()[1] > 30
    desk.mouse("scroll_event", 10, 0.03, step=3)
    zoomed = axes.get_xlim(), axes.get_ylim()
    assert np.ptp(zoomed[0]) < 30
    desk.keys("left")
    assert (axes.get_xlim(), axes.get_ylim()) == zoomed
    desk.keys(*["shift+down"] * 12, "end")
    assert np.ptp(axes.get_xlim()) == pytest.approx(np.ptp(zoomed[0]))
    assert axes.get_xlim()[0] < -5 and axes.get_ylim()[1] < 0.025 < axes.get_ylim()[0]


def test_the_filter_and_gain_change_what_is_shown_and_snapped_to(tmp_path):
    noisy = shot(1, 0)
    noisy.samples += np.sin(2 * np.pi * 700 * DT * np.arange(noisy.ns)).astype(np.float32)
    desk = Desk(editor_of([noisy], tmp_path / "p.csv"))
    desk.keys("m", *["h"] * 5)
    assert 50 < desk.editor.look.high_cut < 400
    desk.click(20, TRUE[4] + 0.4 * PERIOD)
    assert desk.times[4] == pytest.approx(TRUE[4] + PERIOD / 4, abs=2 * DT)

    def height():
        return desk.editor.waves.shown(np.array([4]), TRUE[4:5] + PERIOD / 4, desk.editor.look).item()

    before = height()
    desk.keys("+", "+")
    assert height() == pytest.approx(2 * before)
    desk.keys(*["l"] * 20, *["h"] * 20)
    assert 0 < desk.editor.look.low_cut < desk.editor.look.high_cut
    desk.keys(*["L"] * 20, *["H"] * 20)
    assert "no filter" in desk.view.status.get_text()


def test_reciprocal_times_and_neighbours(tmp_path):
    """The shots come out of order. One stands between geophones, and one off the end."""
    desk = Desk(editor_of([shot(1, 25), shot(2, 55), shot(3, 0), shot(4, 12), shot(5, -20)], tmp_path / "p.csv"))
    assert desk.view.reciprocals.get_xydata() == pytest.approx(np.array([[30, 0.05], [-25, 0.045], [-13, 0.033]]))
    for curve, sx in zip(desk.view.neighbours, (12, 55), strict=True):
        assert curve.get_xydata() == pytest.approx(np.column_stack([GEOPHONES - 25, true_times(sx)]))
    desk.keys("n")
    assert desk.view.neighbours[1].get_xdata() == pytest.approx(GEOPHONES - 55)
    desk.keys("right", "m", "m", "m")
    desk.click(-30, 0.115)
    desk.keys("left")
    assert desk.view.reciprocals.get_ydata()[0] == pytest.approx(0.115, abs=DT)
    assert desk.view.out_of_sight[1].get_xdata().tolist() == [30]


def test_doubts_come_by_error_and_a_manual_pick_takes_its_neighbours(tmp_path):
    errors = {(3, 2): 0.009, (1, 7): 0.005, (2, 4): 0.004}
    rows = [
        f"{fldr},{tracf},{time},{errors.get((fldr, tracf), 0.0007)}"
        for fldr, sx in ((1, 0), (2, 25), (3, 55))
        for tracf, time in enumerate(true_times(sx), 1)
    ]
    (tmp_path / "p.csv").write_text("\n".join(["fldr,tracf,time,error", *rows]))
    desk, seen = Desk(editor_of(line(), tmp_path / "p.csv")), []
    for key in "jjjJ":
        desk.keys(key)
        seen.append((desk.editor.page.gather + 1, desk.editor.trace + 1))
    assert seen == [*errors, (1, 7)]
    assert np.ptp(desk.view.bars[0].get_ydata()[18:20]) == pytest.approx(0.01)
    desk.keys("enter")
    assert desk.editor.page["error"][6] == 0.0007


def test_without_errors_the_doubt_is_the_pick_out_of_line(tmp_path):
    gather = shot(1, 0)
    gather.headers["unscale"][7] += 0.004
    editor = editor_of([gather], tmp_path / "p.csv")
    editor.next_doubt()
    assert editor.trace == 7


@pytest.mark.parametrize("polarity, feature", [(1, "peak"), (-1, "trough")])
def test_a_well_goes_by_depth_and_by_component(tmp_path, polarity, feature):
    levels = well(polarity)
    levels.headers["trid"][7] = 2
    desk = Desk(editor_of([levels], tmp_path / "p.csv"))
    assert (desk.view.axes.get_xlabel(), desk.editor.snap) == ("Depth (m)", feature)
    assert "trid=12" in desk.view.axes.get_title() and not len(desk.view.reciprocals.get_xdata())
    desk.click(40, 0.035)
    assert "dead" in desk.editor.message and not desk.editor.history.edited
    desk.keys("c")
    desk.click(60, 0.047)
    assert np.flatnonzero(desk.editor.survey.columns[0]["manual"]).tolist() == [12]
    assert desk.times[4] == pytest.approx(0.04 + PERIOD / 4, abs=DT)


def test_the_picture_shows_a_new_pick_in_its_own_colour(tmp_path):
    desk = Desk(editor_of(line(), tmp_path / "p.csv"), paints=True)

    def is_blue():
        x, y = desk.view.axes.transData.transform((20, TRUE[4])).round().astype(int)
        red, _, blue = np.asarray(desk.canvas.buffer_rgba())[-y, x + 3, :3]
        return blue > red

    assert not is_blue()
    desk.mouse("motion_notify_event", 20, 0.05)
    desk.keys("enter")
    assert is_blue()
    assert all(any(meaning in text.get_text() for text in desk.view.figure.texts) for _, meaning in HELP)


def awkward_gathers():
    usual, delayed, bare = shot(1, 0, picked=False), shot(1, 0), shot(1, 0, gx=0 * GEOPHONES)
    delayed.set(delrt=np.arange(12) - 4)
    wide = shot(1, 0, gx=np.arange(400) - 200)
    return [usual[:1], usual.with_samples(0 * usual.samples), delayed, bare, wide]


@pytest.mark.parametrize("which", range(5), ids="single silent delayed unplaced wide".split())
def test_every_key_on_awkward_gathers(tmp_path, which):
    desk = Desk(editor_of([awkward_gathers()[which]], tmp_path / "p.csv"))
    desk.click(desk.editor.page.places[0], 0.03)
    desk.keys(*"enter up d u r j J left right c z Z shift+left a 0 + - b l h w n f m s q".split())
    assert desk.editor.finished and (tmp_path / "p.csv").exists()
