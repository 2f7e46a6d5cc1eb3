"""SU's axes 1 and 2 on Matplotlib's axes: their directions, limits, numbers, grids and labels."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from su_py.plot.classic.colours import colour
from su_py.plot.figure import plain_text

_GRIDS = {"dot": ":", "dash": "--", "solid": "-"}
_MOST_TICKS = 200


class Frame:
    def __init__(self, axes: Any, args: SimpleNamespace) -> None:
        self.axes, self._args = axes, args
        self.is_seismic = args.style not in ("normal", "vsp")
        self.axis1, self.axis2 = self.across_and_up(axes.xaxis, axes.yaxis)

    def across_and_up(self, one: Any, two: Any) -> tuple[Any, Any]:
        """From the order of axes 1 and 2 to that of x and y, or back."""
        return (two, one) if self.is_seismic else (one, two)

    def finish(self, span1: tuple[float, float], span2: tuple[float, float], note: str = "") -> None:
        """The spans are the data's. `note` goes after axis 2's label."""
        args, axes, ink = self._args, self.axes, colour(self._args.axescolor)
        limits = self._mark(self.axis1, 1, span1, ""), self._mark(self.axis2, 2, span2, note)
        across, up = self.across_and_up(*limits)
        axes.set(xlim=across, ylim=up if args.style == "normal" else up[::-1])
        if self.is_seismic:
            axes.xaxis.set_ticks_position("top")
            axes.xaxis.set_label_position("top")
        axes.tick_params(which="both", colors=ink, labelsize=max(0.85 * args.labelsize, 1))
        axes.spines[:].set_color(ink)
        title = plain_text(args.title)
        axes.set_title(title, color=colour(args.titlecolor), size=max(args.titlesize, 1), pad=10, wrap=True)

    def _mark(self, axis: Any, n: int, span: tuple[float, float], note: str) -> tuple[float, float]:
        from matplotlib.ticker import AutoMinorLocator

        args = self._args
        label, begin, end, step, first, ticks, grid = (
            getattr(args, key.format(n))
            for key in ("label{}", "x{}beg", "x{}end", "d{}num", "f{}num", "n{}tic", "grid{}")
        )
        begin, end = span[0] if begin is None else begin, span[1] if end is None else end
        begin, end = (begin - 0.5, end + 0.5) if begin == end else (begin, end)
        if step and abs((end - begin) / step) < _MOST_TICKS:
            step = abs(step)
            steps = (np.array(sorted((begin, end))) - first) / step
            axis.set_ticks(first + step * np.arange(np.ceil(steps[0] - 1e-6), steps[1] + 1e-6))
        if 1 < ticks <= 20:
            axis.set_minor_locator(AutoMinorLocator(ticks))
        if grid in _GRIDS:
            axis.grid(linestyle=_GRIDS[grid], color=colour(args.gridcolor), linewidth=0.6)
        if hasattr(formatter := axis.get_major_formatter(), "set_useOffset"):
            formatter.set_useOffset(False)
        text = ", ".join(filter(None, (plain_text(label), note)))
        axis.set_label_text(text, color=colour(args.axescolor), size=max(args.labelsize, 1))
        return begin, end
