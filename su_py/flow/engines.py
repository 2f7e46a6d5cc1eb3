"""Where pieces are made: in this machine's threads, or on Dask workers."""

import contextlib
import logging
import pickle
import pkgutil
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from concurrent.futures import TimeoutError as NoAnswer
from typing import Any

from su_py.errors import DataError, ParameterError, listed
from su_py.flow.pieces import Piece, Task, make_piece

_CONNECT_SECONDS = 10
_SCHEDULER_SECONDS, _WORKER_SECONDS = 60, 10  # for an answer
_RECOUNT_SECONDS = 1.0
# A call that any Python can make, and that fails without su_py.
_PROBE = (pkgutil.resolve_name, "su_py:__version__")


class Cancelled(Exception):
    """The run no longer wants this work."""


def _without_su_py(machine: str) -> DataError:
    return DataError(
        f"{machine} cannot import su_py; install it there, with pip install '.[cluster]', and restart Dask"
    )


def _aside(call: Callable[..., Any], *arguments: Any, **named: Any) -> "Future[Any]":
    """Make the call in a thread that can be abandoned. Dask waits without end for a peer that is frozen."""
    answer: Future[Any] = Future()

    def attempt() -> None:
        try:
            answer.set_result(call(*arguments, **named))
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    return answer


class Local:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._pool = jobs, ThreadPoolExecutor(jobs)

    def capacity(self) -> int:
        """How many pieces can be made at once."""
        return self._jobs

    def submit(self, task: Task) -> "Handle":
        return _LocalHandle(self._pool, task)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class _LocalHandle:
    def __init__(self, pool: ThreadPoolExecutor, task: Task) -> None:
        self.consumed, self._unwanted = 0, False
        self._future = pool.submit(make_piece, task, self._watch)

    def _watch(self, consumed: int) -> None:
        self.consumed = consumed
        if self._unwanted:
            raise Cancelled

    def done(self) -> bool:
        return self._future.done()

    def result(self) -> Piece:
        return self._future.result()

    def cancel(self) -> None:
        self._unwanted = True
        self._future.cancel()


class Cluster:
    """`patience` is how many seconds the cluster may be without workers."""

    def __init__(self, address: str, retries: int, patience: float) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise ParameterError("scheduler= needs Dask; in su_py's folder, run pip install '.[cluster]'") from None
        logging.disable(logging.CRITICAL)  # Dask logs tracebacks of what is reported here in a line
        try:
            connecting = _aside(Client, address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._client = connecting.result(_SCHEDULER_SECONDS)
        except (OSError, ValueError, NoAnswer) as error:
            raise DataError(f"no Dask scheduler answers at {address}: {str(error) or 'timed out'}") from None
        self._address, self._retries, self._patience = address, retries, patience
        self._threads, self._counted, self._staffed = 0, -_RECOUNT_SECONDS, time.monotonic()
        self._counting, self._probed, self._lost = threading.Lock(), set[str](), False
        try:
            _aside(self._client.run_on_scheduler, *_PROBE).result(_SCHEDULER_SECONDS)
        except ImportError:
            self.close()
            raise _without_su_py(f"the Dask scheduler at {address}") from None
        except Exception:  # a scheduler may forbid such calls, and `capacity` notices one that has gone
            pass

    def capacity(self) -> int:
        with self._counting:
            if (now := time.monotonic()) - self._counted >= _RECOUNT_SECONDS:
                self._recount()
            if not self._threads and now - self._staffed > self._patience:
                raise DataError(
                    f"the scheduler has had no workers for {self._patience:g} s; start some, or raise wait="
                )
            return max(self._threads, 1)

    def _recount(self) -> None:
        threads = self._threads_by_worker()
        if new := sorted(threads.keys() - self._probed):
            self._require_su_py(new)
        self._threads, self._counted, self._probed = sum(threads.values()), time.monotonic(), set(threads)
        self._staffed = self._counted if self._threads else self._staffed

    def _threads_by_worker(self) -> dict[str, int]:
        if not self._lost:  # so that the files of a run do not each wait in turn
            with contextlib.suppress(Exception):  # what a lost connection raises depends on when it is lost
                return dict(_aside(self._client.nthreads).result(_SCHEDULER_SECONDS))
        self._lost = True
        raise DataError(f"the scheduler at {self._address} has stopped answering")

    def _require_su_py(self, workers: list[str] | None = None) -> None:
        try:
            answers = _aside(self._client.run, *_PROBE, workers=workers, on_error="return").result(_WORKER_SECONDS)
        except Exception:  # Dask drops a worker that stays silent, and one without su_py fails its first piece
            return
        if lacking := [worker for worker, answer in answers.items() if isinstance(answer, ImportError)]:
            raise _without_su_py(f"the Dask worker{'s' * (len(lacking) > 1)} at {listed(lacking)}")

    def submit(self, task: Task) -> "Handle":
        # A worker dies of a message that it cannot unpickle, so ours is unpickled as the task itself, which may fail.
        future = self._client.submit(pickle.loads, pickle.dumps(_Errand(task)), pure=False, retries=self._retries)
        return _ClusterHandle(future, self._require_su_py)

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone already
            _aside(self._client.close, timeout=_CONNECT_SECONDS).result(_CONNECT_SECONDS)


class _Errand:
    """Unpickling this makes the piece."""

    def __init__(self, task: Task) -> None:
        self._task = task

    def __reduce__(self) -> tuple[Callable[[Task], Piece], tuple[Task]]:
        return _make_on_worker, (self._task,)


def _make_on_worker(task: Task) -> Piece:
    from distributed import Reschedule, get_worker

    worker = get_worker()
    key = worker.get_current_task()

    def watch(_consumed: int) -> None:
        # Dask cannot stop a running thread; it only marks the task, also when the client has died.
        state = getattr(worker.state.tasks.get(key), "state", "cancelled")
        if state == "cancelled" or worker.status.name in ("closing", "closed"):
            raise Cancelled

    try:
        return make_piece(task, watch)
    except Cancelled:
        raise Reschedule from None  # if it is still wanted, this is no failure of the piece


class _ClusterHandle:
    consumed = 0

    def __init__(self, future: Any, require_su_py: Callable[[], None]) -> None:
        self._future, self._require_su_py = future, require_su_py
        self._fetching: Future[Piece] | None = None

    def done(self) -> bool:
        # Not until the result is here: if its worker dies first, the piece waits for another.
        if not self._fetching and self._future.done():
            self._fetching = _aside(self._future.result)
        return bool(self._fetching and self._fetching.done())

    def result(self) -> Piece:
        from distributed import KilledWorker

        assert self._fetching
        try:
            return self._fetching.result()
        except KilledWorker:
            raise DataError("every worker that took it died; they may lack memory") from None
        except ImportError:  # it joined, and took the piece, before it could be asked
            self._require_su_py()
            raise _without_su_py("a Dask worker") from None
        except CancelledError:
            raise DataError("the scheduler dropped it, or has stopped") from None

    def cancel(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone already
            self._future.cancel()


Engine = Local | Cluster
# A piece on its way. `consumed` is how much of its input it is known to have read.
Handle = _LocalHandle | _ClusterHandle
