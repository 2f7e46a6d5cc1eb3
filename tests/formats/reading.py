"""Import bytes in this process, as suimport does, and say what came of it."""

import io
import tracemalloc
import warnings
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from su_py import DataError, DataWarning
from su_py.formats.importer import Overrides, open_any
from su_py.traces.source import Source


class CountingSource(Source):
    looks = 0

    def peek(self, count, skip=0):
        self.looks += 1
        return super().peek(count, skip)


class Outcome(NamedTuple):
    blocks: list
    warnings: list
    error: str | None
    looks: int

    @property
    def samples(self):
        return np.concatenate([block.samples for block in self.blocks])

    @property
    def headers(self):
        return np.concatenate([block.headers for block in self.blocks])


def attempt(data, **overrides):
    """Any exception but DataError, and any warning but ours, fails the test."""
    source, blocks, error = CountingSource(io.BytesIO(data)), [], None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("always", DataWarning)
        try:
            blocks.extend(open_any(source, "file", Overrides(**overrides), lambda _: None).blocks)
        except DataError as refusal:
            error = str(refusal)
    said = [str(each.message) for each in caught if each.category is DataWarning]
    return Outcome(blocks, list(dict.fromkeys(said)), error, source.looks)


def quietly(data, **overrides):
    outcome = attempt(data, **overrides)
    assert (outcome.error, outcome.warnings) == (None, [])
    return outcome


def read_or_refused(data, **overrides):
    """Any bytes give traces or one line, for work and memory in proportion to their size."""
    tracemalloc.start()
    try:
        outcome = attempt(data, **overrides)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8e6 + 40 * len(data)
    assert outcome.looks < 3000 + len(data) // 4
    assert sum(block.samples.size for block in outcome.blocks) <= len(data)
    assert outcome.blocks or outcome.error or outcome.warnings
    for line in filter(None, (outcome.error, *outcome.warnings)):
        assert line.isprintable() and len(line) < 400, line
    return outcome


_EXTREMES = [b"\0", b"\1", b"\2", b"\xff", b"\0\0", b"\xff\xff", b"\x7f\xff", b"\x80\0", b"\0\xff\xff\xff", b"\0" * 8]
_EXTREMES += [b"\xff" * 8, b"\x7f\xff\xff\xff", b"\x7f\xf0" + bytes(6), b"\x7f\xef" + b"\xff" * 6, b"\0" * 300]


@st.composite
def damaged(draw, files, places=()):
    """One of `files` with bytes overwritten, put in, taken out or cut off; often at the `places` that steer reading."""
    data = bytearray(draw(files))
    for _ in range(draw(st.integers(1, 4))):
        anywhere = st.integers(0, len(data))
        at = draw(st.sampled_from(places) | anywhere if places else anywhere)
        new = draw(st.sampled_from(_EXTREMES) | st.binary(min_size=1, max_size=12))
        how = draw(st.sampled_from(["overwrite"] * 5 + ["insert", "remove", "cut"]))
        end = {"insert": at, "cut": len(data)}.get(how, at + len(new))
        data[at:end] = new if how in ("overwrite", "insert") else b""
    return bytes(data)
