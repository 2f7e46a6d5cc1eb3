"""Header words as SU's header programs print and store them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.cli.job import Job
from su_py.dsp.fourier import padded
from su_py.errors import DataError, ParameterError
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, set_word


def is_float(key: str) -> bool:
    return HEADER[key].kind == "f"


def word_format(key: str) -> str:
    return "%f" if is_float(key) else "%d"


def one_for_each_key(job: Job, keys_name: str, names: Sequence[str]) -> list[tuple[Any, ...]]:
    """For each key, the key and its value in each of the named lists. A list left out repeats its default."""
    keys = getattr(job.args, keys_name)
    lists = [getattr(job.args, name) * (1 if name in job.args.given else len(keys)) for name in names]
    for name, values in zip(names, lists, strict=True):
        if len(values) != len(keys):
            raise ParameterError(
                f"{name}= needs one value for each word of {keys_name}={','.join(keys)}, but has {len(values)}"
            )
    return list(zip(keys, *lists, strict=True))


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
