"""Where the picks come from, and what a save leaves on disk."""

import errno
import os

import numpy as np
import pytest

from su_py.errors import DataError, DataWarning, ParameterError
from su_py.surveys.first_breaks import header_picks
from su_py.traces import concatenate, pick_marks
from tests.editor.desk import DT, GEOPHONES, Desk, editor_of, line, shot, true_times, well
from tests.support import fails, run


@pytest.mark.parametrize("name", ["p.csv", "p.sgt"])
def test_a_saved_table_goes_back_through_sufirstbreak_and_into_the_editor(tmp_path, name):
    desk = Desk(editor_of(line(picked=False), tmp_path / name))
    assert desk.times == pytest.approx(true_times(0), abs=0.002)
    desk.keys("m", "m", "m")
    desk.click(20, 0.06)
    desk.click(30, 0.06, button=3)
    desk.keys("s")
    back = run(f"sufirstbreak picks={name}", concatenate(line(picked=False)), tmp_path).traces
    assert header_picks(back)[[4, 6]] == pytest.approx([0.06, np.nan], abs=DT, nan_ok=True)
    assert np.flatnonzero(pick_marks.is_manual(back)).tolist() == [4, 6]

    saved, again = (tmp_path / name).read_text(), editor_of(line(), tmp_path / name)
    assert not again.unsaved and again.save()
    assert (tmp_path / name).read_text() == saved


def test_picks_comes_before_the_table_which_comes_before_the_headers(tmp_path):
    for name, time in (("p.csv", 0.03), ("other.csv", 0.04)):
        (tmp_path / name).write_text(f"fldr,tracf,time\n1,1,{time}\n")
    assert editor_of(line()[:1], tmp_path / "new.csv").page["time"][0] == pytest.approx(0.02)
    other = editor_of(line()[:1], tmp_path / "p.csv", tmp_path / "other.csv")
    assert other.page["time"][0] == 0.04 and other.unsaved
    with pytest.warns(DataWarning, match="does not list fldr=2 and fldr=3"):
        editor = editor_of(line(), tmp_path / "p.csv")
    assert editor.page["time"][:2] == pytest.approx([0.03, np.nan], nan_ok=True)
    assert editor.survey.pages[1]["time"] == pytest.approx(true_times(25))


def test_a_trigger_correction_moves_the_traces_and_is_saved_again(tmp_path):
    (tmp_path / "p.csv").write_text("fldr,tracf,time,trigger\n1,1,0.01,0.01\n1,9,0.05,0.01\n")
    editor = editor_of([shot(1, 0)], tmp_path / "p.csv")
    editor.pick(4, 0.032)
    editor.save()
    page = editor_of([shot(1, 0)], tmp_path / "p.csv").page
    assert (page["time"][4], page["trigger"][4]) == pytest.approx((0.03, 0.01), abs=DT)


def test_no_pick_of_the_table_is_lost(tmp_path):
    table = tmp_path / "p.csv"
    editor_of(line(), table).save()
    for picks in (None, table):
        with pytest.raises(DataError, match=r"would lose 12 of the picks.*line 28.*a new name as table="):
            editor_of(line()[:2], table, picks)
    assert len(editor_of(line()[:2], tmp_path / "part.csv", table).survey.pages) == 2
    with pytest.raises(DataError, match="lists none of these traces"):
        editor_of([shot(9, 7)], tmp_path / "part.csv", table)

    saved, cut = table.read_text(), [each.with_samples(each.samples[:, :100]) for each in line()]
    cut[0].samples[1] = 0
    with pytest.warns(DataWarning, match="outside the trace"):
        editor_of(cut, table).save()
    assert table.read_text() == saved


def test_what_could_not_be_saved_or_read_again_is_refused_at_the_start(tmp_path):
    with pytest.raises(ParameterError, match="not a folder that you can write in"):
        editor_of(line(), tmp_path / "none/p.csv")
    with pytest.raises(ParameterError, match="not an ordinary file"):
        editor_of(line(), tmp_path)
    with pytest.raises(ParameterError, match="give a .csv name"):
        editor_of([shot(1, 0, gx=0 * GEOPHONES)], tmp_path / "p.sgt")
    with pytest.raises(DataError, match="sushw key=tracl"):
        editor_of([shot(1, 0), shot(2, 5), shot(1, 0)], tmp_path / "p.csv")
    assert len(editor_of([well()], tmp_path / "p.sgt").survey.pages) == 1


def test_a_failed_save_keeps_the_old_file_the_work_and_the_window(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    desk = Desk(editor_of(line(), table := tmp_path / "p.csv"))
    desk.keys("s")
    old = table.read_text()
    desk.click(20, 0.04, button=3)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        desk.keys("q", "y")
    assert "No space left" in desk.view.message.get_text() and "UNSAVED" in desk.view.status.get_text()
    assert table.read_text() == old and os.listdir(tmp_path) == ["p.csv"] and not desk.editor.finished
    desk.keys("q", "y")
    assert desk.editor.finished and np.isnan(editor_of(line(), table).page["time"][4])


def test_a_table_that_changed_meanwhile_is_overwritten_only_at_the_second_asking(tmp_path):
    editor = editor_of(line(), table := tmp_path / "p.csv")
    table.write_text("theirs")
    assert not editor.save() and "save again" in editor.message and table.read_text() == "theirs"
    assert editor.save() and "fldr" in table.read_text()


def test_with_no_display_it_says_so_before_it_reads(tmp_path):
    fails("supickedit table=p.csv", 2, "window", stdin=b"no traces", cwd=tmp_path, WAYLAND_DISPLAY="", MPLBACKEND="agg")
