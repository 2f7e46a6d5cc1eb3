"""Group a stream's blocks into gathers: runs of traces that share the values of some header words."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.traces.block import Traces, concatenate
from su_py.traces.geometry import SCALAR_OF, apply_scalar
from su_py.traces.kinds import is_auxiliary


def key_values(headers: Array, key: str) -> Array:
    """A position counts with its scalar, which may differ from trace to trace."""
    return apply_scalar(headers[key], headers[SCALAR_OF[key]]) if key in SCALAR_OF else headers[key]


def gather_starts(headers: Array, keys: Sequence[str], previous: "Array | None") -> Array:
    """The rows that begin a gather. `previous` is the header before these, as an array of one."""
    starts = np.zeros(len(headers), bool)
    for key in keys:
        values = key_values(headers, key)
        starts[1:] |= values[1:] != values[:-1]
        starts[:1] |= previous is None or values[:1] != key_values(previous, key)[-1]
    return np.flatnonzero(starts)


def label(gather: Traces, keys: Sequence[str]) -> str:
    """Such as 'fldr=12 sx=2.5 m'."""
    return " ".join(f"{key}={key_values(gather.headers[:1], key)[0]:.10g}" + " m" * (key in SCALAR_OF) for key in keys)


def gathers(
    blocks: Iterable[Traces], keys: Sequence[str], most_bytes: float, as_in_su: bool = False
) -> Iterator[Traces]:
    """Each gather in turn. If the stream breaks, the traces read so far come before the error.

    Unless `as_in_su`, an auxiliary channel stays with the trace before it, since its own words are often empty.
    """
    pending: list[Traces] = []
    held = 0
    for piece, begins in _pieces(blocks, keys, as_in_su):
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


def _pieces(blocks: Iterable[Traces], keys: Sequence[str], as_in_su: bool) -> Iterator[tuple[Traces | DataError, bool]]:
    previous = None
    try:
        for block in blocks:
            rows = np.flatnonzero(as_in_su | ~is_auxiliary(block.headers["trid"]))
            headers = block.headers if len(rows) == len(block) else block.headers[rows]
            starts = []
            if len(rows):
                starts = rows[gather_starts(headers, keys, headers[:1] if previous is None else previous)].tolist()
                previous = headers[-1:].copy()
            edges = sorted({0, *starts, len(block)})
            begins = set(starts)
            for start, end in zip(edges, edges[1:], strict=False):
                yield block[start:end], start in begins
    except DataError as error:
        yield error, True
