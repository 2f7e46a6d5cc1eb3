"""What the keys and the mouse do."""

from collections.abc import Callable
from typing import Any

import numpy as np

from su_py.editor.state import Editor
from su_py.editor.view import View

_LEFT, _MIDDLE, _RIGHT = 1, 2, 3
_GAIN_STEP, _ZOOM_STEP, _PAN_STEP, _NUDGE = 2**0.5, 1.4, 0.3, 0.5
_STILL = 4  # pixels that a hand may slip in a click
_ANSWER_KEYS = {"y": "save", "s": "save", "n": "discard", "escape": "cancel", "c": "cancel"}
HELP = [
    ("click, drag", "pick"),
    ("right click", "delete (or drag)"),
    ("d, Delete", "delete this pick"),
    ("Enter", "accept this pick"),
    ("↑ ↓", "nudge this pick"),
    ("m", "snap to ..."),
    ("u, r", "undo, redo"),
    ("j, J", "next doubt, back"),
    ("← →", "other gather"),
    ("Home, End", "first, last gather"),
    ("c", "other component"),
    ("wheel, z, Z", "zoom"),
    ("Shift+wheel", "zoom time"),
    ("Ctrl+wheel", "zoom traces"),
    ("Shift+arrow", "pan (middle drag)"),
    ("0, a", "fit picks, all"),
    ("+ -", "gain"),
    ("b", "balance traces"),
    ("l, L", "low cut up, down"),
    ("h, H", "high cut down, up"),
    ("f", "no filter"),
    ("w", "wiggles or image"),
    ("n", "neighbouring shots"),
    ("s", "save"),
    ("q", "quit"),
]


class Controls:
    """Keep it while the figure lives, since Matplotlib holds its handlers weakly."""

    def __init__(self, figure: Any, editor: Editor) -> None:
        self.editor, self.view, self._canvas = editor, View(figure, editor, HELP), figure.canvas
        self._actions = {key: action for keys, action in self._bindings().items() for key in keys.split()}
        self._held: Any = None  # the press that began a drag
        self._last: Any = None
        self._pointed = (0.0, 0.0)
        if manager := figure.canvas.manager:
            for own in (manager.key_press_handler_id, manager.button_press_handler_id):
                figure.canvas.mpl_disconnect(own)
        self._handlers = {
            "key_press_event": self._on_key,
            "button_press_event": self._on_press,
            "motion_notify_event": self._on_motion,
            "button_release_event": self._on_release,
            "scroll_event": self._on_scroll,
        }
        for name in self._handlers:
            figure.canvas.mpl_connect(name, self._handle)
        self.view.refresh()

    def _bindings(self) -> dict[str, Callable[[], object]]:
        editor, zoom = self.editor, self.editor.zoom
        return {
            "d delete backspace": editor.delete_chosen,
            "enter": lambda: editor.nudge(0),
            "up": lambda: editor.nudge(-_NUDGE),
            "down": lambda: editor.nudge(_NUDGE),
            "m": editor.next_snap,
            "u ctrl+z cmd+z": editor.undo,
            "r ctrl+y ctrl+Z": editor.redo,
            "j": editor.next_doubt,
            "J": editor.previous_doubt,
            "left pageup": lambda: editor.go_to_gather(editor.page.gather - 1),
            "right pagedown": lambda: editor.go_to_gather(editor.page.gather + 1),
            "home": lambda: editor.go_to_gather(0),
            "end": lambda: editor.go_to_gather(len(editor.survey.columns)),
            "c": editor.next_component,
            "z": lambda: self._zoom_on_pick(1 / _ZOOM_STEP),
            "Z": lambda: self._zoom_on_pick(_ZOOM_STEP),
            "shift+left": lambda: zoom.pan(-_PAN_STEP, 0),
            "shift+right": lambda: zoom.pan(_PAN_STEP, 0),
            "shift+up": lambda: zoom.pan(0, -_PAN_STEP),
            "shift+down": lambda: zoom.pan(0, _PAN_STEP),
            "0": zoom.home,
            "a": zoom.whole,
            "+ =": lambda: editor.scale_gain(_GAIN_STEP),
            "-": lambda: editor.scale_gain(1 / _GAIN_STEP),
            "b": editor.toggle_balance,
            "l": lambda: editor.move_low_cut(1),
            "L": lambda: editor.move_low_cut(-1),
            "h": lambda: editor.move_high_cut(-1),
            "H": lambda: editor.move_high_cut(1),
            "f": lambda: editor.set_filter(0, 0),
            "w": editor.next_style,
            "n": editor.next_neighbours,
            "s ctrl+s cmd+s": editor.save,
            "q ctrl+q ctrl+w cmd+w": editor.quit,
        }

    def _handle(self, event: Any) -> None:
        """Each handler says whether it changed anything."""
        if self.editor.finished:
            return
        if event.name == "motion_notify_event" and self._canvas.widgetlock.locked():
            return
        zoomed = self.view.adopt_limits()
        if self._handlers[event.name](event) or zoomed:
            self.view.refresh()

    def _on_key(self, event: Any) -> bool:
        if self.editor.asking:
            if event.key in _ANSWER_KEYS:
                self.editor.answer(_ANSWER_KEYS[event.key])
            return True
        if event.key not in self._actions:
            return False
        self._end_drag()
        self.editor.say("")
        self._actions[event.key]()
        self.editor.history.commit()
        return True

    def _zoom_on_pick(self, factor: float) -> None:
        page, trace, zoom = self.editor.page, self.editor.trace, self.editor.zoom
        place = sum(zoom.x) / 2 if trace is None else page.places[trace]
        curve = page.curve()
        time = np.nan if curve is None else float(np.interp(place, page.places, curve))
        zoom.scale(place, time if zoom.t.holds(time) else sum(zoom.t) / 2, factor, factor)

    def _on_scroll(self, event: Any) -> bool:
        if event.inaxes is not self.view.axes or self.editor.asking:
            return False
        factor = _ZOOM_STEP ** -float(np.clip(event.step, -3, 3))
        across, along = (1 if key in event.modifiers else factor for key in ("shift", "ctrl"))
        self.editor.zoom.scale(event.xdata, event.ydata, across, along)
        return True

    def _on_press(self, event: Any) -> bool:
        self._end_drag()
        if self.editor.asking:
            if event.button == _LEFT and (choice := self.view.answer_at(event)):
                self.editor.answer(choice)
            return True
        if event.inaxes is not self.view.axes or event.button not in (_LEFT, _MIDDLE, _RIGHT):
            return False
        if self._canvas.widgetlock.locked():
            self.editor.say("The toolbar's zoom or pan is on; turn it off to pick")
            return True
        self.editor.say("")
        self._held = self._last = event
        if event.button != _MIDDLE:
            self._stroke(event)
        return True

    def _on_motion(self, event: Any) -> bool:
        if self.editor.asking or event.inaxes is not self.view.axes:
            return False
        if self._held is None:
            return self._point(event)
        if self._last is self._held and np.hypot(event.x - self._held.x, event.y - self._held.y) < _STILL:
            return False
        if self._held.button == _MIDDLE:
            box = self.view.axes.bbox
            self.editor.zoom.pan((self._last.x - event.x) / box.width, (event.y - self._last.y) / box.height)
        else:
            self._stroke(event)
        self._last = event
        return True

    def _point(self, event: Any) -> bool:
        """A mouse that only trembles leaves the choice of trace with the keys."""
        if np.hypot(event.x - self._pointed[0], event.y - self._pointed[1]) < _STILL:
            return False
        self._pointed, trace = (event.x, event.y), self.editor.page.trace_at(event.xdata)
        changed, self.editor.trace = trace != self.editor.trace, trace
        return changed

    def _on_release(self, _event: Any) -> bool:
        return self._end_drag()

    def _end_drag(self) -> bool:
        was_held, self._held = self._held is not None, None
        self.editor.history.commit()
        return was_held

    def _stroke(self, event: Any) -> None:
        """Each trace that the mouse has crossed since the last event takes the time at which it was crossed."""
        page, last = self.editor.page, self._last
        (x0, t0), (x1, t1) = sorted([(last.xdata, last.ydata), (event.xdata, event.ydata)])
        crossed = np.flatnonzero((page.places > x0) & (page.places <= x1)).tolist()
        times = {trace: float(np.interp(page.places[trace], (x0, x1), (t0, t1))) for trace in crossed}
        # A drag that goes along a trace, and not across, moves that trace's pick.
        along = abs(event.y - last.y) >= abs(event.x - last.x)
        if (nearest := page.trace_at(event.xdata)) is not None and (along or nearest != self.editor.trace):
            times.setdefault(nearest, event.ydata)
        for trace, time in times.items():
            if self._held.button == _LEFT:
                self.editor.pick(trace, time)
            else:
                self.editor.delete(trace)
        self.editor.trace = nearest
