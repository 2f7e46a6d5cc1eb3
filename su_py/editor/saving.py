"""The table on disk, and the spare copy beside it that outlives a crash."""

import contextlib
import glob
import itertools
import os
import tempfile
from collections.abc import Sequence

from su_py.errors import DataError, ParameterError, warn
from su_py.surveys.pick_list import Columns, write_picks


def _stem(path: str) -> str:
    return os.path.splitext(path)[0] + ".unsaved"


class TableFile:
    """Make it before the table is read. `spare` names the copy of the unsaved work, if there is one."""

    def __init__(self, path: str) -> None:
        folder = os.path.dirname(os.path.realpath(path))
        if os.path.exists(path) and not os.path.isfile(path):
            raise ParameterError(f"table={path} is not an ordinary file; give a name such as picks.csv")
        if not os.path.isdir(folder) or not os.access(folder, os.W_OK):
            raise ParameterError(f"table={path} could not be saved: {folder} is not a folder that you can write in")
        self.path, self._seen = path, _stamp(path)
        self.spare: str | None = None

    def warn_of_old_spares(self, in_use: str | None) -> None:
        for path in sorted(glob.glob(glob.escape(_stem(self.path)) + "*.csv")):
            if not in_use or os.path.realpath(path) != os.path.realpath(in_use):
                warn(f"{path} holds work that an earlier run did not save; give it as picks=, or delete it")

    def save(self, columns: Sequence[Columns]) -> None:
        seen, self._seen = self._seen, _stamp(self.path)
        if self._seen not in (seen, None):
            raise DataError("something else has changed the file since it was read; save again to overwrite it")
        write_picks(self.path, columns)
        self._seen = _stamp(self.path)

    def write_spare(self, columns: Sequence[Columns]) -> str:
        """As CSV, which holds everything. If the table's folder fails, it goes to the system's temporary one."""
        try:
            return self._write_spare(_stem(self.path), columns)
        except OSError:
            return self._write_spare(os.path.join(tempfile.gettempdir(), os.path.basename(_stem(self.path))), columns)

    def _write_spare(self, stem: str, columns: Sequence[Columns]) -> str:
        names = (f"{stem}{f'-{number}' * (number > 1)}.csv" for number in itertools.count(1))
        path = next(name for name in names if name == self.spare or not os.path.lexists(name))
        write_picks(path, columns)
        if path != self.spare:
            self.drop_spare()
        self.spare = path
        return path

    def drop_spare(self) -> None:
        if self.spare:
            with contextlib.suppress(OSError):
                os.unlink(self.spare)
        self.spare = None


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        found = os.stat(path)
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size
