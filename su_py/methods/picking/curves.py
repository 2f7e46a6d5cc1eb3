"""What its neighbours along a traveltime curve say of each trace."""

import numpy as np

from su_py.arrays import Array, divide


def neighbours(count: int, reach: int) -> tuple[Array, Array]:
    """The rows within `reach` of each row, and weights that fall evenly from 1 at itself, and are 0 past the ends."""
    steps = np.arange(-reach, reach + 1)
    rows = np.arange(count)[:, np.newaxis] + steps
    inside = np.clip(rows, 0, count - 1)
    return inside, (rows == inside) * (1 - np.abs(steps) / (reach + 1))


def local_mean(values: Array, reach: int, weights: "Array | float" = 1.0) -> Array:
    rows, shares = neighbours(len(values), reach)
    shares = shares * np.broadcast_to(weights, len(values))[rows]
    return divide((shares * np.nan_to_num(values)[rows]).sum(axis=1), shares.sum(axis=1))


def local_median(values: Array, reach: int, weights: Array) -> Array:
    rows, shares = neighbours(len(values), reach)
    order = np.argsort(values[rows], axis=1)
    running = np.cumsum(np.take_along_axis(shares * weights[rows], order, axis=1), axis=1)
    each = np.arange(len(values))
    return values[rows[each, order[each, np.argmax(running >= running[:, -1:] / 2, axis=1)]]]


def predicted(positions: Array, times: Array, count: int = 4) -> tuple[Array, Array]:
    """Each trace's time by the median of the lines through pairs of its neighbours, and how far those lines differ."""
    known = np.isfinite(times)
    if known.sum() < 3:
        nearest = np.interp(positions, positions[known], times[known]) if known.any() else times
        return nearest, np.full(len(times), np.inf)
    others = _nearest_others(known, min(count, int(known.sum()) - 1))
    one, other = (others[:, columns] for columns in np.triu_indices(others.shape[1], 1))
    slopes = divide(times[other] - times[one], positions[other] - positions[one])
    lines = times[one] + slopes * (positions[:, np.newaxis] - positions[one])
    middle = row_medians(lines)
    return middle, row_medians(np.abs(lines - middle[:, np.newaxis]))


def row_medians(values: Array) -> Array:
    """NumPy's own takes several times as long on arrays this small."""
    ordered, width = np.sort(values, axis=-1), values.shape[-1]
    return (ordered[..., width // 2] + ordered[..., (width - 1) // 2]) / 2


def _nearest_others(known: Array, count: int) -> Array:
    """For each trace, the rows of the `count` nearest other traces that are `known`. There must be more than that."""
    rows = np.flatnonzero(known)
    place = np.searchsorted(rows, np.arange(len(known)))
    first = np.clip(place - count // 2, 0, len(rows) - count - known)
    index = first[:, np.newaxis] + np.arange(count)
    return rows[index + (known[:, np.newaxis] & (index >= place[:, np.newaxis]))]
