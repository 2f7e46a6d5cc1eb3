"""Header words as SU's header programs print and store them."""

import numpy as np

from su_py.arrays import Array
from su_py.dsp.fourier import padded
from su_py.errors import DataError
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, set_word


def is_float(key: str) -> bool:
    return HEADER[key].kind == "f"


def word_format(key: str) -> str:
    return "%f" if is_float(key) else "%d"


def store(block: Traces, key: str, values: Array) -> None:
    """Set a word, dropping the fraction in an integer word as SU does. A value that does not fit is an error."""
    undefined = ~np.isfinite(values)
    if undefined.any():
        raise DataError(f"trace {block.first + int(np.argmax(undefined)) + 1}: the new {key} is undefined or infinite")
    set_word(block.headers, key, values if is_float(key) else np.trunc(values), block.first)


class LengthFollower:
    """Cuts or pads traces to the `ns` that has been put in their headers, which must be the same for all."""

    def __init__(self) -> None:
        self._ns: int | None = None

    def __call__(self, block: Traces) -> Traces:
        lengths = block.headers["ns"]
        self._ns = self._ns or int(lengths[0])
        wrong = (lengths != self._ns) | (lengths == 0)
        if wrong.any():
            row = int(np.argmax(wrong))
            raise DataError(
                f"trace {block.first + row + 1} would have ns={lengths[row]}; all traces need one length, above 0"
            )
        return block if self._ns == block.ns else Traces(block.headers, padded(block.samples, self._ns), block.first)
