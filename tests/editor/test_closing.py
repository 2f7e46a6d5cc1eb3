"""Every way out of the window. A function stands in for the toolkit's loop, and returns when the window is gone."""

import os
import signal

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.backend_bases import KeyEvent, MouseEvent

from su_py.editor import window
from su_py.editor.view import SIZE
from su_py.errors import DataError, DataWarning
from tests.editor.desk import Desk, editor_of, line


class Toolkit:
    def __init__(self, folder, monkeypatch):
        self.editor, self.said, self._patch = editor_of(line(), folder / "p.csv"), [], monkeypatch
        self.editor.save()
        pyplot.switch_backend("agg")
        monkeypatch.setattr(window, "new_window", self._new_window)

    def _new_window(self):
        self.canvas = pyplot.figure(figsize=SIZE).canvas
        self.canvas.draw_idle = lambda: None
        self.timer = self.canvas.new_timer()
        self.canvas.new_timer = lambda interval: self.timer
        return self.canvas.figure

    def tick(self):
        for function, args, _ in self.timer.callbacks:
            function(*args)

    def key(self, key):
        self.canvas.callbacks.process("key_press_event", KeyEvent("key_press_event", self.canvas, key))
        self.tick()

    def edit(self):
        self.editor.delete(4)

    def run(self, *showings):
        left = list(showings)
        self._patch.setattr(window, "show_figure", lambda: left.pop(0)())
        try:
            window.Window(self.editor, self.said.append).run(self._new_window())
        finally:
            pyplot.close("all")
            assert not left


@pytest.fixture
def toolkit(tmp_path, monkeypatch):
    return Toolkit(tmp_path, monkeypatch)


def has_the_edit(path):
    return np.isnan(editor_of(line(), path).page["time"][4])


def test_the_question_holds_up_all_else_and_takes_a_click(tmp_path):
    desk = Desk(editor_of(line(), tmp_path / "p.csv"))
    desk.keys("q", "right", "q")
    desk.canvas.draw()
    desk.click(50, 0.1)
    assert desk.editor.asking and desk.editor.page.gather == 0 and not desk.editor.history.edited
    for choice in ("cancel", "save"):
        assert not desk.editor.finished and not os.listdir(tmp_path)
        desk.keys("q")
        middle = desk.view.answers[choice].get_window_extent().get_points().mean(axis=0)
        desk.send(MouseEvent("button_press_event", desk.canvas, *middle, 1))
        assert not desk.editor.asking
    assert desk.editor.finished and os.listdir(tmp_path) == ["p.csv"]


@pytest.mark.parametrize("key", "yn")
def test_a_closed_window_comes_back_to_ask(toolkit, tmp_path, key):
    toolkit.run(lambda: (toolkit.edit(), toolkit.tick()), lambda: toolkit.key(key))
    assert has_the_edit(tmp_path / "p.csv") == (key == "y")
    assert os.listdir(tmp_path) == ["p.csv"] and not toolkit.said


def test_with_nothing_to_save_it_just_closes(toolkit, tmp_path):
    toolkit.run(lambda: None)
    assert os.listdir(tmp_path) == ["p.csv"] and not toolkit.said


def test_a_window_that_goes_unanswered_leaves_the_work_under_a_new_name(toolkit, tmp_path):
    (tmp_path / "p.unsaved.csv").write_text("earlier work")
    with pytest.raises(DataError, match="closed before"):
        toolkit.run(toolkit.edit, lambda: None)
    assert "p.unsaved-2.csv" in toolkit.said[0] and has_the_edit(tmp_path / "p.unsaved-2.csv")
    assert (tmp_path / "p.unsaved.csv").read_text() == "earlier work" and not has_the_edit(tmp_path / "p.csv")
    with pytest.warns(DataWarning, match="p.unsaved.csv holds work") as caught:
        toolkit.editor.file.warn_of_old_spares(str(tmp_path / "p.unsaved-2.csv"))
    assert len(caught) == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_the_work_and_is_passed_on(toolkit, tmp_path, number):
    def showing():
        toolkit.edit()
        signal.raise_signal(number)
        toolkit.tick()
        assert not pyplot.get_fignums() and not passed

    passed = []
    before = signal.signal(number, lambda number, _: passed.append(number))
    try:
        with pytest.raises(DataError):  # since this handler lets the run go on
            toolkit.run(showing)
    finally:
        signal.signal(number, before)
    assert passed == [number] and "p.unsaved.csv" in toolkit.said[0] and has_the_edit(tmp_path / "p.unsaved.csv")


def test_a_fault_in_a_handler_leaves_the_work(toolkit, tmp_path):
    toolkit.editor.undo = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        toolkit.run(lambda: (toolkit.edit(), toolkit.key("u")))
    assert has_the_edit(tmp_path / "p.unsaved.csv")


def test_a_spare_copy_stands_while_there_is_unsaved_work(toolkit, tmp_path):
    def showing():
        toolkit.edit()
        toolkit.tick()
        assert has_the_edit(tmp_path / "p.unsaved.csv")
        toolkit.key("s")
        assert os.listdir(tmp_path) == ["p.csv"]

    toolkit.run(showing)
