"""One pass over a file: its checksum, its traces if it is SU, and where it may be cut."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import CutInput, DataError
from su_py.traces import Traces
from su_py.traces.byteorder import looks_like_su
from su_py.traces.gathers import gather_starts
from su_py.traces.kinds import is_auxiliary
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
    census.layout, starts = (reader.order, reader.ns), _Starts(key or "")
    for block in reader.blocks():
        census.traces += len(block)
        if key and len(values := block.headers[key][~is_auxiliary(block.headers["trid"])]):
            census.first_key = float(values[0]) if census.first_key is None else census.first_key
            census.last_key = float(values[-1])
        if key and piece_bytes:
            census.cuts = census.cuts or [0]
            for trace in starts.within(block):
                if trace * reader.trace_bytes - census.cuts[-1] >= piece_bytes:
                    census.cuts.append(trace * reader.trace_bytes)


class _Starts:
    """Where gathers begin, after the first. An auxiliary channel begins one only if it leads it with the same key."""

    def __init__(self, key: str) -> None:
        self._keys, self._last_change = [key], 0
        self._last: Array | None = None
        self._last_geophone: Array | None = None

    def within(self, block: Traces) -> list[int]:
        changes = np.append(self._last_change, block.first + gather_starts(block.headers, self._keys, self._last))
        self._last, self._last_change = block.headers[-1:].copy(), int(changes[-1])
        if not len(rows := np.flatnonzero(~is_auxiliary(block.headers["trid"]))):
            return []
        headers = block.headers if len(rows) == len(block) else block.headers[rows]
        previous = headers[:1] if self._last_geophone is None else self._last_geophone
        firsts = block.first + rows[gather_starts(headers, self._keys, previous)]
        self._last_geophone = headers[-1:].copy()
        return [int(trace) for trace in changes[np.searchsorted(changes, firsts, side="right") - 1]]
