"""Run the editor in a window, so that no way of ending loses work unasked."""

import contextlib
import os
import signal
import time
from collections.abc import Callable, Iterator
from typing import Any

from su_py.editor.controls import Controls
from su_py.editor.state import Editor
from su_py.editor.view import SIZE
from su_py.errors import DataError, ParameterError
from su_py.plot.figure import has_display, new_figure, plain_text, show_figure

_TICK_MS = 150
_SPARE_SECONDS, _SPARE_SHARE = 2.0, 0.05  # the least time between spare copies, and the most of the time they may take
_OTHERWISE = "or edit the table of sufirstbreak table= as text"


def new_window() -> Any:
    """It stays hidden until it is run, so call this before the input is read."""
    if not has_display():
        raise ParameterError(f"there is no display for a window; run it on a desktop or through ssh -X, {_OTHERWISE}")
    try:
        return new_figure(*SIZE, window=True)
    except (ParameterError, ImportError):
        raise ParameterError(
            f"no window can be opened; check DISPLAY and that Python has Tk or Qt, {_OTHERWISE}"
        ) from None


class Window:
    """`say` writes a line for the user who has no window any more."""

    def __init__(self, editor: Editor, say: Callable[[str], None]) -> None:
        self._editor, self._say = editor, say
        self._signal = 0
        self._fault: Exception | None = None
        self._spare_version, self._spare_due = 0, 0.0

    def run(self, figure: Any) -> None:
        with self._signals_noted(), _on_lost_display(self._leave_without_display):
            try:
                self._show(figure)
                if not (self._editor.finished or self._signal or self._fault) and self._editor.unsaved:
                    # Only Tk lets a close be refused, so with other toolkits the window comes back to ask.
                    self._editor.quit()
                    self._show(new_window())
            finally:
                kept = self._leave()
        if self._signal:
            signal.raise_signal(self._signal)
        if self._fault:
            raise self._fault
        if kept:
            raise DataError(f"the window closed before {self._editor.file.path} was saved")

    @contextlib.contextmanager
    def _signals_noted(self) -> Iterator[None]:
        """An exception from a handler would be swallowed by the toolkit's loop, or land in the middle of an edit."""

        def note(number: int, _frame: Any) -> None:
            self._signal = number

        numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        before = {each: signal.signal(each, note) for each in numbers if signal.getsignal(each) != signal.SIG_IGN}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def _show(self, figure: Any) -> None:
        canvas, controls = figure.canvas, Controls(figure, self._editor)
        canvas.callbacks.exception_handler = self._note_fault
        canvas.manager.set_window_title(f"supickedit: {plain_text(self._editor.file.path)}")

        def ask() -> None:
            self._editor.quit()
            controls.view.refresh()

        if hasattr(frame := getattr(canvas.manager, "window", None), "protocol"):
            frame.protocol("WM_DELETE_WINDOW", ask)  # type: ignore[union-attr]
        timer = canvas.new_timer(interval=_TICK_MS)
        timer.add_callback(self._tick, controls)
        canvas.mpl_connect("close_event", lambda _: timer.stop())
        timer.start()
        show_figure()

    def _note_fault(self, error: Exception) -> None:
        self._fault = error

    def _tick(self, controls: Controls) -> None:
        from matplotlib import pyplot

        if self._editor.finished or self._signal or self._fault:
            pyplot.close(controls.view.figure)
        elif self._keep_spare() | controls.view.adopt_limits():
            controls.view.refresh()

    def _keep_spare(self) -> bool:
        """Against the endings that give no notice, such as a power cut. Says whether it did anything."""
        editor, began = self._editor, time.monotonic()
        if editor.history.version == self._spare_version or began < self._spare_due:
            return False
        self._spare_version = editor.history.version
        try:
            if editor.history.edited:
                editor.file.write_spare(editor.survey.columns)
            else:
                editor.file.drop_spare()
        except OSError as error:
            editor.say(f"No spare copy of the unsaved picks can be kept: {error.strerror}", alarming=True)
        self._spare_due = began + max(_SPARE_SECONDS, (time.monotonic() - began) / _SPARE_SHARE)
        return True

    def _leave_without_display(self) -> None:
        self._leave()
        self._say("the connection to the display was lost")

    def _leave(self) -> bool:
        """Says whether there was work that the user had neither saved nor discarded."""
        editor = self._editor
        if editor.finished or not editor.history.edited:
            editor.file.drop_spare()
            return False
        try:
            spare = editor.file.write_spare(editor.survey.columns)
            self._say(f"the unsaved picks are in {spare}; to go on with them, add picks={spare}")
        except OSError as error:
            earlier = f"; an earlier copy is in {editor.file.spare}" if editor.file.spare else ""
            self._say(f"the unsaved picks could not be written: {error.strerror}{earlier}")
        return True


@contextlib.contextmanager
def _on_lost_display(leave: Callable[[], object]) -> Iterator[None]:
    """When its connection breaks, Xlib ends the process from C, past every `finally`; but it calls a handler first."""
    import ctypes

    try:
        install = ctypes.CDLL("libX11.so.6").XSetIOErrorHandler
    except OSError:
        yield
        return

    def last_words(_display: int) -> int:
        try:
            leave()
        finally:
            os._exit(1)

    install.argtypes, install.restype = [ctypes.c_void_p], ctypes.c_void_p
    handler = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(last_words)
    before = install(ctypes.cast(handler, ctypes.c_void_p))
    try:
        yield
    finally:
        install(before)
