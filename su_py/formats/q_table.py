"""The table of Q by interval, which suqest writes and suinvq reads."""

import numpy as np

from su_py.arrays import Array
from su_py.formats.columns import Column
from su_py.formats.results import require_version, results_text
from su_py.formats.table import Kind, read_table
from su_py.formats.text import Limit, Text
from su_py.methods.absorption.measure import Absorption

VERSION = 1
_LEAST_Q = 5
_KIND = Kind(
    Limit("a table of Q", 10_000, 4),
    (Column("tmin", ("time", "twt", "t"), "s", largest=100.0), Column("q", may_be_blank=True)),
    aside=("tmax", "zmin", "zmax"),
)


def q_text(absorption: Absorption, depths: "Array | None", doubt: str) -> str:
    """`depths` go with the times, in a well."""
    notes = [f"su_py absorption, version {VERSION}; two-way seconds and metres; q is nan where none can be measured"]
    times, q, error = absorption
    columns = {"tmin": times[:-1], "tmax": times[1:], "q": q, "q_error": error}
    columns |= {} if depths is None else {"zmin": depths[:-1], "zmax": depths[1:]}
    return results_text(
        notes + [f"warning: {doubt}"] * bool(doubt), columns, {"q": 1, "q_error": 1, "zmin": 1, "zmax": 1}
    )


def read_q(path: str) -> tuple[Array, Array]:
    """Each interval's Q, NaN for none, and the times at which those after the first take over."""
    text = Text(path, _KIND.limit)
    require_version(text, "absorption", VERSION)
    table = read_table(text, _KIND)
    times, q = table.columns["tmin"], table.columns["q"]
    if (q < _LEAST_Q).any():
        raise table.error(int(np.argmax(q < _LEAST_Q)), f"q must be at least {_LEAST_Q}")
    if (is_early := np.diff(times.clip(min=0)) <= 0).any():
        raise table.error(1 + int(np.argmax(is_early)), "the times must rise")
    return q, times[1:]
