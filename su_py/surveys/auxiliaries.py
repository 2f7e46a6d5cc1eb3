"""Auxiliary channels, such as time breaks and sweeps, are set aside from the work and put back in their places."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from su_py.dsp.fourier import padded
from su_py.traces import Traces, concatenate
from su_py.traces.block import places
from su_py.traces.kinds import is_auxiliary


def geophones(traces: Traces) -> Traces:
    auxiliary = is_auxiliary(traces.headers["trid"])
    return traces[~auxiliary] if auxiliary.any() else traces


def geophone_blocks(blocks: Iterable[Traces]) -> Iterator[Traces]:
    return filter(len, map(geophones, blocks))


def around_auxiliaries(traces: Traces, process: Callable[[Traces], Traces]) -> Traces:
    """Where `process` changes the number of traces, the auxiliaries that led still lead, and the others follow."""
    auxiliary = is_auxiliary(traces.headers["trid"])
    if auxiliary.all():
        return traces
    if not auxiliary.any():
        return process(traces)
    result, aside = process(traces[~auxiliary]), traces[auxiliary]
    rows = np.flatnonzero(~auxiliary)
    order = np.concatenate(
        [rows if len(result) == len(rows) else np.full(len(result), rows[0]), np.flatnonzero(auxiliary)]
    )
    return concatenate([result, aside.with_samples(padded(aside.samples, result.ns))])[np.argsort(order, kind="stable")]


def around_in_stream(
    blocks: Iterable[Traces], work: Callable[[Iterator[Traces]], Iterable[Traces]]
) -> Iterator[Traces]:
    """The same for `work` on a whole stream, whose results come in order and keep their traces' places."""
    waiting: list[Traces] = []

    def sifted() -> Iterator[Traces]:
        for block in blocks:
            waiting.extend(block[row] for row in np.flatnonzero(is_auxiliary(block.headers["trid"])).tolist())
            yield block

    for result in work(geophone_blocks(sifted())):
        count = sum(places(trace)[0] < places(result)[-1] for trace in waiting)
        joined = concatenate([result, *waiting[:count]])
        yield joined[np.argsort(places(joined))] if count else joined
        del waiting[:count]
    yield from waiting
