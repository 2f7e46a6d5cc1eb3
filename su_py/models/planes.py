"""Dipping planes of unit spikes."""

from typing import NamedTuple

import numpy as np

from su_py.arrays import Array


class Plane(NamedTuple):
    """A dip in milliseconds a trace, a length in traces, and the sample and trace of its pivot, counting from 1."""

    dip: float
    length: int
    ct: int
    cx: int


def add_plane(samples: Array, places: Array, plane: Plane, dt: float, taper: bool) -> None:
    """Add a unit spike, shared between the two nearest samples, to the traces at `places` that the plane crosses."""
    nt, pivot = samples.shape[1], plane.cx - 1
    times = plane.ct - 1 + (places - pivot) * plane.dip / (1000 * dt)
    times = np.where(np.abs(times - np.rint(times)) < 1e-9, np.rint(times), times)
    amplitudes = np.ones(len(places))
    if taper:
        left = max(pivot - plane.length // 2, 0)
        for inward, weight in enumerate((1 / 6, 1 / 3)):
            amplitudes[(places == left + inward) | (places == left + plane.length - inward)] *= weight
    rows = np.flatnonzero((np.abs(places - pivot) <= plane.length // 2) & (times >= 0) & (times < nt))
    before = times[rows].astype(np.int64)
    late = times[rows] - before
    for columns, share in ((before, 1 - late), (before + 1, late)):
        inside = columns < nt
        cells = rows[inside], columns[inside]
        # As in SU, the taper also fades an earlier plane that crosses these samples.
        samples[cells] = (samples[cells] + share[inside]) * amplitudes[cells[0]]
