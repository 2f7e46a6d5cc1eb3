"""Finding the rows of a large table by the values in some of its columns."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array


class RowIndex:
    """`values` are each column's distinct values, in order."""

    def __init__(self, columns: Sequence[Array]) -> None:
        self.values = [np.unique(column) for column in columns]
        keys = self._keys(columns)
        self._order = np.argsort(keys, kind="stable")
        self._sorted = keys[self._order]

    def _keys(self, columns: Sequence[Array]) -> Array:
        """A row's ranks in all the columns, as one string of bytes that sorts as they do."""
        ranks = np.empty((len(columns[0]), len(columns)), ">u4")
        for place, (values, column) in enumerate(zip(self.values, columns, strict=True)):
            rank = np.searchsorted(values, column)
            ranks[:, place] = np.where(values[np.minimum(rank, len(values) - 1)] == column, rank, len(values))
        return ranks.view(f"V{4 * len(columns)}")[:, 0]

    def find(self, columns: Sequence[Array]) -> Array:
        """The first row that has each set of values, or -1."""
        keys = self._keys(columns)
        place = np.minimum(np.searchsorted(self._sorted, keys), len(self._sorted) - 1)
        return np.where(self._sorted[place] == keys, self._order[place], -1)

    def contradiction(self, others: Sequence[Array]) -> tuple[int, int] | None:
        """The first row that repeats an earlier one's keys but not its `others`, and that earlier row."""
        repeats = np.flatnonzero(self._sorted[1:] == self._sorted[:-1])
        earlier, later = self._order[repeats], self._order[repeats + 1]
        differs = np.zeros(len(repeats), bool)
        for values in others:
            differs |= (values[earlier] != values[later]) & ~(np.isnan(values[earlier]) & np.isnan(values[later]))
        if not differs.any():
            return None
        first = np.argmin(later[differs])
        return int(later[differs][first]), int(earlier[differs][first])
