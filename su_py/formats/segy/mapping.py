"""Carry any bytes of a SEG-Y trace header to any SU word, and back."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, ParameterError, suggestion
from su_py.formats.segy.samples import from_ibm, to_ibm
from su_py.traces.byteorder import PREFIX
from su_py.traces.header import HEADER, HEADER_BYTES, KEYS, set_word

_NAMED_BYTES = {"cdpx": 181, "cdpy": 185, "inline": 189, "crossline": 193, "shotpoint": 197}
_TYPES = ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "ibm")
# Pairs of SU's unassigned 16-bit words, high half first, so that a change of byte order keeps them.
_SPARES = tuple(f"spare{number}" for number in range(1, 8))
_PRESET = "3d"
SYNTAX = (
    f"WORD:BYTE or WORD:BYTE:TYPE, where WORD is a header word or spare1 to spare7, BYTE counts from 1 or is one of "
    f"{', '.join(_NAMED_BYTES)}, and TYPE is one of {', '.join(_TYPES)} (i4 unless given). "
    f"map={_PRESET} carries those five named fields in spare1 to spare5"
)


class Mapping(NamedTuple):
    word: str
    start: int
    kind: str

    def field(self, raw: Array, order: str) -> Array:
        """The mapped bytes of (traces, 240) SEG-Y headers, as a writable column of numbers."""
        dtype = np.dtype(PREFIX[order] + ("u4" if self.kind == "ibm" else self.kind))
        return raw[:, self.start : self.start + dtype.itemsize].view(dtype)[:, 0]


def parse_mappings(items: Sequence[str] | None) -> list[Mapping]:
    mappings = []
    for item in items or ():
        if item.lower() == _PRESET:
            mappings += [
                Mapping(word, byte - 1, "i4") for word, byte in zip(_SPARES, _NAMED_BYTES.values(), strict=False)
            ]
            continue
        match = re.fullmatch(r"(\w+):(\d+|" + "|".join(_NAMED_BYTES) + ")(?::(" + "|".join(_TYPES) + "))?", item)
        if not match:
            raise ParameterError(f"map={item}: write {SYNTAX}")
        word, kind = match[1], match[3] or "i4"
        if word not in KEYS + _SPARES or word == "ns":
            raise ParameterError(
                f"map={item}: {word} is not a word that can be mapped{suggestion(word, KEYS + _SPARES)}"
            )
        start = (_NAMED_BYTES.get(match[2]) or int(match[2])) - 1
        if not 0 <= start <= HEADER_BYTES - (4 if kind == "ibm" else int(kind[1])):
            raise ParameterError(f"map={item}: the field must lie within bytes 1 to {HEADER_BYTES}")
        mappings.append(Mapping(word, start, kind))
    return mappings


def _spare(headers: Array, word: str) -> Array:
    return headers["unass"][:, 2 * _SPARES.index(word) :][:, :2]


def _require_same(stored: Array, values: Array, mapping: Mapping, first: int) -> None:
    lost = (stored != values) & ~np.isnan(values)
    if lost.any():
        row = int(np.argmax(lost))
        raise DataError(
            f"trace {first + row + 1}: {values[row]:.12g} does not fit when {mapping.word} is mapped with byte "
            f"{mapping.start + 1} ({mapping.kind}); choose another word or type in map="
        )


def map_in(mappings: Sequence[Mapping], raw: Array, order: str, headers: Array, first: int) -> None:
    for mapping in mappings:
        field = mapping.field(raw, order)
        values = (from_ibm(field.astype(np.uint32)) if mapping.kind == "ibm" else field).astype(np.float64)
        if mapping.word in _SPARES:
            with np.errstate(invalid="ignore"):
                whole = values.astype(">i4")
            _require_same(whole, values, mapping, first)
            _spare(headers, mapping.word)[:] = whole.view(">i2").reshape(-1, 2)
        else:
            set_word(headers, mapping.word, values, first)
            if HEADER[mapping.word].kind == "f":
                _require_same(headers[mapping.word], values, mapping, first)


def map_out(mappings: Sequence[Mapping], headers: Array, raw: Array, first: int) -> None:
    for mapping in mappings:
        spare = mapping.word in _SPARES
        source = _spare(headers, mapping.word).astype(">i2").view(">i4")[:, 0] if spare else headers[mapping.word]
        values, field = source.astype(np.float64), mapping.field(raw, "big")
        with np.errstate(invalid="ignore"):
            field[:] = to_ibm(values.astype(np.float32)) if mapping.kind == "ibm" else values.astype(field.dtype)
        if mapping.kind != "ibm":
            _require_same(field, values, mapping, first)
