"""A block of traces: headers and samples together."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError
from su_py.traces import timeaxis
from su_py.traces.header import DEAD_TRID, HEADER, MAX_SAMPLES, copy_headers, header_bytes, headers_from_bytes, set_word


class Traces:
    """Traces of one length.

    `headers` is a structured array with SU's word names, and `samples` a float32 (traces, samples)
    array; both are in the machine's byte order. `first` is the place of the first trace in its
    stream, counting from 0.
    """

    __slots__ = ("_places", "first", "headers", "samples")

    def __init__(self, headers: Array, samples: ArrayLike, first: int = 0) -> None:
        self.headers = headers
        self.samples: Array = np.asarray(samples, dtype=np.float32)
        self.first = first
        self._places: Array | None = None
        if headers.dtype != HEADER or self.samples.ndim != 2 or len(headers) != len(self.samples):
            raise DataError(f"{len(headers)} headers do not go with samples of shape {self.samples.shape}")

    @classmethod
    def from_samples(cls, samples: ArrayLike, dt: float, start: ArrayLike = 0.0, **words: ArrayLike) -> "Traces":
        """New traces, numbered from 1, with a time axis in seconds and any other header words."""
        array = np.atleast_2d(np.asarray(samples, dtype=np.float32))
        traces = cls(np.zeros(len(array), HEADER), array)
        require_length(traces.ns)
        number = np.arange(1, len(array) + 1)
        timeaxis.set_interval(traces.headers, dt)
        timeaxis.set_start_times(traces.headers, start)
        traces.set(**{"tracl": number, "tracr": number, "trid": 1, "ns": traces.ns, **words})
        return traces

    def __len__(self) -> int:
        return len(self.headers)

    def __repr__(self) -> str:
        return f"<Traces: {len(self)} of {self.ns} samples>"

    def __getitem__(self, rows: "int | slice | Array") -> "Traces":
        """Some of the traces, by place, slice, index array or mask."""
        if isinstance(rows, (int, np.integer)):
            rows = slice(range(len(self))[rows], range(len(self))[rows] + 1)
        if isinstance(rows, slice):
            some = Traces(self.headers[rows], self.samples[rows], self.first + rows.indices(len(self))[0])
            if self._places is None and rows.step in (None, 1):
                return some
        else:
            some = Traces(header_bytes(self.headers)[rows].view(HEADER)[:, 0], self.samples[rows], self.first)
        some._places = places(self)[rows]
        return some

    @property
    def ns(self) -> int:
        return int(self.samples.shape[1])

    @property
    def dt(self) -> float:
        """The sample interval in seconds."""
        found = np.unique(timeaxis.intervals(self.headers))
        found = found[found > 0]
        if len(found) != 1:
            raise DataError("the traces have " + ("several sample intervals" if len(found) else "no sample interval"))
        return float(found[0])

    @property
    def start_times(self) -> Array:
        """The time of each trace's first sample, in seconds."""
        return timeaxis.start_times(self.headers)

    @property
    def marked_dead(self) -> Array:
        return np.asarray(self.headers["trid"] == DEAD_TRID)

    @property
    def dead(self) -> Array:
        """True for a trace that is marked dead or is all zero."""
        return self.marked_dead | ~self.samples.any(axis=1)

    def set(self, **words: ArrayLike) -> None:
        """Store header words. A value that does not fit is an error."""
        for key, values in words.items():
            set_word(self.headers, key, values, self.first)

    def with_samples(self, samples: ArrayLike) -> "Traces":
        """New traces with a copy of these headers."""
        traces = Traces(copy_headers(self.headers), samples, self.first)
        traces.headers["ns"], traces._places = require_length(traces.ns), self._places
        return traces


def places(traces: Traces) -> Array:
    """Where each trace came in its stream, counting from 0, though some of those between have been left out."""
    return traces.first + np.arange(len(traces)) if traces._places is None else traces._places


def require_length(ns: int) -> int:
    if not 1 <= ns <= MAX_SAMPLES:
        raise DataError(f"traces of {ns} samples do not fit SU's header, which allows 1 to {MAX_SAMPLES}")
    return ns


def concatenate(blocks: Sequence[Traces]) -> Traces:
    if len(blocks) == 1:
        return blocks[0]
    headers = headers_from_bytes(np.concatenate([header_bytes(block.headers) for block in blocks]), swap=False)
    joined = Traces(headers, np.concatenate([block.samples for block in blocks]), blocks[0].first)
    if any(block._places is not None for block in blocks) or blocks[-1].first + len(blocks[-1]) != joined.first + len(
        joined
    ):
        joined._places = np.concatenate([places(block) for block in blocks])
    return joined
