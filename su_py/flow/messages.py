"""What the stages said, gathered from many pieces and files so that cron's mail stays short."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from su_py.errors import Repeats

_COUNT = re.compile(r"(\S+: warning: )and (\d{1,12}) more like: (.*)")
_WARNING = re.compile(r"(\S+: warning: )?(.*)")
_PLACE = re.compile(r" \(in the piece of traces \d+ to \d+\)$")


def of_pieces(said: Sequence[Sequence[str]], places: Sequence[str]) -> list[str]:
    """Each distinct line once. A stage counts traces and warnings within its piece, so such lines name the piece."""

    def placed(line: str, place: str) -> str:
        is_local = len(said) > 1 and (re.search(r"\btraces? \d", line) or _COUNT.match(line))
        return f"{line} ({place})" if is_local else line

    return list(dict.fromkeys(placed(line, place) for lines, place in zip(said, places, strict=True) for line in lines))


class Relay(Repeats):
    """Passes on the first few lines of each kind, and counts the rest together with those that the stages counted.

    What `our_programs` say beside warnings was asked for with verbose=1, and all passes.
    """

    def __init__(self, say: Callable[[str], None], our_programs: Collection[str]) -> None:
        super().__init__()
        self._say, self._ours, self._serial = say, our_programs, itertools.count()
        self._first: dict[str, str] = {}
        self._more = Counter[str]()

    def add(self, line: str, prefix: str = "") -> None:
        counted = _COUNT.fullmatch(line)
        message = counted[1] + counted[3] if counted else line
        self._first.setdefault(kind := self._kind(message), message)
        is_report = line.partition(": ")[0] in self._ours and ": warning: " not in line
        # The serial number makes the same words count again when they are of another file.
        if counted:
            self._more[kind] += int(counted[2])
        elif is_report or self.admits(f"{_PLACE.sub('', line)} {next(self._serial)}"):
            self._say(prefix + line)

    def _kind(self, message: str) -> str:
        return self._PARTICULARS.sub("", _PLACE.sub("", message))

    def close(self) -> None:
        for count, first in self.held_back():
            self._more[self._kind(first)] += count
        for kind, count in self._more.items():
            self._say(_WARNING.sub(rf"\1and {count} more like: \2", self._first[kind], count=1))
