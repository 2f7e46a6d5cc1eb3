"""Running medians, by networks of minima and maxima that neighbouring windows share."""

from functools import lru_cache

import numpy as np

from su_py.arrays import Array, ArrayLike, as_traces
from su_py.dsp import mutes
from su_py.errors import ParameterError
from su_py.options import Options, option

ENDS = ("inward", "repeat")
# Values in one strip of columns: the network's temporaries should stay in a core's cache.
_STRIP_VALUES = 1 << 18
_NARROWEST_STRIP = 16


def window_for_wavelength(wavelength: float, spacing: float) -> int:
    """The window 2 (wavelength / spacing - 3/2) of Akinci and Taktak, as the nearest odd number."""
    return 2 * int(np.floor(wavelength / spacing - 1.5 + 1e-9)) + 1


def running_median(values: Array, window: int, ends: str = "inward", root: bool = False) -> Array:
    """The median of `window` rows round each row. An even window reaches one row further back than forward.

    Near the ends the window moves "inward", so that it stays full, or the end rows "repeat". With `root` the
    filter is applied until nothing changes.
    """
    if root and window % 2 == 0:
        raise ParameterError(f"nmed={window}: only an odd window has a root")
    filtered = _one_pass(values, window, ends)
    moving = np.flatnonzero((filtered != values).any(axis=0)) if root else np.arange(0)
    while len(moving):  # ends after at most half as many passes as there are rows
        before = filtered.take(moving, axis=1)
        filtered[:, moving] = after = _one_pass(before, window, ends)
        moving = moving[(after != before).any(axis=0)]
    return filtered


def running_mean(values: Array, window: int) -> Array:
    """Over the windows that `running_median` uses by default."""
    window = min(window, len(values))
    sums = np.cumsum(np.pad(values, ((1, 0), (0, 0))), axis=0, dtype=np.float64)
    return np.asarray((sums[window:] - sums[:-window]) / window, np.float32)[window_starts(len(values), window)]


def _one_pass(values: Array, window: int, ends: str) -> Array:
    if ends == "repeat":
        window = min(window, 2 * len(values) + window % 2)  # a longer one only adds end rows in pairs
        return full_medians(np.pad(values, ((window // 2, (window - 1) // 2), (0, 0)), "edge"), window)
    window = min(window, len(values))
    return full_medians(values, window)[window_starts(len(values), window)]


def window_starts(rows: int, window: int) -> Array:
    """The first row of each row's window, when windows move inward at the ends."""
    return np.clip(np.arange(rows) - window // 2, 0, rows - window)


def full_medians(values: Array, window: int) -> Array:
    """The median of every run of `window` rows."""
    medians = np.empty((len(values) - window + 1, values.shape[1]), values.dtype)
    width = max(_NARROWEST_STRIP, _STRIP_VALUES // (len(values) * (1 + window // 32)))
    for first in range(0, values.shape[1], width):
        strip = np.s_[:, first : first + width]
        if window == 1:
            medians[strip] = values[strip]
        else:
            _fill_medians(values[strip], window, medians[strip])
    return medians


def _fill_medians(values: Array, window: int, medians: Array) -> None:
    """Two neighbouring windows share all rows but one, so only the middle of what they share is ranked."""
    count, middle = len(medians), window // 2
    if window % 2 == 0:
        runs = _SortedRuns(np.ascontiguousarray(values), 1)
        medians[:] = runs.ranked(window, middle - 1) / 2 + runs.ranked(window, middle) / 2
        return
    runs = _SortedRuns(values[1:], 2)
    low, high = runs.ranked(window - 1, middle - 1), runs.ranked(window - 1, middle)
    for own, out in ((values[:count:2], medians[::2]), (values[window::2], medians[1::2])):
        np.minimum(np.maximum(own, low[: len(own)]), high[: len(own)], out=out)


class _SortedRuns:
    """Runs of rows that start at every `step`-th row, sorted as a list of arrays, one for each rank."""

    def __init__(self, values: Array, step: int) -> None:
        self._step = step
        rows = len(values) // step * step
        first = [np.ascontiguousarray(values[start:rows:step]) for start in range(step)]
        self._known = {step: first if step == 1 else _merged(first[:1], first[1:])}

    def ranked(self, length: int, rank: int) -> Array:
        """The value of this rank, from 0, in each run of `length` rows."""
        if length in self._known:
            return self._known[length][rank]
        short, long = self._halves(length)
        # However the lowest rank + 1 values are shared between the halves, the answer is the least of their tops.
        least = None
        for taken in range(max(0, rank + 1 - len(long)), min(len(short), rank + 1) + 1):
            tops = short[:taken][-1:] + long[: rank + 1 - taken][-1:]
            top = np.maximum(*tops) if len(tops) == 2 else tops[0]
            least = top if least is None else np.minimum(least, top)
        assert least is not None
        return least

    def _sorted(self, length: int) -> list[Array]:
        if length not in self._known:
            self._known[length] = _merged(*self._halves(length))
        return self._known[length]

    def _halves(self, length: int) -> tuple[list[Array], list[Array]]:
        skip = length // self._step // 2
        long = [rank[skip:] for rank in self._sorted(length - skip * self._step)]
        return [rank[: len(long[0])] for rank in self._sorted(skip * self._step)], long


def _merged(one: list[Array], other: list[Array]) -> list[Array]:
    wires = one + other
    comparisons, order = _merge_network(tuple(range(len(one))), tuple(range(len(one), len(wires))))
    for low, high in comparisons:
        wires[low], wires[high] = np.minimum(wires[low], wires[high]), np.maximum(wires[low], wires[high])
    return [wires[wire] for wire in order]


@lru_cache(maxsize=4096)
def _merge_network(one: tuple[int, ...], other: tuple[int, ...]) -> tuple[list[tuple[int, int]], list[int]]:
    """Batcher's odd-even merge of two sorted sets of wires: the pairs to compare, and the wires in rising order."""
    if not one or not other:
        return [], [*one, *other]
    if len(one) == len(other) == 1:
        return [(one[0], other[0])], [one[0], other[0]]
    even_pairs, even = _merge_network(one[::2], other[::2])
    odd_pairs, odd = _merge_network(one[1::2], other[1::2])
    last_pairs = list(zip(odd, even[1:], strict=False))
    order = [even[0], *(wire for pair in last_pairs for wire in pair)]
    return even_pairs + odd_pairs + last_pairs, order + odd[len(last_pairs) :] + even[len(last_pairs) + 1 :]


class Median(Options):
    nmed: int = option("values in the window", 5, low=1, high=1001)
    axis: str = option("the direction of the window", "traces", choices=("traces", "time"))
    root: bool = option("repeat until nothing changes", False)
    ends: str = option("at the ends, move the window inward or repeat the last value", "inward", choices=ENDS)
    keep_mutes: bool = mutes.KEEP_MUTES


def median_filter(samples: ArrayLike, options: Median) -> Array:
    """A running median across traces or along time.

    Returns
    -------
    ndarray
        The medians, in float32. All-zero traces stay so, and do not count.

    Notes
    -----
    A run of N values vanishes under a window of 2N + 1 (Akıncı and Taktak). An even one averages its middle two.

    Examples
    --------
    >>> median_filter([2, 2, 9, 2, 7, 7, 7], nmed=3, axis="time").tolist()
    [2.0, 2.0, 2.0, 7.0, 7.0, 7.0, 7.0]
    """
    traces, nmed, ends, root = as_traces(samples), options.nmed, options.ends, options.root
    live = traces.any(axis=1)
    filtered = np.zeros_like(traces)
    if options.axis == "time":
        filtered[:] = running_median(np.ascontiguousarray(traces.T), nmed, ends, root).T
    elif live.any():
        filtered[live] = running_median(traces[live], nmed, ends, root)
    return (mutes.keep_mutes(traces, filtered) if options.keep_mutes else filtered).reshape(np.shape(samples))
