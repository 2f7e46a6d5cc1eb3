"""The two kinds of failure, and the one kind of warning, that every layer reports."""

import re
import warnings
from collections.abc import Callable, Iterable


class DataError(ValueError):
    """The data cannot be read or processed. Programs exit with status 1."""


class EmptyInput(DataError):
    """The stream holds nothing at all."""


class CutInput(DataError):
    """The stream ends inside a trace."""


class ParameterError(ValueError):
    """An argument is wrong. Programs exit with status 2."""


class DataWarning(UserWarning):
    """The result stands, but the user should know something about it."""


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


class Repeats:
    """Sifts messages: each is said once, and of those that differ only in names and numbers, the first few."""

    _SHOWN = 3
    _PARTICULARS = re.compile(r"\S*[./]\w+:|\btraces?\b|[-+]?\d[\d.]*(e[-+]?\d+)?|\.\.\.|\b(and|more)\b|[-,\s]")

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[str, set[int]]] = {}

    def admits(self, message: str) -> bool:
        seen = self._kinds.setdefault(self._PARTICULARS.sub("", message), (message, set()))[1]
        is_new = hash(message) not in seen
        seen.add(hash(message))
        return is_new and len(seen) <= self._SHOWN

    def held_back(self) -> list[tuple[int, str]]:
        """For each kind of which some were not admitted, their number and the first message."""
        return [(len(seen) - self._SHOWN, first) for first, seen in self._kinds.values() if len(seen) > self._SHOWN]


# Whoever wants to hear which values the methods choose, as a program does under verbose=1.
listeners: list[Callable[[str], None]] = []


def report(message: str) -> None:
    for listener in listeners:
        listener(message)


# Whoever draws a progress bar.
watchers: list[Callable[[int, int, str], None]] = []


def progress(done: int, total: int, unit: str) -> None:
    for watcher in watchers:
        watcher(done, total, unit)


def suggestion(word: str, known: Iterable[str], suffix: str = "") -> str:
    """'; did you mean X?' for the known word nearest to a mistyped one, or ''."""
    import difflib

    names, lower = list(known), word.lower()
    near = difflib.get_close_matches(lower, names, n=1, cutoff=0.7)
    near = near or sorted(
        (name for name in names if lower and (lower.startswith(name) or name.startswith(lower))),
        key=lambda name: abs(len(name) - len(lower)),
    )
    near = near or difflib.get_close_matches(lower, names, n=1, cutoff=0.5)
    return f"; did you mean {near[0]}{suffix}?" if near else ""


def listed(items: Iterable[object], most: int = 5) -> str:
    """Such as '3, 7 and 9', or '3, 7 and 12 more'."""
    names = [str(item) for item in items]
    names = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def joined(values: Iterable[float]) -> str:
    """Lengths or velocities as a parameter would list them."""
    return ",".join(f"{round(value, 2):.10g}" for value in values)
