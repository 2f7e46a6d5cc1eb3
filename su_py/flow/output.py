"""Bring one output up to date: lock it, skip it if it is finished, else make its pieces and put it in place."""

import contextlib
import datetime
import itertools
import os
import platform
import shutil
import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from su_py import __version__
from su_py.errors import DataError, ParameterError
from su_py.files import write_text
from su_py.flow import messages, record
from su_py.flow.census import Census, take_census
from su_py.flow.chain import Stage
from su_py.flow.engines import Cancelled, Engine, Handle
from su_py.flow.lock import locked
from su_py.flow.pieces import Piece, Store, Task, hidden_name
from su_py.flow.pipeline import StageFailed
from su_py.flow.recipe import Recipe, is_same

# Enough pieces to keep a few cores busy to the end, and none so large that much is lost with it.
USUAL_PIECES, LARGEST_PIECE = 16, 64e6
_TICK = 0.005
_STOPPING_SECONDS = 5.0


class StillGrowing(DataError):
    def __init__(self) -> None:
        super().__init__("it is still being written, and is left for the next run")


class _TimeUp(Exception):
    """Not a DataError, which would pass for a fault in the file being read."""


@dataclass(frozen=True)
class Flow:
    """What is the same for every file of a run. An output is finished only for the same `recipe`."""

    stages: tuple[Stage, ...]
    recipe: Recipe
    key: str | None
    piece_bytes: float | None
    by_gather: bool
    variables: Mapping[str, str]
    timeout: float | None
    force: bool
    shares_folder: bool
    engine_name: str
    stop: threading.Event = field(default_factory=threading.Event)


def _spans(census: Census) -> list[tuple[int, int]]:
    return list(itertools.pairwise([*(census.cuts or [0]), census.size]))


def _place(span: tuple[int, int], census: Census) -> str:
    first, last = (edge * census.traces // max(census.size, 1) for edge in span)
    return f"in the piece of traces {first + 1} to {last}"


class Output:
    """`consumed` is for a progress bar. `messages` are the stages' own, and `summary` is for `verbose=1`."""

    def __init__(self, flow: Flow, source: str, target: str) -> None:
        self._flow, self.source, self.target = flow, source, target
        self._path = os.path.realpath(target)
        self.consumed, self.summary = 0, ""
        self.messages: list[str] = []

    def update(self, engine: Engine) -> None:
        folder, name = os.path.split(self._path)
        if not os.path.isdir(folder):
            raise DataError(f"there is no folder {folder} for the output")
        if os.path.exists(self._path) and (not os.path.isfile(self._path) or os.path.samefile(self.source, self._path)):
            raise ParameterError(f"the output {self.target} must be an ordinary file, and not the input itself")
        self._began, self._clock = datetime.datetime.now(datetime.timezone.utc), time.monotonic()
        try:
            with locked(os.path.join(folder, hidden_name(name, "lock")), self.target):
                if self._flow.force or not self._is_finished():
                    self._make(engine)
        except _TimeUp:
            raise DataError(f"stopped at the time limit, timeout={self._flow.timeout:g} s") from None
        except OSError as error:
            if error.filename and not str(error.filename).startswith(os.path.join(folder, ".")):
                raise
            raise DataError(f"cannot write {self.target}: {error.strerror}") from None

    def _check(self) -> None:
        if self._flow.stop.is_set():
            raise Cancelled
        if self._flow.timeout and time.monotonic() - self._clock > self._flow.timeout:
            raise _TimeUp

    def _relative_source(self) -> str:
        return os.path.relpath(os.path.realpath(self.source), os.path.dirname(self._path))

    def _is_finished(self) -> bool:
        if (old := record.read_record(self._path)) is None:
            return False
        same_input = record.is_unchanged(self.source, old["input"], self._check)
        if self._flow.shares_folder and not same_input and old["input"].get("path") != self._relative_source():
            raise DataError(f"{self.target} was made from {old['input'].get('path')}; rename one, or give force=1")
        self.summary = "up to date"
        same_version = isinstance(old.get("versions"), dict) and old["versions"].get("su_py") == __version__
        same = same_input and same_version and is_same(old["recipe"], self._flow.recipe, self._path + record.SUFFIX)
        return same and record.is_unchanged(self._path, old["output"], self._check)

    def _make(self, engine: Engine) -> None:
        flow, before = self._flow, record.stamp(self.source)
        piece_bytes = max(1, int(flow.piece_bytes or min(before[0] / USUAL_PIECES, LARGEST_PIECE)))
        census = take_census(self.source, self._check, flow.key, piece_bytes)
        with self._unless_growing(before):
            if census.fault and (flow.key or (census.cut and census.traces)):
                raise DataError(census.fault + "; key= needs sound SU" * (not census.cut))
        store = Store(self._path, {**flow.recipe, "input": census.sha256, "cuts": census.cuts}, flow.force)
        try:
            pieces = store.finished(self._check, flow.key)
            resumed = len(pieces)
            with self._unless_growing(before, store):
                self._make_missing(engine, store, census, pieces)
            ordered = [pieces[number] for number in sorted(pieces)]
            self._require_one_stream(ordered, store)
            joined, sha256 = store.join(ordered, self._check)
            places = [_place(span, census) for span in _spans(census)]
            self.messages = messages.of_pieces([piece.messages for piece in ordered], places)
            sound = all(not piece.census.fault for piece in ordered if piece.census.size)
            traces = sum(piece.census.traces for piece in ordered) if sound else None
            made = {"bytes": os.path.getsize(joined), "sha256": sha256, "traces": traces}
            self._put_in_place(store, joined, self._record(census, before, made, joined, len(pieces), resumed))
            self.summary = f"{len(pieces)} piece{'s' * (len(pieces) > 1)}, {resumed} of them from an earlier run"
        finally:
            store.remove_if_bare()

    @contextlib.contextmanager
    def _unless_growing(self, before: list[int], store: Store | None = None) -> Iterator[None]:
        """If the input changed during the block, that is the cause of any failure, and what was made is void."""
        try:
            yield
        finally:
            if record.stamp(self.source) != before and not self._flow.stop.is_set():
                if store:
                    store.remove()
                raise StillGrowing

    def _make_missing(self, engine: Engine, store: Store, census: Census, pieces: dict[int, Piece]) -> None:
        flow, spans = self._flow, _spans(census)
        waiting = deque(number for number in range(len(spans)) if number not in pieces)
        done = sum(spans[number][1] - spans[number][0] for number in pieces)
        running: dict[int, Handle] = {}
        try:
            while waiting or running:
                self._check()
                room = 2 * engine.capacity()
                while waiting and len(running) < room:
                    number = waiting.popleft()
                    span = spans[number] if flow.key else None
                    source, folder = os.path.abspath(self.source), os.getcwd()
                    task = Task(number, flow.stages, source, span, flow.key, store.path, folder, flow.variables)
                    running[number] = engine.submit(task)
                for number in [number for number, handle in running.items() if handle.done()]:
                    pieces[number] = self._result(running.pop(number), spans[number], census)
                    done += spans[number][1] - spans[number][0]
                self.consumed = done + sum(handle.consumed for handle in running.values())
                time.sleep(_TICK)
        finally:
            for handle in running.values():
                handle.cancel()
            deadline = time.monotonic() + _STOPPING_SECONDS
            while not all(handle.done() for handle in running.values()) and time.monotonic() < deadline:
                time.sleep(_TICK)

    def _result(self, handle: Handle, span: tuple[int, int], census: Census) -> Piece:
        try:
            return handle.result()
        except DataError as error:
            if isinstance(error, StageFailed) and error.refused:
                raise ParameterError(str(error)) from None
            if len(census.cuts) < 2:
                raise
            raise DataError(f"{_place(span, census)}, {error}") from None

    def _require_one_stream(self, pieces: list[Piece], store: Store) -> None:
        filled = [piece.census for piece in pieces if piece.census.size]
        hint = "".join(pieces[0].messages[-1:]) or "its last stage must write to standard output"
        cause = None if filled else f"the chain wrote nothing; {hint}"
        for one, following in zip(filled, filled[1:], strict=False):
            if one.layout != following.layout:
                cause = "the pieces came out with different lengths or byte orders; give the chain ns= or nt="
            elif self._flow.by_gather and one.last_key is not None and one.last_key == following.first_key:
                cause = f"the chain changes {self._flow.key}, so that a gather spans a cut; set it before the run"
        if cause:
            store.remove()
            raise DataError(cause)

    def _record(self, census: Census, stamp: list[int], made: dict, joined: str, pieces: int, resumed: int) -> str:
        source = {"bytes": census.size, "sha256": census.sha256, "traces": None if census.fault else census.traces}
        return record.record_text(
            chain=" | ".join(map(str, self._flow.stages)),
            versions={"su_py": __version__, "python": platform.python_version(), "numpy": np.__version__},
            input={"path": self._relative_source(), **source, "stamp": stamp},
            output={"path": os.path.basename(self._path), **made, "stamp": record.stamp(joined, renamed=True)},
            started=self._began.isoformat(timespec="seconds"),
            finished=datetime.datetime.now(datetime.timezone.utc).isoformat(timespec="seconds"),
            seconds=round(time.monotonic() - self._clock, 3),
            engine=self._flow.engine_name,
            pieces=pieces,
            pieces_resumed=resumed,
            messages=self.messages,
            recipe=self._flow.recipe,
        )

    def _put_in_place(self, store: Store, joined: str, text: str) -> None:
        """All that needs room on the disk comes first, so that only two renamings remain."""
        new_record = os.path.join(store.path, "record")
        write_text(new_record, text)
        if os.path.exists(self._path):
            shutil.copymode(self._path, joined)
        os.replace(joined, self._path)
        os.replace(new_record, self._path + record.SUFFIX)
        store.remove()
