"""Where pieces are made: in this machine's threads, or on Dask workers."""

import contextlib
import logging
import pkgutil
import threading
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from su_py.errors import DataError, ParameterError, listed
from su_py.flow.pieces import Piece, Task, make_piece

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0
# A call that any Python can make, and that fails without su_py.
_PROBE = (pkgutil.resolve_name, "su_py:__version__")


class Cancelled(Exception):
    """The run no longer wants this work."""


def _without_su_py(machine: str) -> DataError:
    return DataError(
        f"{machine} cannot import su_py; install it there, with pip install '.[cluster]', and restart Dask"
    )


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
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise DataError(f"no Dask scheduler answers at {address}: {error}") from None
        self._address, self._retries, self._patience = address, retries, patience
        self._threads, self._counted, self._staffed = 0, -_RECOUNT_SECONDS, time.monotonic()
        self._counting, self._probed = threading.Lock(), set[str]()
        try:
            self._client.run_on_scheduler(*_PROBE)
        except ImportError:
            self.close()
            raise _without_su_py(f"the Dask scheduler at {address}") from None
        except Exception:  # a scheduler may forbid such calls, and `capacity` notices one that has gone
            pass

    def capacity(self) -> int:
        with self._counting:
            if (now := time.monotonic()) - self._counted >= _RECOUNT_SECONDS:
                try:
                    threads = self._client.nthreads()
                    new = sorted(threads.keys() - self._probed)
                    answers = self._client.run(*_PROBE, workers=new, on_error="return") if new else {}
                except Exception:  # what a lost connection raises depends on when it is lost
                    raise DataError(f"the scheduler at {self._address} has stopped answering") from None
                if lacking := [worker for worker, answer in answers.items() if isinstance(answer, ImportError)]:
                    raise _without_su_py(f"the Dask worker{'s' * (len(lacking) > 1)} at {listed(lacking)}")
                self._threads, self._counted, self._probed = sum(threads.values()), now, set(threads)
                self._staffed = now if self._threads else self._staffed
            if not self._threads and now - self._staffed > self._patience:
                raise DataError(
                    f"the scheduler has had no workers for {self._patience:g} s; start some, or raise wait="
                )
            return max(self._threads, 1)

    def submit(self, task: Task) -> "Handle":
        # As one opaque value, because Dask looks inside tuples for work of its own.
        return _ClusterHandle(self._client.submit(_Errand(task).run, pure=False, retries=self._retries))

    def close(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone already
            self._client.close(timeout=_CONNECT_SECONDS)


class _Errand:
    def __init__(self, task: Task) -> None:
        self._task = task

    def run(self) -> Piece:
        from distributed import Reschedule, get_worker

        worker = get_worker()
        key = worker.get_current_task()

        def watch(_consumed: int) -> None:
            # Dask cannot stop a running thread; it only marks the task, also when the client has died.
            state = getattr(worker.state.tasks.get(key), "state", "cancelled")
            if state == "cancelled" or worker.status.name in ("closing", "closed"):
                raise Cancelled

        try:
            return make_piece(self._task, watch)
        except Cancelled:
            raise Reschedule from None  # if it is still wanted, this is no failure of the piece


class _ClusterHandle:
    consumed = 0

    def __init__(self, future: Any) -> None:
        self._future = future

    def done(self) -> bool:
        return bool(self._future.done())

    def result(self) -> Piece:
        from distributed import KilledWorker

        try:
            piece: Piece = self._future.result()
        except KilledWorker:
            raise DataError("every worker that took it died; they may lack memory, or su_py") from None
        except ImportError:  # it joined, and took the piece, before it could be asked
            raise _without_su_py("a Dask worker") from None
        except CancelledError:
            raise DataError("the scheduler dropped it, or has stopped") from None
        return piece

    def cancel(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone already
            self._future.cancel()


Engine = Local | Cluster
# A piece on its way. `consumed` is how much of its input it is known to have read.
Handle = _LocalHandle | _ClusterHandle
