"""SEG-Y's sample formats, to and from float32."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import warn
from su_py.traces.byteorder import PREFIX

IBM, IEEE = 1, 5
CODES = {
    "ibm": IBM, "ieee": IEEE, "float64": 6, "int8": 8, "int16": 3, "int24": 7, "int32": 2, "int64": 9,
    "uint8": 16, "uint16": 11, "uint24": 15, "uint32": 10, "uint64": 12,
}  # fmt: skip
NAMES = {code: name for name, code in CODES.items()}
_WORDS_TO_JUDGE = 50_000


def from_ibm(words: Array) -> Array:
    """An IBM float is a sign, a power of 16 offset by 64, and a 24-bit fraction."""
    # 16^(e-64) / 2^24 can leave float32's range, so multiply twice by its square root, 2^(2e-140).
    root = (words & 0x7F000000).view(np.int32)
    root -= 13 << 23
    np.maximum(root, 1 << 23, out=root)
    values = (words & 0xFFFFFF).view(np.int32).astype(np.float32)
    with np.errstate(over="ignore", under="ignore"):
        values *= root.view(np.float32)
        values *= root.view(np.float32)
    bits: Array = values.view(np.uint32)
    bits |= words & 0x80000000
    return values


def to_ibm(values: Array) -> Array:
    """Finite floats as the nearest IBM words."""
    fraction, exponent = np.frexp(np.abs(values))
    power = -(-exponent // 4)
    # Rounding cannot carry: bits are lost only when the fraction is shifted down to below a half.
    digits = np.rint(np.ldexp(fraction, 24 + exponent - 4 * power)).astype(np.uint32)
    words = np.where(digits > 0, (power + 64).astype(np.uint32) << 24 | digits, np.uint32(0))
    return np.asarray(words | (np.signbit(values).astype(np.uint32) << 31))


def decode(raw: Array, code: int, order: str) -> Array:
    """(traces, bytes) as float32 (traces, samples). Values past float32's range become infinite."""
    name = NAMES[code]
    if code in (IBM, IEEE):
        words = raw.view(PREFIX[order] + "u4").astype(np.uint32)
        return from_ibm(words) if code == IBM else words.view(np.float32)
    if name.endswith("24"):
        triples = raw.reshape(len(raw), -1, 3)[:, :, :: 1 if order == "big" else -1]
        wide = np.zeros((*triples.shape[:2], 4), np.uint8)
        wide[:, :, :3] = triples
        return (wide.view(">i4" if name == "int24" else ">u4")[:, :, 0] >> 8).astype(np.float32)
    with np.errstate(over="ignore", invalid="ignore"):
        return raw.view(np.dtype(name).newbyteorder(">" if order == "big" else "<")).astype(np.float32)


class LabelCheck:
    """Warns of floats of one kind labelled as the other.

    True IBM floats are normalised: the first hexadecimal digit of the fraction is never 0. In IEEE floats it often is.
    """

    def __init__(self, code: int, order: str, name: str) -> None:
        self._code, self._order, self._name = code, order, name
        self._judged = self._unnormalised = 0
        self._patterns: set[int] = set()
        self._done = code not in (IBM, IEEE)

    def add(self, raw: Array) -> None:
        for row in raw:
            if self._done:
                return
            words = row.view(PREFIX[self._order] + "u4")
            words = words[(words & 0xFFFFFF) != 0]
            self._judged += len(words)
            self._unnormalised += int(np.count_nonzero((words & 0xF00000) == 0))
            self._patterns.update(np.unique((words >> 20) & 0x7FF).tolist())
            if self._judged >= _WORDS_TO_JUDGE:
                self.finish()

    def finish(self) -> None:
        if self._done:
            return
        self._done = True
        if self._code == IBM and self._unnormalised > 0.005 * self._judged:
            warn(
                f"{self._name}: the samples are labelled IBM, but {self._unnormalised / self._judged:.0%} are "
                "unnormalised, as IEEE floats would be; if they look wrong, give sample=ieee"
            )
        # Only samples that fill nearly every other leading digit over several powers make the gap telling.
        elif self._code == IEEE and not self._unnormalised and self._judged > 1000 and self._full_powers() >= 2:
            warn(f"{self._name}: the samples are labelled IEEE, but look like IBM floats; if so, give sample=ibm")

    def _full_powers(self) -> int:
        return int(np.count_nonzero(np.bincount([pattern >> 4 for pattern in self._patterns]) == 15))
