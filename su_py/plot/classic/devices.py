"""Where a picture goes: PostScript, a window, or a PNG in the window's stead."""

import contextlib
import io
import itertools
import os
import re
import tempfile
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from su_py.errors import ParameterError
from su_py.plot.classic.frame import Frame
from su_py.plot.figure import has_display, new_figure, plain_text, show_figure

Draw = Callable[[Frame], None]
_SCREEN_DPI, _PAPER_DPI, _MOST_PAPER_PIXELS = 100, 150, 4e6
_LEAST_PIXELS = 200
_CLIP_KEYS = {"a": 1 / 1.1, "pageup": 1 / 1.1, "c": 1.1, "pagedown": 1.1}


def postscript(draw: Draw, args: SimpleNamespace, width: float, height: float) -> bytes:
    """Encapsulated, with axes of that size in inches."""
    figure = new_figure(width + 3, height + 3, layout=None)
    box = (1.5 / (width + 3), 1.5 / (height + 3), width / (width + 3), height / (height + 3))
    draw(Frame(figure.add_axes(box), args))
    dpi = min(_PAPER_DPI * (1 if figure.axes[0].images else 2), (_MOST_PAPER_PIXELS / width / height) ** 0.5)
    figure.savefig(stream := io.BytesIO(), format="eps", dpi=dpi, bbox_inches="tight")
    return re.sub(rb"%%CreationDate:.*\n", b"", stream.getvalue(), count=1)  # the same picture is the same bytes


def on_screen(draw: Draw, args: SimpleNamespace, name: str) -> str | None:
    """Show a window until it is closed. If there can be none, write a PNG and return its path."""
    size = [max(pixels, _LEAST_PIXELS) / _SCREEN_DPI for pixels in (args.wbox, args.hbox)]
    figure = None
    if has_display():
        with contextlib.suppress(ParameterError, ImportError):
            figure = new_figure(size[0], size[1], window=True)
    is_window, figure = figure is not None, figure or new_figure(size[0], size[1])
    draw(frame := Frame(figure.add_subplot(), args))
    if picks := getattr(args, "mpicks", None):
        open(picks, "w" if is_window else "a").close()  # a script will read it; old picks go only if new can come
    if not is_window:
        return _new_png(figure, "-".join([name, *re.findall(r"[A-Za-z0-9]+", args.title)])[:60])
    _place(figure.canvas.manager, args, name)
    connect_keys(frame, picks)
    show_figure()
    return None


def _new_png(figure: Any, stem: str) -> str:
    """Scripts start many at once, so the name is taken by creating the file."""
    figure.savefig(stream := io.BytesIO(), format="png", dpi=_SCREEN_DPI)
    folder = os.getcwd() if os.access(".", os.W_OK) else tempfile.gettempdir()
    for number in itertools.count(1):
        path = os.path.join(folder, f"{stem}{f'-{number}' * (number > 1)}.png")
        with contextlib.suppress(FileExistsError), open(path, "xb") as file:
            file.write(stream.getvalue())
            break
    return path


def _place(manager: Any, args: SimpleNamespace, name: str) -> None:
    manager.set_window_title(plain_text(args.windowtitle or args.title or name))
    if manager.toolbar:
        manager.toolbar.zoom()  # as in SU, a drag zooms at once
    if args.xbox is not None or args.ybox is not None:
        window, left, top = getattr(manager, "window", None), int(args.xbox or 0), int(args.ybox or 0)
        if hasattr(window, "wm_geometry"):
            window.wm_geometry(f"+{left}+{top}")  # type: ignore[union-attr]
        elif hasattr(window, "move"):
            window.move(left, top)  # type: ignore[union-attr]


def connect_keys(frame: Frame, picks: str | None) -> None:
    """s saves the pointer's place, and a and c change an image's clip."""
    from matplotlib import rcParams

    rcParams.update({"keymap.save": ["ctrl+s"], "keymap.back": ["left"], "keymap.xscale": [], "keymap.yscale": []})
    axes = frame.axes

    def pressed(event: Any) -> None:
        if event.key == "s" and event.inaxes is axes:
            with contextlib.suppress(*[] if picks else [OSError]), open(picks or "/dev/tty", "a") as file:
                file.write("{:g}  {:g}\n".format(*frame.across_and_up(event.xdata, event.ydata)))
            axes.plot(event.xdata, event.ydata, "+", color="red", markersize=10, scalex=False, scaley=False)
        elif event.key in _CLIP_KEYS and axes.images:
            axes.images[0].set_clim(*(end * _CLIP_KEYS[event.key] for end in axes.images[0].get_clim()))
        axes.figure.canvas.draw_idle()

    axes.figure.canvas.mpl_connect("key_press_event", pressed)
