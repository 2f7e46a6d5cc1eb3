"""Show an editor's state in a figure. The picks are drawn over a kept picture of the rest, so that a drag is quick."""

import textwrap
from dataclasses import astuple
from typing import Any

import numpy as np

from su_py.editor.section import draw_section
from su_py.editor.state import Editor
from su_py.editor.zoom import Span
from su_py.plot.figure import plain_text

SIZE = (12.0, 6.8)
ANSWERS = {"save": "Save (y)", "discard": "Discard (n)", "cancel": "Cancel (Esc)"}
_AUTOMATIC, _MANUAL, _RECIPROCAL, _NEIGHBOURS = "#e0201b", "#0060ff", "#00a040", ("#f09000", "#b050d0")
_SIDE, _ANSWER_PITCH = 0.815, 0.13


class View:
    """`keys` lists each key's name and what it does."""

    def __init__(self, figure: Any, editor: Editor, keys: list[tuple[str, str]]) -> None:
        self.figure, self.editor = figure, editor
        figure.set_layout_engine("none")
        self.axes = axes = figure.add_axes((0.06, 0.15, 0.745, 0.805), autoscale_on=False, ylabel="Time (ms)")
        axes.yaxis.set_major_formatter(lambda time, _: f"{round(1e3 * time, 6) + 0.0:.10g}")
        axes.ticklabel_format(axis="x", useOffset=False, style="plain")
        axes.fmt_ydata = lambda time: f"{1e3 * time:.2f} ms"
        self._add_marks()
        self._add_texts(keys)
        self._section: list[Any] = []
        self._drawn: tuple[Any, ...] = ()
        self._guided: tuple[Any, ...] = ()
        self._limits: tuple[Span, Span] | None = None
        self._background: Any = None
        figure.canvas.mpl_connect("draw_event", self._on_draw)

    def _add_marks(self) -> None:
        def line(style: str, colour: str, label: str, **more: Any) -> Any:
            return self.axes.plot([], [], style, color=colour, label=label, **more)[0]

        self.picks = [
            line("_", colour, f"{name} pick and error", markeredgewidth=2, markersize=9, animated=True)
            for name, colour in (("automatic", _AUTOMATIC), ("manual", _MANUAL))
        ]
        self.bars = [line("-", colour, "_", linewidth=1.2, animated=True) for colour in (_AUTOMATIC, _MANUAL)]
        self.removed = line("x", _MANUAL, "pick deleted", animated=True, transform=self.axes.get_xaxis_transform())
        self.reciprocals = line("D", _RECIPROCAL, "reciprocal time", fillstyle="none", markeredgewidth=1.5, zorder=4)
        edge = {"transform": self.axes.get_xaxis_transform(), "zorder": 4}
        self.out_of_sight = [
            line("^", _RECIPROCAL, "the same, out of sight", **edge),
            line("v", _RECIPROCAL, "_", **edge),
        ]
        self.neighbours = [
            line(".-", colour, f"shot {side}", linewidth=1, markersize=3, zorder=3)
            for side, colour in zip(("before", "after"), _NEIGHBOURS, strict=True)
        ]
        self._chosen = self.axes.axvline(0, color="gold", alpha=0.35, linewidth=9, animated=True)
        self.figure.legend(loc="lower left", bbox_to_anchor=(_SIDE - 0.005, 0.14), frameon=False, fontsize=8.5)

    def _add_texts(self, keys: list[tuple[str, str]]) -> None:
        text = self.figure.text
        rows = "\n".join(f"{key:<13}{meaning}" for key, meaning in keys)
        text(_SIDE, 0.955, rows, va="top", family="monospace", fontsize=7.5, linespacing=1.5)
        self.status = text(0.06, 0.06, "", animated=True)
        self.message = text(0.06, 0.05, "", va="top", animated=True)
        centred = {"ha": "center", "va": "center", "fontsize": 12, "animated": True}
        question = f"Save the picks to {plain_text(self.editor.file.path)} before closing?"
        self._question = text(0.43, 0.6, question, bbox={"facecolor": "lightyellow", "pad": 14}, **centred)
        self.answers = {
            choice: text(0.3 + _ANSWER_PITCH * index, 0.52, label, bbox={"facecolor": "0.9", "pad": 8}, **centred)
            for index, (choice, label) in enumerate(ANSWERS.items())
        }

    def answer_at(self, event: Any) -> str | None:
        return next((name for name, text in self.answers.items() if text.get_bbox_patch().contains(event)[0]), None)

    def adopt_limits(self) -> bool:
        """Take over a zoom that Matplotlib's toolbar made, and say whether there was one."""
        limits = Span(*sorted(self.axes.get_xlim())), Span(*sorted(self.axes.get_ylim()))
        if self._limits is None or limits == self._limits:
            return False
        self.editor.zoom.x, self.editor.zoom.t = self._limits = limits
        return True

    def refresh(self) -> None:
        editor, canvas = self.editor, self.figure.canvas
        wanted = (editor.page, editor.zoom.x, editor.zoom.t, astuple(editor.look), editor.neighbours)
        if wanted != self._drawn:
            self._drawn, self._background = wanted, None
            self._set_guides()
            self._set_section()
        self._set_picks()
        self._set_texts()
        if self._background is None:
            canvas.draw_idle()
        else:
            canvas.restore_region(self._background)
            self._draw_overlay(canvas.get_renderer())
            canvas.blit(self.figure.bbox)

    def _on_draw(self, event: Any) -> None:
        canvas = event.canvas
        if not canvas.is_saving():
            self._background = canvas.copy_from_bbox(self.figure.bbox) if canvas.supports_blit else None
        self._draw_overlay(event.renderer)

    def _draw_overlay(self, renderer: Any) -> None:
        question = [self._question, *self.answers.values()] * self.editor.asking
        for artist in (self._chosen, *self.bars, *self.picks, self.removed, self.status, self.message, *question):
            artist.draw(renderer)

    def _set_section(self) -> None:
        editor, page = self.editor, self.editor.page
        for artist in self._section:
            artist.remove()
        self._section = draw_section(self.axes, editor)
        title = f"Gather {page.gather + 1} of {len(editor.survey.columns)}: {page.title}"
        if trigger := page["trigger"][0]:
            title += f", trigger corrected by {1e3 * trigger:.1f} ms"
        self.axes.set(xlim=editor.zoom.x, ylim=editor.zoom.t[::-1], xlabel=page.axis)
        self.axes.set_title(title, y=1)
        self._limits = editor.zoom.x, editor.zoom.t
        for marks in self.picks:
            marks.set_markersize(np.clip(500 * page.spacing / editor.zoom.x.width, 2, 14))

    def _set_guides(self) -> None:
        if (wanted := (self.editor.page, self.editor.neighbours)) != self._guided:
            self._guided = wanted
            reciprocals, curves = self.editor.guides()
            self.reciprocals.set_data(*reciprocals.T)
            for line, curve in zip(self.neighbours, curves, strict=True):
                line.set_data(*curve)
            if self.figure.canvas.toolbar:
                self.figure.canvas.toolbar.update()  # its earlier zooms were of another gather
        # The worst misfits, such as a trigger's, are the ones that lie out of sight.
        (places, times), shown = self.reciprocals.get_data(), self.editor.zoom.t
        for line, beyond, edge in zip(
            self.out_of_sight, (times < shown.low, times > shown.high), (0.985, 0.015), strict=True
        ):
            line.set_data(places[beyond], np.full(beyond.sum(), edge))

    def _set_picks(self) -> None:
        page, trace = self.editor.page, self.editor.trace
        times, errors, manual = page["time"], page["error"], page["manual"] > 0
        for marks, bars, own in zip(self.picks, self.bars, (~manual, manual), strict=True):
            own = own & np.isfinite(times)
            marks.set_data(page.places[own], times[own])
            ends = times[own, np.newaxis] + errors[own, np.newaxis] * [-1, 1, np.nan]
            bars.set_data(np.repeat(page.places[own], 3), ends.ravel())
        removed = page.places[manual & np.isnan(times)]
        self.removed.set_data(removed, np.full(len(removed), 0.985))
        self._chosen.set_xdata([np.nan if trace is None else page.places[trace]] * 2)

    def _set_texts(self) -> None:
        editor = self.editor
        saved = "UNSAVED" if editor.unsaved else "saved"
        saved += f" (a copy is in {editor.file.spare})" if editor.file.spare else ""
        parts = (f"snap: {editor.snap}", str(editor.look), f"neighbours {editor.neighbours}", saved)
        self.status.set_text(plain_text("   |   ".join(parts)))
        message = editor.message if editor.alarming else "   ".join(filter(None, (self._trace_text(), editor.message)))
        self.message.set(
            text=textwrap.fill(plain_text(message), 150),
            color=_AUTOMATIC if editor.alarming else "black",
            fontweight="bold" if editor.alarming else "normal",
        )

    def _trace_text(self) -> str:
        page, trace = self.editor.page, self.editor.trace
        if trace is None:
            return ""
        time, error = 1e3 * page["time"][trace], 1e3 * page["error"][trace]
        pick = "no pick" if np.isnan(time) else f"{time:.2f}{f' ± {error:.2f}' * bool(error > 0)} ms"
        notes = ", manual" * bool(page["manual"][trace]) + ", dead" * bool(page.dead[trace])
        places, times = self.reciprocals.get_data()
        for other in times[np.abs(places - page.places[trace]) < page.spacing / 4][:3]:
            notes += f"; reciprocal {1e3 * other:.2f} ms"
        return f"Channel {page['tracf'][trace]:.0f} at {page.places[trace]:.6g}: {pick}{notes}."
