"""All that the editor knows and can do, apart from any window."""

import math

import numpy as np

from su_py.arrays import Array
from su_py.editor import guides
from su_py.editor.history import History, Step
from su_py.editor.page import Page, like
from su_py.editor.saving import TableFile
from su_py.editor.snapping import SNAPS, snap
from su_py.editor.survey import Survey
from su_py.editor.waves import Look, Waves
from su_py.editor.zoom import Zoom

_ERROR_IN_PERIODS = 0.05  # of a person's pick, where no pick round it has an error
_CUT_STEP = math.sqrt(2)
_FIRST_LOW_CUT, _FIRST_HIGH_CUT = 0.25, 4.0  # of the arrival's frequency


class Editor:
    """`trace` is the page's chosen trace, if any. `message` is for the user, and `alarming` if something failed.

    `in_table` says that the table holds the picks that the survey starts with.
    """

    page: Page
    waves: Waves
    trace: int | None

    def __init__(self, survey: Survey, file: TableFile, in_table: bool = False, feature: str = "auto") -> None:
        self.survey, self.file, self._in_table = survey, file, in_table
        self.history, self.look, self.zoom = History(), Look(), Zoom()
        self.neighbours = guides.NEIGHBOURS[0]
        self.message, self.alarming = "", False
        self.asking = self.finished = False
        self._visited: list[tuple[Page, int]] = []
        self._open(survey.pages[0])
        self.snap = self._first_snap(feature)

    def say(self, message: str, alarming: bool = False) -> None:
        self.message, self.alarming = message, alarming

    # Moving about

    def _open(self, page: Page) -> None:
        self.history.commit()
        self.waves = Waves(page, self.survey.traces(page), self.survey.dt, self.look)
        self.page, self.trace = page, None
        self.zoom.turn_to(page, self.waves)

    def go_to_gather(self, number: int) -> None:
        pages = like(self.page, self.survey.pages)
        page = pages[min(max(number, 0), len(pages) - 1)]
        if page is self.page:
            self.say("This is the only gather" if len(pages) == 1 else "There is no gather beyond this one")
        else:
            self._open(page)

    def next_component(self) -> None:
        pages = [page for page in self.survey.pages if page.gather == self.page.gather]
        if len(pages) == 1:
            self.say("There is no other component to pick")
        else:
            self._open(pages[(pages.index(self.page) + 1) % len(pages)])

    def _visit(self, page: Page, trace: int) -> None:
        if page is not self.page:
            self._open(page)
        self.trace = trace
        self.zoom.reveal(page.places[trace], page["time"][trace])

    def next_doubt(self) -> None:
        """The most doubtful pick of the survey that has been neither visited nor set."""
        doubts = {page: np.nan_to_num(guides.doubts(page), nan=-1) for page in self.survey.pages}
        for page, trace in self._visited:
            doubts[page][trace] = -1
        page = max(doubts, key=lambda page: doubts[page].max())
        if doubts[page].max() < 0:
            self._visited.clear()
            self.say("No automatic pick is left to visit")
            return
        self._visited.append((page, int(np.argmax(doubts[page]))))
        self._show_doubt()

    def previous_doubt(self) -> None:
        del self._visited[max(len(self._visited) - 1, 1) :]
        if self._visited:
            self._show_doubt()

    def _show_doubt(self) -> None:
        page, trace = self._visited[-1]
        self._visit(page, trace)
        self.zoom.close_in(page.places[trace], page["time"][trace])
        by = "its error" if np.isfinite(page["error"][trace]) else "its distance from its neighbours' line"
        self.say(f"Doubtful pick {len(self._visited)}, by {by}")

    # Picking

    def _first_snap(self, feature: str) -> str:
        if feature == "onset" or (feature == "auto" and not self.page.in_well):
            return "onset"
        times = self.page["time"]
        picked = np.flatnonzero(np.isfinite(times))
        return "trough" if np.sign(self.waves.at(picked, times[picked, np.newaxis])).sum() < 0 else "peak"

    def next_snap(self) -> None:
        self.snap = SNAPS[(SNAPS.index(self.snap) + 1) % len(SNAPS)]

    def pick(self, trace: int, time: float, snapping: bool = True) -> None:
        """Like `delete`, it is part of one step of the history up to the next commit."""
        waves, self.trace = self.waves, trace
        start = waves.starts[trace]
        if self.page.dead[trace]:
            self.say("A dead trace cannot be picked")
        elif not start <= time <= waves.ends[trace]:
            self.say("That time is off the trace")
        else:
            if snapping:
                click = (time - start) / waves.dt
                time = start + waves.dt * snap(waves.samples[trace], click, waves.period / waves.dt, self.snap)
            error = guides.manual_error(self.page, trace, max(waves.dt, _ERROR_IN_PERIODS * waves.period))
            self.history.set(self.page, trace, time, error)

    def delete(self, trace: int) -> None:
        self.trace = trace
        if not self.page.dead[trace] or np.isfinite(self.page["time"][trace]):
            self.history.set(self.page, trace, np.nan, np.nan)

    def delete_chosen(self) -> None:
        if self.trace is None:
            self.say("Point at a trace first")
        else:
            self.delete(self.trace)

    def nudge(self, samples: float) -> None:
        """By 0, it makes the chosen pick the user's own where it stands."""
        if self.trace is None or np.isnan(time := self.page["time"][self.trace]):
            self.say("Point at a trace with a pick first")
        else:
            self.pick(self.trace, time + samples * self.waves.dt, snapping=False)

    def undo(self) -> None:
        self._show_step(self.history.undo(), "undo", "Undone")

    def redo(self) -> None:
        self._show_step(self.history.redo(), "redo", "Redone")

    def _show_step(self, step: Step | None, verb: str, done: str) -> None:
        if step:
            self._visit(step.page, int(step.traces[0]))
        self.say(f"{done} on {len(step.traces)} trace{'s' * (len(step.traces) > 1)}" if step else f"Nothing to {verb}")

    # The look

    def scale_gain(self, factor: float) -> None:
        self.look.gain = min(max(self.look.gain * factor, 2.0**-10), 2.0**14)

    def toggle_balance(self) -> None:
        self.look.balanced = not self.look.balanced

    def next_style(self) -> None:
        self.look.style = {"auto": "image", "image": "wiggle", "wiggle": "auto"}[self.look.style]
        self.say(f"Style: {self.look.style}")

    def next_neighbours(self) -> None:
        self.neighbours = guides.NEIGHBOURS[(guides.NEIGHBOURS.index(self.neighbours) + 1) % len(guides.NEIGHBOURS)]

    def move_low_cut(self, steps: int) -> None:
        """Up, or down until it is off."""
        first, now = _FIRST_LOW_CUT / self.waves.period, self.look.low_cut
        corner = now * _CUT_STEP**steps if now else first * (steps > 0)
        self.set_filter(corner if steps > 0 or corner > first / 2 else 0.0, self.look.high_cut)

    def move_high_cut(self, steps: int) -> None:
        """Down, or up until it is off."""
        highest, now = 0.4 / self.waves.dt, self.look.high_cut
        corner = now * _CUT_STEP**steps if now else min(_FIRST_HIGH_CUT / self.waves.period, highest) * (steps < 0)
        self.set_filter(self.look.low_cut, corner if corner <= highest else 0.0)

    def set_filter(self, low_cut: float, high_cut: float) -> None:
        lowest = 1 / (self.waves.samples.shape[1] * self.waves.dt)
        if low_cut >= (high_cut or 0.4 / self.waves.dt) or 0 < high_cut < lowest:
            self.say("That filter would pass nothing")
            return
        self.look.low_cut, self.look.high_cut = low_cut, high_cut
        self.waves.filter(self.look)

    def guides(self) -> tuple[Array, list[tuple[Array, Array]]]:
        pages = self.survey.pages
        return guides.reciprocals(self.page, pages), guides.neighbours(self.page, pages, self.neighbours)

    # Saving and leaving

    @property
    def unsaved(self) -> bool:
        return self.history.edited or not self._in_table

    def save(self) -> bool:
        try:
            self.file.save(self.survey.columns)
        except (OSError, ValueError, MemoryError) as error:
            cause = getattr(error, "strerror", None) or str(error) or "out of memory"
            self.say(f"NOT SAVED to {self.file.path}: {cause}. The old file and your picks are intact.", alarming=True)
            return False
        self.history.mark_saved()
        self._in_table = True
        self.file.drop_spare()
        self.say(f"Saved {self.file.path}")
        return True

    def quit(self) -> None:
        self.history.commit()
        self.asking, self.finished = self.unsaved, not self.unsaved

    def answer(self, choice: str) -> None:
        """To the question that `quit` asks: save, discard or cancel."""
        self.asking = False
        self.finished = choice == "discard" or (choice == "save" and self.save())
