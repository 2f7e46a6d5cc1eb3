"""Clip and balance by statistics of each trace, or of a whole panel that need not fit in memory."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, ArrayLike, rms

_BINS = 1 << 16


class Balance(NamedTuple):
    """One step: `statistic` is "quantile" (of the magnitudes), "rms", "mean" or "max", and `apply` uses its value."""

    statistic: str
    apply: Callable[[Array, Array], Array]
    quantile: float = 1.0

    def by_trace(self, traces: Array) -> Array:
        if self.statistic == "quantile":
            rank = quantile_rank(self.quantile, traces.shape[1])
            # Magnitudes are in the same order as their bits, and integers partition faster.
            level = np.partition(np.abs(traces).view(np.int32), rank, axis=1)[:, rank : rank + 1].view(np.float32)
        elif self.statistic == "rms":
            level = rms(traces)
        elif self.statistic == "mean":
            level = traces.mean(axis=1, keepdims=True, dtype=np.float64)
        else:
            level = traces.max(axis=1, keepdims=True)
        return self.apply(traces, level.astype(np.float32))

    def measure_panel(self, blocks: Callable[[], Iterable[Array]]) -> Array:
        """The statistic over all the traces that `blocks()` gives; it may be called twice."""
        if self.statistic == "quantile":
            return _panel_quantile(blocks, self.quantile)
        if self.statistic == "max":
            return np.asarray(max(block.max() for block in blocks()))
        power = 2 if self.statistic == "rms" else 1
        total, count = 0.0, 0
        for block in blocks():
            # Trace by trace, so that the rounding does not depend on the blocks.
            for part in (block.astype(np.float64) ** power).sum(axis=1).tolist():
                total += part
            count += block.size
        return np.asarray((total / count) ** (1 / power), dtype=np.float32)


def quantile_rank(quantile: float, count: int) -> int:
    place = float(np.float32(quantile) * np.float32(count)) if count < 1 << 24 else quantile * count
    return min(max(int(place - 0.5), 0), count - 1)


def _panel_quantile(blocks: Callable[[], Iterable[Array]], quantile: float) -> Array:
    """Exact, in two passes: one counts the upper halves of the magnitudes' bits, and one the lower halves."""

    def bits() -> Iterable[Array]:
        return (np.abs(block).view(np.int32).ravel() for block in blocks())

    below = np.cumsum(np.asarray(sum(np.bincount(each >> 16, minlength=_BINS) for each in bits())))
    rank = quantile_rank(quantile, int(below[-1]))
    upper = int(np.searchsorted(below, rank, side="right"))
    rank -= int(below[upper - 1]) if upper else 0
    counts = sum(np.bincount(each[each >> 16 == upper] & 0xFFFF, minlength=_BINS) for each in bits())
    lower = int(np.searchsorted(np.cumsum(np.asarray(counts)), rank, side="right"))
    return np.array(upper << 16 | lower, np.int32).view(np.float32)


def clip_to(traces: Array, level: ArrayLike) -> Array:
    return np.asarray(np.clip(traces, -level, level))


def divide_by(traces: Array, level: Array) -> Array:
    """Traces whose level is zero stay as they are."""
    return traces / np.where(level == 0, np.float32(1), level)


def clip_and_divide(traces: Array, level: Array) -> Array:
    return np.where(level == 0, traces, divide_by(clip_to(traces, level), level))
