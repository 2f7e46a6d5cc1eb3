"""Make a figure, and save or show it."""

import logging
import os
import sys
from typing import Any

from su_py.errors import DataError, ParameterError
from su_py.files import whole_file

# With no date inside, the same picture is the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_STYLE = {"text.parse_math": False, "font.size": 9, "axes.titlesize": 10, "svg.hashsalt": "su_py"}


def picture_format(path: str) -> str:
    """Call this before long work, so that a bad name is refused at once."""
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in _METADATA:
        raise ParameterError(f"{path}: a picture's name must end in .png, .pdf or .svg")
    return extension


def has_display() -> bool:
    return sys.platform == "darwin" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def plain_text(text: str) -> str:
    """A file name or title, without the undecodable bytes and control characters that no font can draw."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def new_figure(width: float, height: float, window: bool = False, layout: Any = "constrained") -> Any:
    """A Matplotlib figure, sized in inches, in which text is never read as mathematics."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # its notes on font caches would be mailed by cron
    try:
        import matplotlib
    except (UnicodeError, ValueError) as error:
        raise DataError(
            f"Matplotlib cannot start; mend or remove matplotlibrc and MPLBACKEND ({error})"[:300]
        ) from None
    matplotlib.rcdefaults()  # the user's own style is for the user's own figures; this keeps only the choice of window
    matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
    if window:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(width, height), layout=layout)
        if figure.canvas.required_interactive_framework is None:
            raise ParameterError("no window can be opened (Matplotlib needs Tk or Qt and a display); give out=FILE")
        return figure
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout=layout)


def save_figure(figure: Any, path: str, dpi: float = 100) -> None:
    kind = picture_format(path)
    with whole_file(path) as file:
        figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])


def show_figure() -> None:
    from matplotlib import pyplot

    pyplot.show()
