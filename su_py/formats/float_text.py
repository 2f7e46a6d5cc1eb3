"""Numbers as free text, to and from 32-bit floats, a piece at a time."""

import codecs
import re
from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError
from su_py.formats.text import encoding_of, excerpt
from su_py.options import NUMBER
from su_py.traces.source import Source

_PIECE_BYTES = 1 << 20


def floats_in(source: Source) -> Iterator[Array]:
    """The numbers, parted by blanks or line ends."""
    encoding = encoding_of(source.peek(4096)) if source.peek(1) else "utf-8"
    if encoding is None:
        raise DataError("the input is not text; b2a is the program that reads binary floats")
    decoder, rest, line = codecs.getincrementaldecoder(encoding)("replace"), "", 1
    while True:
        data = source.read(_PIECE_BYTES)
        text = rest + decoder.decode(data, not data).replace("\ufeff", "")
        words = text.split()
        rest = words.pop() if data and words and not text[-1].isspace() and len(words[-1]) < _PIECE_BYTES else ""
        try:
            values = np.array(words, np.float32)
        except ValueError:
            bad = next(word for word in re.finditer(r"\S+", text) if not NUMBER.fullmatch(word[0]))
            line += text.count("\n", 0, bad.start())
            hint = "; part the numbers by blanks, and write decimals with a point" * bool(re.search("[,;]", bad[0]))
            raise DataError(f"line {line}: '{excerpt(bad[0])}' is not a number{hint}") from None
        yield values
        line += text.count("\n")
        if not data:
            return


def as_lines(rows: Array, spelling: str) -> str:
    return (f"{spelling} " * rows.shape[1] + "\n") * len(rows) % tuple(rows.ravel().tolist())
