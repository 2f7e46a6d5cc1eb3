"""The best path through an image of merits, one point a trace."""

import numpy as np

from su_py.arrays import Array


def best_path(merits: Array, ahead: float, back: float, free: "Array | int | None" = None, free_back: int = 0) -> Array:
    """The column in each row that gives the most merit, less a cost for each column that the path moves.

    Moving to a later column costs `ahead`, and to an earlier one `back`. Before those costs begin, the path may reach
    each point from `free` columns earlier or from `free_back` later. This is Viterbi's method; with costs that grow
    evenly, two running maxima stand in for the search over all steps.
    """
    count, width = merits.shape
    columns = np.arange(width)
    rising, falling = (cost * columns for cost in (ahead, back))
    spans = np.empty((count, 2 * width), np.intp)
    spans[:, ::2] = columns if free is None else np.clip(columns - free, 0, columns)
    spans[:, 1::2] = np.minimum(columns + free_back, width - 1) + 1
    totals, reached = np.array(merits, np.float64), np.full(width + 1, -np.inf)
    for row in range(1, count):
        before = totals[row - 1]
        later = np.maximum.accumulate(before + rising) - rising
        np.maximum(later, np.maximum.accumulate((before - falling)[::-1])[::-1] + falling, out=reached[:-1])
        totals[row] += reached[:-1] if free is None else np.maximum.reduceat(reached, spans[row])[::2]
    path = np.empty(count, np.intp)
    path[-1] = totals[-1].argmax()
    for row in range(count - 1, 0, -1):
        first, end = spans[row, 2 * path[row] : 2 * path[row] + 2]
        costs = np.maximum(ahead * first - rising, falling - back * (end - 1))
        path[row - 1] = (totals[row - 1] - np.maximum(costs, 0)).argmax()
    return path
