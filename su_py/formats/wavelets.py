"""Wavelets from a file: SU traces, or a text table."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.formats.columns import Column
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit, Text, encoding_of, read_within
from su_py.traces import timeaxis
from su_py.traces.byteorder import fitting_orders
from su_py.traces.io import opened
from su_py.traces.stream import Reader

_WAVELET = Kind(
    Limit("a wavelet", 100_000, 16),
    (
        Column("time", ("t",), "s", required=False, guesses=("twt", "two way time", "lag", "tau"), largest=100.0),
        Column("amplitude", ("amp", "value", "wavelet", "w"), guesses=("sample", "samples", "ampl", "amplitudes")),
    ),
    aside=("sample",),
)


class Wavelet(NamedTuple):
    """`start` is the time of the first sample. `dt` is 0 where the source does not give it."""

    samples: Array
    start: float = 0.0
    dt: float = 0.0


def read_wavelets(path: str) -> Iterator[Wavelet]:
    with opened(path) as source:
        if fitting_orders(source) or encoding_of(bytes(source.peek(240))) is None:
            for block in Reader(source).blocks():
                yield from map(Wavelet, block.samples, block.start_times, timeaxis.intervals(block.headers))
            return
        content = read_within(source.read, "it", _WAVELET.limit)  # a pipe cannot be opened twice
    yield _from_table(path, content)


def _from_table(path: str, content: bytes) -> Wavelet:
    table = read_table(Text(path, _WAVELET.limit, content), _WAVELET)
    samples, times = table.columns["amplitude"], table.columns.get("time")
    if times is None or len(times) == 1:
        return Wavelet(samples, 0.0 if times is None else float(times[0]))
    dt = float(times[-1] - times[0]) / (len(times) - 1)
    uneven = np.abs(np.diff(times) - dt) >= 0.25 * dt
    if uneven.any():
        raise table.error(1 + int(np.argmax(np.abs(np.diff(times) - dt))), "the times must rise in even steps")
    return Wavelet(samples, float(times[0]), dt)
