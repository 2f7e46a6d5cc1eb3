"""The table of sulwd's estimates for each geophone."""

from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array
from su_py.formats.results import results_text
from su_py.traces import Traces

VERSION = 1
_WORDS = ("fldr", "tracf", "offset")


def geophone_rows(gather: Traces, estimates: Array) -> Array:
    signal, roll, gain = estimates
    return np.column_stack([*(gather.headers[word] for word in _WORDS), signal, roll, np.abs(gain), np.sign(gain)])


def geophones_text(rows: Sequence[Array]) -> str:
    notes = [
        f"su_py geophones, version {VERSION}; statics are delays in seconds, and all is relative to the neighbours",
        "sign is -1 for a reversed channel and 0 for a dead one",
    ]
    names = *_WORDS, "static", "roll_static", "gain", "sign"
    columns = dict(zip(names, np.concatenate([np.zeros((0, len(names))), *rows]).T, strict=True))
    return results_text(notes, columns, dict.fromkeys((*_WORDS, "sign"), 0) | {"static": 5, "roll_static": 5})
