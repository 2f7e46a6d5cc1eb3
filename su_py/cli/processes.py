"""Spread blocks over forked processes and keep their order. Threads would queue for the interpreter."""

import contextlib
import io
import itertools
import mmap
import os
import pickle
import signal
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

import numpy as np

from su_py.cli.threads import Item, Result
from su_py.errors import DataError, DataWarning, listeners, report, warn, watchers
from su_py.traces import HEADER

IS_AVAILABLE = hasattr(os, "memfd_create")
_ALONE_SECONDS = 0.05  # a run that ends sooner never forks
_DEPTH = 3  # items that a worker has in hand, so that it never waits for the next
_ALIGNED, _HEADER_BYTES = 64, np.dtype((np.void, HEADER.itemsize))


class _Pickler(pickle.Pickler):
    lay_aside: Callable[[Any], Any]

    def persistent_id(self, part: Any) -> Any:
        return self.lay_aside(part)


class _Unpickler(pickle.Unpickler):
    fetch: Callable[[Any], Any]

    def persistent_load(self, place: Any) -> Any:
        return self.fetch(place)


class _Tray:
    """Memory that both processes see. It holds one object, whose arrays are laid beside its pickle."""

    def __init__(self) -> None:
        self.descriptor, self._bytes = os.memfd_create("su_py"), np.empty(0, np.uint8)

    def _mapped(self, size: int) -> np.ndarray:
        if size > len(self._bytes):
            if size > os.fstat(self.descriptor).st_size:
                os.ftruncate(self.descriptor, 2 * size)
            self._bytes = np.frombuffer(mmap.mmap(self.descriptor, 0), np.uint8)
        return self._bytes

    def put(self, thing: Any) -> bytes:
        """Returns the ticket for `take`."""
        end = 0

        def laid_aside(part: Any) -> Any:
            nonlocal end
            if (
                type(part) is not np.ndarray
                or not part.size
                or (part.dtype.kind not in "fciub" and part.dtype != HEADER)
            ):
                return None
            plain = part.view(_HEADER_BYTES) if part.dtype.kind == "V" else part  # far quicker than word by word
            start, end = end, end + -(-part.nbytes // _ALIGNED) * _ALIGNED
            np.ndarray(plain.shape, plain.dtype, self._mapped(end), start)[...] = plain
            return plain.shape, plain.dtype.str, start

        pickler = _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
        pickler.lay_aside = laid_aside
        pickler.dump(thing)
        self._mapped(end + stream.tell())[end : end + stream.tell()] = stream.getbuffer()
        return np.array([end, end + stream.tell()], np.int64).tobytes()

    def take(self, ticket: bytes, copy: bool) -> Any:
        start, end = np.frombuffer(ticket, np.int64).tolist()
        memory = self._mapped(end)

        def fetched(place: Any) -> np.ndarray:
            array = np.ndarray(place[0], place[1], memory, place[2])
            array = array.copy() if copy else array
            return array.view(HEADER) if array.dtype.kind == "V" else array

        unpickler = _Unpickler(io.BytesIO(memory[start:end].tobytes()))
        unpickler.fetch = fetched
        return unpickler.load()


class _Worker:
    def __init__(self, work: Callable[[Any], Any], others: list["_Worker"]) -> None:
        self._trays = deque((_Tray(), _Tray()) for _ in range(_DEPTH))
        (orders, self._orders), (self._answers, answers) = os.pipe(), os.pipe()
        self._pid = os.fork()
        if not self._pid:
            # Holding no other end of any pipe, it ends with its parent, however that dies.
            for each in (*others, self):
                os.close(each._orders)
                os.close(each._answers)
            self._serve(work, orders, answers)
        os.close(orders)
        os.close(answers)

    def _serve(self, work: Callable[[Any], Any], orders: int, answers: int) -> NoReturn:
        outcome: tuple[Any, Exception | None]
        said: list[tuple[Callable[[str], None], str]] = []

        def note(message: Any, category: type, *_where: Any, **_named: Any) -> None:
            said.extend([(warn, str(message))] * issubclass(category, DataWarning))

        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            warnings.showwarning, watchers[:] = note, []
            listeners[:] = [lambda message: said.append((report, message))] * bool(listeners)
            while ticket := os.read(orders, 16):
                given, made = self._next_trays()
                said.clear()
                try:
                    outcome = work(given.take(ticket, copy=False)), None
                except Exception as error:
                    outcome = None, error
                os.write(answers, made.put((*outcome, said)))
        finally:
            os._exit(0)

    def _next_trays(self) -> tuple[_Tray, _Tray]:
        self._trays.rotate()
        return self._trays[0]

    def submit(self, item: Any, copy: bool) -> Callable[[], Any]:
        """Returns what waits for the result. Call those in order."""
        given, made = self._next_trays()
        with contextlib.suppress(BrokenPipeError):  # the wait will tell of it
            os.write(self._orders, given.put(item))

        def wait() -> Any:
            if not (ticket := os.read(self._answers, 16)):
                raise DataError("a worker process was killed, perhaps for want of memory; try threads=1")
            result, error, said = made.take(ticket, copy)
            for tell, message in said:
                tell(message)
            if error:
                raise error
            return result

        return wait

    def close(self) -> None:
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
        for descriptor in (self._orders, self._answers, *(tray.descriptor for pair in self._trays for tray in pair)):
            os.close(descriptor)


def forked_map(
    work: Callable[[Item], Result], items: Iterable[Item], count: int, copy: bool = True
) -> Iterator[Result]:
    """Whatever `work` changes, but for its result, is lost. With no `copy`, a result lasts until the next."""
    remaining, spent = iter(items), 0.0
    for item in remaining:
        began = time.perf_counter()
        result = work(item)
        spent += time.perf_counter() - began
        yield result
        if spent > _ALONE_SECONDS:
            break
    workers: list[_Worker] = []
    waiting: deque[Callable[[], Result]] = deque()
    try:
        for number in itertools.count():
            try:
                item = next(remaining)
            except (StopIteration, DataError) as end:
                while waiting:
                    yield waiting.popleft()()
                if isinstance(end, DataError):
                    raise
                return
            if len(workers) < count:
                workers.append(_Worker(work, workers))
            if len(waiting) == _DEPTH * count:
                yield waiting.popleft()()
            waiting.append(workers[number % count].submit(item, copy))
    finally:
        for worker in workers:
            worker.close()
