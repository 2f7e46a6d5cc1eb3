"""What the user knows better than a file does, or wants done as it is read."""

from collections.abc import Sequence
from typing import NamedTuple

from su_py.formats.segy.mapping import Mapping


class Overrides(NamedTuple):
    """`weights` says whether to apply SEG-Y's weighting factor, and `metres` whether to convert feet.

    `as_stored` keeps the trace header's last sixty bytes, though SU reads them as words of its own.
    """

    format: str | None = None
    order: str | None = None
    sample: str | None = None
    dt: float | None = None
    delay: float | None = None
    mappings: Sequence[Mapping] = ()
    salvage: bool = False
    weights: bool | None = None
    metres: bool = False
    as_stored: bool = False
