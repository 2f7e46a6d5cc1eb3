"""Notice a run of channels that was plugged in backward, from the record itself."""

import numpy as np

from su_py.arrays import Array, divide
from su_py.errors import warn
from su_py.surveys.channels import components, name_traces
from su_py.surveys.looks import Looks, looks_of, trend
from su_py.traces import Traces, alignment

_FEWEST, _MOST = 8, 3000  # channels: a shorter run has no trend to judge by, and a longer gather is no set of cables
_RUNS_TRIED = 6
_MENDED, _BROKEN = 0.65, 2.0  # a joint's mismatch once turned against that before, and that against a usual joint's
_CLEAR, _CONTRARY = 0.6, -0.4  # by how much turning raises a sign's rank correlation with distance, halved
_BY_CHANCE = 2.9  # standard errors of such a correlation, which rule out short runs of noisy traces
_MOVEOUT = 0.3  # of the time itself; less could be dip
# Gain takes away the amplitudes' evidence and bends that of the times, which must then be beyond doubt.
_BALANCED = 0.35  # range of the logarithm of energy along a run
_LEVELLED = -2.0  # bels from a trace's loudest stretch down to its quiet ones
_BEYOND_DOUBT = 0.85


def check_channel_order(gather: Traces, positions: Array) -> None:
    """`positions` are signed offsets, or depths below the source."""
    groups = [rows for rows in components(gather) if _FEWEST <= len(rows) <= _MOST and np.ptp(positions[rows])]
    if not groups or alignment.of(gather) != "record" or not np.isfinite(gather.samples).all():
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
    looks, count = looks_of(traces), len(traces)
    is_levelled = np.median(np.percentile(looks.shapes, 10, axis=1)) > _LEVELLED

    def is_backward(run: slice) -> bool:
        gains = [(trend(distances[run], sign[run][::-1]) - trend(distances[run], sign[run])) / 2 for sign in looks[1:]]
        clear = max(_CLEAR, _BY_CHANCE / np.sqrt(run.stop - run.start + 1))
        fades = gains[2] > clear / 2 and np.ptp(np.percentile(looks.weakness[run], [10, 90])) > _BALANCED
        if is_levelled or not fades:
            return bool(min(gains[:2]) > max(clear, _BEYOND_DOUBT))
        return sorted(gains)[-2] > clear / 2 and max(gains) > clear and gains[0] > _CONTRARY

    for run in _runs_that_would_join(looks):
        if is_backward(run):
            return run
    moves = any(np.ptp(ends := np.percentile(times, [10, 90])) > _MOVEOUT * np.abs(ends).max() for times in looks[1:3])
    return slice(0, count) if moves and is_backward(slice(0, count)) else None


def _runs_that_would_join(looks: Looks) -> list[slice]:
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
