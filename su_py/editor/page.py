"""What the window shows at one time: one component of one gather, and its picks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from su_py.arrays import Array
from su_py.formats.feet import in_feet
from su_py.surveys import spread, well
from su_py.surveys.channels import components, kinds
from su_py.surveys.pick_list import Columns
from su_py.traces import Traces


@dataclass(eq=False)
class Page:
    """`columns` are the whole gather's, as the table will have them. `rows` are this page's, by rising `places`."""

    gather: int
    kind: int
    title: str
    columns: Columns
    rows: Array
    places: Array
    axis: str
    dead: Array

    def __getitem__(self, name: str) -> Array:
        """A copy of one column of the table, for these traces."""
        return np.asarray(self.columns[name][self.rows])

    @property
    def in_well(self) -> bool:
        return bool(self.columns["well"][0])

    @cached_property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.places))) if len(self.places) > 1 else 1.0

    @property
    def source(self) -> Array:
        return np.array([self.columns[key][self.rows[0]] for key in ("sx", "sy")])

    @property
    def receivers(self) -> Array:
        """Each trace's x, y and depth."""
        return np.column_stack([self["gx"], self["gy"], self["depth"]])

    def trace_at(self, place: float) -> int | None:
        nearest = int(np.argmin(np.abs(self.places - place)))
        return nearest if abs(self.places[nearest] - place) <= self.spacing else None

    def curve(self) -> "Array | None":
        """A time for every trace, with the gaps between the picks bridged; None if there is no pick."""
        times = self["time"]
        known = np.isfinite(times)
        return np.interp(self.places, self.places[known], times[known]) if known.any() else None


def pages_of(gather: Traces, number: int, title: str, columns: Columns, main_only: bool) -> list[Page]:
    """The main component comes first."""
    dead, kind = gather.dead, kinds(gather)
    groups = sorted(components(gather), key=lambda rows: not columns["main"][rows[0]]) or [np.arange(len(gather))]
    unit = "ft" if in_feet(gather.headers).all() else "m"
    if columns["well"][0]:
        positions, axis = well.depths(gather.headers), f"Depth ({unit})"
    else:
        positions, axis = spread.offsets(gather.headers), f"Offset ({unit})"
    pages = []
    for index, live in enumerate(groups[:1] if main_only else groups):
        rows = np.arange(len(gather)) if len(groups) == 1 else _with_gaps(live, dead, positions)
        if len(np.unique(positions[rows])) == len(rows):
            rows = rows[np.argsort(positions[rows])]
            places, name = positions[rows], axis
        else:
            places, name = 1.0 + np.arange(len(rows)), "Trace"
        which = f", component {index + 1} of {len(groups)} (trid={gather.headers['trid'][live[0]]})" * (len(groups) > 1)
        pages.append(Page(number, int(kind[live[0]]), title + which, columns, rows, places, name, dead[rows]))
    return pages


def _with_gaps(live: Array, dead: Array, positions: Array) -> Array:
    """A killed trace has lost its component's code, so it stands in wherever a component has no live one."""
    spare = np.flatnonzero(dead & ~np.isin(positions, positions[live]))
    return np.union1d(live, spare[np.unique(positions[spare], return_index=True)[1]])


def like(page: Page, pages: Sequence[Page]) -> list[Page]:
    """Each gather's page of the same component as this one, or else its first."""
    found: dict[int, Page] = {}
    for each in pages:
        if each.gather not in found or each.kind == page.kind:
            found[each.gather] = each
    return list(found.values())
