"""Which files a run takes, what their outputs are called, and which are still being written."""

import contextlib
import glob
import os
import time
from collections import Counter
from collections.abc import Sequence

from su_py.errors import DataError, ParameterError
from su_py.flow import record

_LONGEST_WAIT = 2.0


def is_pattern(name: str) -> bool:
    return os.path.isdir(name) or (not os.path.exists(name) and glob.escape(name) != name)


def find_inputs(name: str) -> list[str]:
    """The file of that name, else the files in that folder or matching that pattern, which may be none."""
    if not is_pattern(name):
        os.stat(name)
        if not os.path.isfile(name):
            raise ParameterError(f"in={name} must be an ordinary file, which can be read more than once")
        return [name]
    pattern = os.path.join(glob.escape(name), "*") if os.path.isdir(name) else name
    folder, last = os.path.split(pattern)
    if not os.path.isdir(name) and os.path.isdir(folder):
        pattern = os.path.join(glob.escape(folder), last)
    elif folder and "**" not in folder and not glob.glob(folder):
        raise DataError(f"in={name}: there is no folder {folder}")
    return sorted(path for path in glob.glob(pattern, recursive=True) if os.path.isfile(path))


def outputs_in(folder: str, inputs: Sequence[str], suffix: str) -> tuple[dict[str, str], list[str]]:
    """Each input's output, and a message for each input that can have none. Our own products are no inputs."""

    def is_product(path: str) -> bool:
        made = path.removesuffix(record.SUFFIX)
        inside = os.path.samefile(os.path.dirname(path) or ".", folder)
        return inside and os.path.exists(made) and os.path.exists(made + record.SUFFIX)

    names = {path: os.path.splitext(os.path.basename(path))[0] + suffix for path in inputs if not is_product(path)}
    uses = Counter(names.values())
    clashes = [
        f"{path}: another input would also make {name}; rename one" for path, name in names.items() if uses[name] > 1
    ]
    return {path: os.path.join(folder, name) for path, name in names.items() if uses[name] == 1}, clashes


def still_growing(paths: Sequence[str], settle: float) -> set[str]:
    """The files that a process has open for writing, or that changed in the last `settle` seconds.

    A short wait lets a file that has only just arrived count as settled.
    """

    def youth(path: str) -> float:
        try:
            status = os.stat(path)
        except FileNotFoundError:
            return 0.0
        return settle - (time.time() - min(status.st_mtime, status.st_ctime)) if settle else 0.0

    time.sleep(max((left + 0.01 for left in map(youth, paths) if 0 < left <= _LONGEST_WAIT), default=0))
    written = _open_for_writing({os.path.realpath(path) for path in paths})
    return {path for path in paths if youth(path) > 0 or os.path.realpath(path) in written}


def _open_for_writing(paths: set[str]) -> set[str]:
    """As far as Linux shows: the processes of this user on this machine."""
    found = set()
    for link in glob.iglob("/proc/[0-9]*/fd/*") if paths else ():
        with contextlib.suppress(OSError):
            if (target := os.readlink(link)) in paths and os.lstat(link).st_mode & 0o200:
                found.add(target)
    return found
