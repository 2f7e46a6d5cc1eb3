"""Group a stream's blocks into gathers: runs of traces that share the values of some header words."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.traces.block import Traces, concatenate


def gather_starts(headers: Array, keys: Sequence[str], previous: "Array | None") -> Array:
    """The rows that begin a gather. `previous` is the header before these, as an array of one."""
    starts = np.zeros(len(headers), bool)
    for key in keys:
        values = headers[key]
        starts[1:] |= values[1:] != values[:-1]
        starts[0] |= previous is None or values[0] != previous[key][-1]
    return np.flatnonzero(starts)


def label(gather: Traces, keys: Sequence[str]) -> str:
    """Such as 'fldr=12'."""
    return " ".join(f"{key}={gather.headers[key][0]:.10g}" for key in keys)


def gathers(blocks: Iterable[Traces], keys: Sequence[str], most_bytes: float) -> Iterator[Traces]:
    """Each gather in turn. If the stream breaks, the traces read so far come before the error."""
    pending: list[Traces] = []
    held = 0
    for piece, begins in _pieces(blocks, keys):
        if begins and pending:
            gather, pending, held = concatenate(pending), [], 0
            yield gather
        if isinstance(piece, DataError):
            raise piece
        pending.append(piece)
        held += piece.samples.nbytes + piece.headers.nbytes
        if held > most_bytes:
            raise DataError(
                f"the gather with {label(piece, keys)}, from trace {pending[0].first + 1}, is over "
                f"{most_bytes / 1e6:g} MB; name the word that parts the gathers with key=, or raise maxgather="
            )
    if pending:
        yield concatenate(pending)


def _pieces(blocks: Iterable[Traces], keys: Sequence[str]) -> Iterator[tuple[Traces | DataError, bool]]:
    previous = None
    try:
        for block in blocks:
            starts = gather_starts(block.headers, keys, previous).tolist()
            previous = block.headers[-1:].copy()
            edges = sorted({0, *starts, len(block)})
            begins = set(starts)
            for start, end in zip(edges, edges[1:], strict=False):
                yield block[start:end], start in begins
    except DataError as error:
        yield error, True
