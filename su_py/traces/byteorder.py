"""Find the byte order of an SU stream, which carries no mark for it."""

import os
import sys

import numpy as np

from su_py.arrays import Array
from su_py.errors import CutInput, DataError, EmptyInput, ParameterError
from su_py.traces.header import HEADER, HEADER_BYTES, KEYS, byte_offset
from su_py.traces.recognise import PROBE_BYTES, is_miniseed, is_text, recognise
from su_py.traces.signatures import signature
from su_py.traces.source import Source

ORDERS = ("big", "little")
NATIVE: str = sys.byteorder
PREFIX = {"big": ">", "little": "<"}

_NS = byte_offset("ns")
_DATE_WORDS = ("year", "day", "hour", "minute", "sec", "timbas")
_TELLING_WORDS = [key for key in KEYS[: KEYS.index("d1")] if key not in ("ns", "dt", *_DATE_WORDS)]
_SAMPLES_JUDGED = 4096
_CLEAR_SAMPLE_MARGIN = 0.3
_CLEAR_HEADER_BITS = 6


def other(order: str) -> str:
    return "little" if order == "big" else "big"


def preferred_order() -> str | None:
    """The order that SU_PY_ENDIAN asks for."""
    order = os.environ.get("SU_PY_ENDIAN", "").strip().lower()
    if order and order not in ORDERS:
        raise ParameterError(f"SU_PY_ENDIAN={order} is not big or little")
    return order or None


def trace_length(header: bytes, order: str) -> int:
    return int.from_bytes(header[_NS : _NS + 2], "big" if order == "big" else "little")


def fitting_orders(source: Source) -> list[str]:
    """The orders in which the first trace is followed by a header of the same `ns`, or by the end."""
    header = source.peek(HEADER_BYTES)
    if len(header) < HEADER_BYTES or is_text(header) or not trace_length(header, "big"):
        return []
    if is_miniseed(header):  # its records repeat, and so can pass for traces
        return []
    fitting: list[str] = []
    for order in sorted(ORDERS, key=lambda order: trace_length(header, order)):
        size = HEADER_BYTES + 4 * trace_length(header, order)
        ahead = source.peek(size + HEADER_BYTES)
        following = ahead[size + _NS : size + _NS + 4]
        if len(ahead) == size or following[:2] == header[_NS : _NS + 2]:
            fitting.append(order)
            # With dt matching too, chance is ruled out; do not wait on a slow pipe for the longer reading.
            if following == header[_NS : _NS + 4] and header[_NS] != header[_NS + 1]:
                break
    return fitting


def looks_like_su(source: Source) -> bool:
    """For a stream whose first two headers disagree or are cut: does its start read as a header and a waveform?"""
    header = source.peek(HEADER_BYTES)
    if len(header) < HEADER_BYTES or header.count(0) < HEADER_BYTES // 3 or not trace_length(header, "big"):
        return False
    order = _order_by_look(source)
    if order is None:
        return False
    body = source.peek(4 * min(trace_length(header, order), _SAMPLES_JUDGED), HEADER_BYTES)
    words = np.frombuffer(body, PREFIX[order] + "u4", len(body) // 4)
    return sample_oddness(words[words << 1 != 0]) < 0.5


def detect_order(source: Source, stated: str | None = None) -> str:
    """The stream's byte order, from look-ahead alone. Anything that is not SU is refused by name."""
    header = source.peek(HEADER_BYTES)
    if not header:
        raise EmptyInput("the input is empty; did the stage before this one fail?")
    fitting = fitting_orders(source)
    if not fitting or header.count(0) < HEADER_BYTES // 2:  # a usual header is spared the search
        _refuse_marked_formats(source)
    if not fitting:
        _refuse_other_formats(source)
    if stated:
        if fitting and stated not in fitting:
            raise DataError(
                f"endian={stated}, but the input is {fitting[0]}-endian; "
                f"drop endian=, or convert with suimport endian={stated}"
            )
        return stated
    if len(fitting) == 1:
        return fitting[0]
    order = _order_by_look(source) or preferred_order()
    if order:
        return order
    if fitting:
        raise DataError("cannot tell the input's byte order; give endian=big or endian=little")
    return min(ORDERS, key=lambda order: trace_length(header, order))  # cut short either way, as the reader will say


def _refuse_marked_formats(source: Source) -> None:
    if name := signature(source):
        kind = {"SEG2": "SEG-2", "MSEED": "miniSEED"}.get(name, name)
        raise DataError(f"the input is {kind}, not SU traces; read it with suimport first")


def _refuse_other_formats(source: Source) -> None:
    head = source.peek(PROBE_BYTES)
    kind = recognise(head)
    if kind in ("text", "PNG", "PDF"):
        raise DataError(f"the input is {kind}, not SU traces")
    if kind:
        raise DataError(f"the input is {kind}, not SU traces; read it with suimport first")
    if len(head) < HEADER_BYTES:
        raise CutInput(f"the input is cut inside the header of trace 1, at byte {len(head)}")
    if not trace_length(head, "big"):
        raise DataError("trace 1 has ns=0, so the input is not SU traces; suimport reads other formats")


def _order_by_look(source: Source) -> str | None:
    header = source.peek(HEADER_BYTES)
    ns = min(trace_length(header, order) for order in ORDERS)
    size = HEADER_BYTES + 4 * ns
    # Later traces help when the first is dead, but lie at a known place only if both orders agree on ns.
    count = 1 + (1 << 18) // size if header[_NS] == header[_NS + 1] else 1
    words: Array = np.empty(0, ">u4")
    for trace in range(count):
        body = source.peek(4 * ns, trace * size + HEADER_BYTES)
        words = np.frombuffer(body, ">u4", len(body) // 4)
        words = words[(words != 0) & (words != 0x80) & (words != 0x80000000)][:_SAMPLES_JUDGED]
        if len(words) or not body:
            break
    lead = sample_oddness(words.byteswap()) - sample_oddness(words)
    if abs(lead) > _CLEAR_SAMPLE_MARGIN and len(words) >= 8:
        return "big" if lead > 0 else "little"
    bits = _header_bits(header, "little") - _header_bits(header, "big")
    if abs(bits) >= _CLEAR_HEADER_BITS:
        return "big" if bits > 0 else "little"
    if abs(lead) > 1:
        return "big" if lead > 0 else "little"
    return None


def sample_oddness(words: Array) -> float:
    """Near 0 for floats of a waveform; swapped bytes give exponents that leap about or are reserved."""
    if not len(words):
        return 0.0
    exponents = ((words >> 23) & 0xFF).astype(np.int64)
    leaps = np.minimum(np.abs(np.diff(exponents)), 32).mean() / 32 if len(words) > 1 else 0.0
    return float(leaps + 2 * np.mean((exponents == 0) | (exponents == 255)))


def _header_bits(header: bytes, order: str) -> int:
    """Header words are mostly small numbers, and the interval a round one."""
    words = np.frombuffer(header, HEADER.newbyteorder(">" if order == "big" else "<"))[0]
    odd_interval = _CLEAR_HEADER_BITS if int(words["dt"]) % 125 and int(words["dt"]) % 100 else 0
    return odd_interval + sum(abs(int(words[key])).bit_length() for key in _TELLING_WORDS)
