"""One pass over a file: its checksum, its traces if it is SU, and where it may be cut."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from su_py.errors import CutInput, DataError
from su_py.traces.byteorder import looks_like_su
from su_py.traces.gathers import gather_starts
from su_py.traces.source import Source
from su_py.traces.stream import Reader

_CHUNK = 1 << 20


@dataclass
class Census:
    """`traces` counts the whole ones, and `fault` says why the file is not sound SU; `cut` if it only ends early.

    `layout` is the byte order and `ns`. `cuts` are the bytes at which pieces begin.
    """

    sha256: str = ""
    size: int = 0
    traces: int = 0
    fault: str | None = None
    cut: bool = False
    layout: tuple[str, int] | None = None
    cuts: list[int] = field(default_factory=list)
    first_key: float | None = None
    last_key: float | None = None


class _Hashed:
    def __init__(self, file: Any, check: Callable[[], None]) -> None:
        self._file, self._check, self.digest, self.size = file, check, hashlib.sha256(), 0

    def readinto(self, buffer: memoryview) -> int:
        self._check()
        count: int = self._file.readinto(buffer)
        self.digest.update(buffer[:count])
        self.size += count
        return count

    def finish(self) -> str:
        buffer = memoryview(bytearray(_CHUNK))
        while self.readinto(buffer):
            pass
        return self.digest.hexdigest()


def checksum(path: str, check: Callable[[], None] = lambda: None) -> str:
    with open(path, "rb", buffering=0) as file:
        return _Hashed(file, check).finish()


def take_census(path: str, check: Callable[[], None], key: str | None = None, piece_bytes: int = 0) -> Census:
    """`check` is called often and may raise. With `piece_bytes`, cut at the first change of `key` past that size."""
    census = Census()
    with open(path, "rb", buffering=0) as file:
        hashed = _Hashed(file, check)
        source = Source(hashed)
        starts_as_su = looks_like_su(source)
        try:
            _count(Reader(source), census, key, piece_bytes)
        except DataError as error:
            census.fault, census.cut = str(error), isinstance(error, CutInput) and (starts_as_su or census.traces > 1)
        census.sha256, census.size = hashed.finish(), hashed.size
    return census


def _count(reader: Reader, census: Census, key: str | None, piece_bytes: int) -> None:
    census.layout, previous = (reader.order, reader.ns), None
    for block in reader.blocks():
        census.traces += len(block)
        if key:
            census.first_key = census.first_key if block.first else float(block.headers[key][0])
            census.last_key = float(block.headers[key][-1])
        if key and piece_bytes:
            for row in gather_starts(block.headers, [key], previous).tolist():
                place = (block.first + row) * reader.trace_bytes
                if not census.cuts or place - census.cuts[-1] >= piece_bytes:
                    census.cuts.append(place)
            previous = block.headers[-1:]
