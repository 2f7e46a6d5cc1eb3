"""Notice a run of channels that was plugged in backward, from the record itself."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array, divide, peaks, unit_peak
from su_py.dsp.running import triangle_sum
from su_py.errors import warn
from su_py.surveys.channels import components, name_traces
from su_py.traces import Traces
from su_py.traces.timeaxis import intervals

_FEWEST, _MOST = 8, 3000  # channels: a shorter run has no trend to judge by, and a longer gather is no set of cables
_BINS, _SMOOTHING = 400, 4
_SHARE = 0.2  # of a trace's energy: early enough to be the waves, and not the noise after them
_QUIET = 1e-4  # of a trace's greatest power: less counts as silence
_RUNS_TRIED = 6
_MENDED, _BROKEN = 0.65, 2.0  # a joint's mismatch once turned against that before, and that against a usual joint's
_CLEAR, _CONTRARY = 0.6, -0.4  # by how much turning raises a sign's rank correlation with distance, halved
_BY_CHANCE = 2.9  # standard errors of such a correlation, which rule out short runs of noisy traces
_MOVEOUT = 0.3  # of the time itself; less could be dip


class _Looks(NamedTuple):
    """Each trace's power through time in bels, and three signs of its distance from the source."""

    shapes: Array
    onsets: Array
    bulk: Array
    weakness: Array


def arrival_times(traces: Traces) -> Array:
    """When each trace first stands out of its noise. It is rough, and needs no picker."""
    return _looks(traces).onsets


def _looks(traces: Traces) -> _Looks:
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
    return _Looks(np.log10(power / loudest + _QUIET), onsets, bulk, -np.log(total[:, -1]) - 2 * np.log(scale[:, 0]))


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


def check_channel_order(gather: Traces, positions: Array) -> None:
    """`positions` are signed offsets, or depths below the source."""
    groups = [rows for rows in components(gather) if _FEWEST <= len(rows) <= _MOST and np.ptp(positions[rows])]
    if not groups or not np.isfinite(gather.samples).all():
        return
    rows = max(groups, key=lambda rows: np.abs(gather.samples[rows[:_FEWEST]]).max())
    # Without their signs, the two sides of a split spread stay apart only in the order that they came in.
    is_signed = positions.min() < 0 or len(np.unique(positions[rows])) == len(rows) and not _folds(positions[rows])
    rows = rows[np.argsort(positions[rows], kind="stable")] if is_signed else rows
    if (run := _backward_run(gather[rows], np.abs(positions[rows]))) is not None:
        warn(
            f"the waves reach the far end of {name_traces(gather, np.isin(np.arange(len(gather)), rows[run]))} first, "
            "as if those channels were laid backward; check their order and the source's place, and use sugeometry"
        )


def _folds(positions: Array) -> bool:
    steps = np.sign(np.diff(positions))
    return bool(np.count_nonzero(np.diff(steps)) == 1 and steps[0] < 0 < steps[-1])


def _backward_run(traces: Traces, distances: Array) -> slice | None:
    """The run that, if turned round, would both join its neighbours and be reached from its near end."""
    looks, count = _looks(traces), len(traces)

    def is_backward(run: slice) -> bool:
        gains = [(trend(distances[run], sign[run][::-1]) - trend(distances[run], sign[run])) / 2 for sign in looks[1:]]
        clear = max(_CLEAR, _BY_CHANCE / np.sqrt(run.stop - run.start + 1))
        return sorted(gains)[-2] > clear / 2 and max(gains) > clear and gains[0] > _CONTRARY

    for run in _runs_that_would_join(looks):
        if is_backward(run):
            return run
    moves = any(np.ptp(ends := np.percentile(times, [10, 90])) > _MOVEOUT * np.abs(ends).max() for times in looks[1:3])
    return slice(0, count) if moves and is_backward(slice(0, count)) else None


def _runs_that_would_join(looks: _Looks) -> list[slice]:
    """Those whose ends, once swapped, are far more like the traces outside them, the best first."""
    count, shapes = len(looks.shapes), looks.shapes.astype(np.float64)
    products = shapes @ shapes.T
    measures = [np.sqrt(np.maximum(np.add.outer(np.diag(products), np.diag(products)) - 2 * products, 0))]
    measures += [np.abs(np.subtract.outer(sign, sign)) for sign in looks[1:]]
    # Each against its usual step from trace to trace. The logarithm keeps one wild measure from deciding.
    apart = sum(np.log1p(divide(each, np.percentile(np.diag(each, 1), 75))) for each in measures)
    # Index 0 and the last stand for the spread's open ends, which join anything.
    apart = np.pad(apart, 1)
    joints = np.diag(apart, 1)
    before, after = np.add.outer(joints, joints), apart[:-1, :-1] + apart[1:, 1:]
    inner = ((np.arange(count + 1) % count) > 0).astype(int)
    broken = before > _BROKEN * np.median(joints[1:-1]) * np.add.outer(inner, inner)
    gains = np.triu(np.where(broken & (after < _MENDED * before), before - after, 0), _FEWEST)
    firsts, ends = np.nonzero(gains)
    return [slice(firsts[best], ends[best]) for best in np.argsort(-gains[firsts, ends])[:_RUNS_TRIED]]
