"""The JSON record beside an output, which says how it was made and lets a later run skip it."""

import json
import os
from collections.abc import Callable
from typing import Any

from su_py.errors import DataError
from su_py.flow.census import checksum

FORMAT, VERSION = "su_py run record", 1
SUFFIX = ".json"
_MOST_BYTES = 16 << 20
_SECTIONS = ("recipe", "input", "output")

Record = dict[str, Any]


def stamp(path: str, renamed: bool = False) -> list[int]:
    """What changes whenever a file's content does. A file that is still to be `renamed` cannot count on ctime."""
    status = os.stat(path)
    return [status.st_size, status.st_mtime_ns, status.st_ino, *([] if renamed else [status.st_ctime_ns])]


def read_record(output: str) -> Record | None:
    """None if there is none, or if it is damaged."""
    path = output + SUFFIX
    try:
        with open(path, "rb") as file:
            record = json.loads(file.read(_MOST_BYTES))
    except (FileNotFoundError, ValueError):
        return None
    if not isinstance(record, dict) or not record:
        return None
    if record.get("format") != FORMAT:
        raise DataError(f"{path} is not a run record, and would be overwritten; move it, or choose another out=")
    if isinstance(record.get("version"), int) and record["version"] > VERSION:
        raise DataError(f"{path} is a record of version {record['version']}, and this su_py reads up to {VERSION}")
    return record if all(isinstance(record.get(name), dict) for name in _SECTIONS) else None


def record_text(**sections: object) -> str:
    return json.dumps({"format": FORMAT, "version": VERSION, **sections}, indent=2) + "\n"


def is_unchanged(path: str, entry: Record, check: Callable[[], None]) -> bool:
    """A file is read only if its size is the same and its times are not, as after a copy or a `touch`."""
    if not os.path.isfile(path) or os.path.getsize(path) != entry.get("bytes"):
        return False
    return entry.get("stamp") in (stamp(path), stamp(path, True)) or checksum(path, check) == entry.get("sha256")
