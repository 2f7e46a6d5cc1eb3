"""Spread blocks over threads and keep their order. NumPy releases the interpreter while it works."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from su_py.errors import DataError

Item = TypeVar("Item")
Result = TypeVar("Result")


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int, warm_up: int = 0
) -> Iterator[Result]:
    """`map`, with at most one item more than the threads in hand.

    The first `warm_up` items are done in this thread, which spares a short input the pool's start-up.
    Results due before an error in `items` are given before it is raised.
    """
    remaining = iter(items)
    if threads == 1:
        yield from map(work, remaining)
        return
    for _, item in zip(range(warm_up), remaining, strict=False):
        yield work(item)
    pool = None
    running: deque = deque()
    try:
        while True:
            try:
                item = next(remaining)
            except (StopIteration, DataError) as end:
                while running:
                    yield running.popleft().result()
                if isinstance(end, DataError):
                    raise
                return
            if pool is None:
                from concurrent.futures import ThreadPoolExecutor

                pool = ThreadPoolExecutor(threads)
            running.append(pool.submit(work, item))
            if len(running) > threads:
                yield running.popleft().result()
    finally:
        if pool is not None:
            pool.shutdown(wait=False, cancel_futures=True)
