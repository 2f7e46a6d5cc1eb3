"""What a record shows at a glance, with no picker: when its waves come, and how strong they are."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, peaks, unit_peak
from su_py.dsp.running import triangle_sum
from su_py.traces import Traces
from su_py.traces.timeaxis import intervals

_BINS, _SMOOTHING = 400, 4
_SHARE = 0.2  # of a trace's energy: early enough to be the waves, and not the noise after them
_QUIET = 1e-4  # of a trace's greatest power: less counts as silence


class Looks(NamedTuple):
    """Each trace's power through time in bels, and three signs of its distance from the source."""

    shapes: Array
    onsets: Array
    bulk: Array
    weakness: Array


def arrival_times(traces: Traces) -> Array:
    """When each trace first stands out of its noise. It is rough, and needs no picker."""
    return looks_of(traces).onsets


def looks_of(traces: Traces) -> Looks:
    samples, scale = unit_peak(traces.samples)
    samples -= samples.mean(axis=1, keepdims=True)
    step = -(-traces.ns // _BINS)
    bins = np.add.reduceat(np.square(samples, out=samples), np.arange(0, traces.ns, step), axis=1) + np.float32(1e-30)
    power, total = triangle_sum(bins, _SMOOTHING), np.cumsum(bins, axis=1)
    loudest = peaks(power)
    # Akaike's criterion: the time that best parts the trace, up to its loudest, into a quiet and a loud stretch.
    last, count = np.argmax(power, axis=1, keepdims=True) + 1, np.arange(1, bins.shape[1] + 1)
    sums = np.cumsum(bins + _QUIET * loudest / _SMOOTHING**2, axis=1)
    loud = np.maximum(np.take_along_axis(sums, last - 1, axis=1) - sums, 1e-30) / np.maximum(last - count, 1)
    cost = np.where(count < last, count * np.log(sums / count) + (last - count) * np.log(loud), np.inf)
    onsets, bulk = (
        traces.start_times + place * step * intervals(traces.headers)
        for place in (np.argmin(cost, axis=1), _first_past(total / total[:, -1:] - _SHARE))
    )
    return Looks(np.log10(power / loudest + _QUIET), onsets, bulk, -np.log(total[:, -1]) - 2 * np.log(scale[:, 0]))


def _first_past(values: Array) -> Array:
    """Where each row first rises through zero, between its samples."""
    rows, past = np.arange(len(values)), np.argmax(values >= 0, axis=1)
    return past - divide(values[rows, past], values[rows, past] - values[rows, np.maximum(past - 1, 0)])


def trend(distances: Array, times: Array) -> float:
    """The rank correlation, which is 1 where time only grows with distance."""
    if not np.ptp(distances) or not np.ptp(times):
        return 0.0
    ranks = [np.unique(values, return_inverse=True)[1] for values in (distances, times)]
    return float(np.ravel(np.corrcoef(ranks))[1])
