"""Messages and the progress bar, on stderr."""

import contextlib
import sys
import time
from typing import Any

from su_py.errors import Repeats

_BAR_AFTER_SECONDS = 2.0


class Console:
    def __init__(self, name: str) -> None:
        self.name = name
        self._said: set[str] = set()
        self._repeats = Repeats()
        self.warnings: list[str] = []
        self.shows_warnings = True
        self._bar: Any = None
        self._began = time.monotonic()
        self._at_terminal = sys.stderr is not None and sys.stderr.isatty()

    def say(self, message: str) -> None:
        if self._bar is not None:
            self._bar.clear()
        if sys.stderr is not None:
            with contextlib.suppress(OSError):  # nowhere is left to report it
                sys.stderr.write(f"{self.name}: {message}\n")

    def say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.say(message)

    def warn(self, message: str) -> None:
        if self._repeats.admits(message):
            self._show_warning(message)

    def count_warnings(self) -> None:
        """Say how many were too like earlier ones to be shown."""
        for count, first in self._repeats.held_back():
            self._show_warning(f"and {count} more like: {first}")
        self._repeats = Repeats()

    def _show_warning(self, message: str) -> None:
        self.warnings.append(message)
        if self.shows_warnings:
            self.say(f"warning: {message}")

    def progress(self, done: int, total: int | None, unit: str = "B") -> None:
        if not self._at_terminal or time.monotonic() - self._began < _BAR_AFTER_SECONDS:
            return
        if self._bar is not None and self._bar.unit != unit:
            self.close()
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(desc=self.name, total=total, initial=done, unit=unit, unit_scale=unit == "B", leave=False)
        self._bar.total = total
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
