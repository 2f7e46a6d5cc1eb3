"""Work out where a SEG-Y file's traces lie, believing its headers only where they fit the data."""

import itertools
import struct
from typing import Any, NamedTuple

import numpy as np

from su_py.errors import DataError
from su_py.formats.segy import samples, text
from su_py.formats.segy.text import PAGE_BYTES
from su_py.traces.byteorder import PREFIX, trace_length
from su_py.traces.header import HEADER_BYTES
from su_py.traces.recognise import SEGY_SAMPLE_BYTES, segy_byte_order
from su_py.traces.source import Source

FILE_HEADER_BYTES = 3600
# Fields of the binary header: the first byte, counting from 1, and the type.
BINARY = {
    "dt": (3217, "H"), "ns": (3221, "H"), "format": (3225, "H"), "units": (3255, "H"), "long_ns": (3269, "I"),
    "fine_dt": (3273, "d"), "order_mark": (3297, "I"), "revision": (3501, "B"), "minor_revision": (3502, "B"),
    "fixed_length": (3503, "H"), "text_pages": (3505, "h"), "extra_headers": (3507, "I"),
    "first_trace": (3521, "Q"), "trailer_pages": (3529, "i"),
}  # fmt: skip
ORDER_MARK = 0x01020304
MOST_SAMPLES = 1 << 24
_MOST_TEXT_PAGES = 2000
_HEADERS_COMPARED = 3
# Neighbouring trace headers differ in a few of their bytes; a header and a run of samples, in most.
UNLIKE = 90.0


class Layout(NamedTuple):
    order: str
    code: int
    ns: int
    header_bytes: int
    binary: dict[str, Any]
    text_pages: list[bytes]

    def trace_bytes(self, ns: int) -> int:
        return self.header_bytes + ns * SEGY_SAMPLE_BYTES[self.code]


def unlikeness(one: bytes, other: bytes) -> float:
    """How many bytes differ between two trace headers."""
    return float(np.count_nonzero(np.frombuffer(one, np.uint8) != np.frombuffer(other, np.uint8)))


def misfit(source: Source, start: int, stride: int, count: int = _HEADERS_COMPARED) -> float:
    """Low if traces of `stride` bytes from `start` have headers that resemble each other, or end with the file."""
    count = max(1, min(count, (8 << 20) // stride))
    first = source.peek(HEADER_BYTES, start)
    scores: list[float] = []
    for place in range(start + stride, start + (count + 1) * stride, stride):
        following = source.peek(HEADER_BYTES + 1, place - 1)
        if len(following) <= HEADER_BYTES:
            scores += [0.0] if len(following) == 1 else [] if scores else [UNLIKE]
            break
        # Dead samples resemble a nearly empty header, so weigh what the first header holds and this one lacks.
        lacking = sum(bool(mine) and not theirs for mine, theirs in zip(first, following[1:], strict=True))
        scores.append(unlikeness(first, following[1:]) + 4 * lacking)
    return sum(scores) / len(scores)


def read_layout(source: Source, order: str | None, sample: str | None) -> Layout:
    """Consume the file's headers, up to its first trace."""
    head = source.peek(FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        raise DataError(f"the SEG-Y file is cut inside its file header, at byte {len(head)}")
    order = order or segy_byte_order(head) or ("big" if sample else None)
    binary = {
        name: struct.unpack_from(PREFIX[order or "big"] + kind, head, at - 1)[0] for name, (at, kind) in BINARY.items()
    }
    code = samples.CODES[sample] if sample else binary["format"]
    if order is None or code not in samples.NAMES:
        raise DataError(
            f"the SEG-Y sample format code {binary['format']} is unknown or obsolete; "
            "give sample= and inendian= if you know them"
        )
    if binary["order_mark"] in (0x02010403, 0x03040102):
        raise DataError("the SEG-Y file has its bytes swapped in pairs, which is not supported")
    # Writers of little-endian files often swap the two revision bytes as one word.
    if 2 not in (binary["revision"], binary["minor_revision"]):
        binary.update(long_ns=0, fine_dt=0.0, extra_headers=0, first_trace=0, trailer_pages=0)

    choices = []
    for start in _possible_starts(source, binary):
        header = source.peek(HEADER_BYTES, start)
        if len(header) < HEADER_BYTES:
            continue
        lengths = dict.fromkeys((binary["long_ns"], binary["ns"], trace_length(header, order)))
        extras = dict.fromkeys((binary["extra_headers"] if binary["extra_headers"] < 100 else 0, 0))
        for ns, extra in itertools.product(lengths, extras):
            if 0 < ns <= MOST_SAMPLES:
                choices.append((start, Layout(order, code, ns, HEADER_BYTES * (1 + extra), binary, [])))
    if not choices:
        cut = len(source.peek(HEADER_BYTES, FILE_HEADER_BYTES)) < HEADER_BYTES
        raise DataError("the SEG-Y file has no whole trace header" if cut else "both SEG-Y headers give ns=0")
    count = 1 if binary["fixed_length"] != 1 else _HEADERS_COMPARED
    start, layout = choices[0] if len(choices) == 1 else _best(source, choices, count)
    before = source.read(start)
    pages = [before[at : at + PAGE_BYTES] for at in (0, *range(FILE_HEADER_BYTES, start - PAGE_BYTES + 1, PAGE_BYTES))]
    return layout._replace(text_pages=pages)


def _best(source: Source, choices: list[tuple[int, Layout]], count: int) -> tuple[int, Layout]:
    """The first choice that fits about as well as any."""
    scores = [
        misfit(source, start, layout.trace_bytes(layout.ns), count)
        + UNLIKE * text.looks_like_text(source.peek(HEADER_BYTES, start))
        for start, layout in choices
    ]
    return next(choice for choice, score in zip(choices, scores, strict=True) if score <= min(scores) + 2)


def _possible_starts(source: Source, binary: dict[str, Any]) -> list[int]:
    """After the text that is seen to be there, after the text that is claimed, or at once."""
    seen = ended = FILE_HEADER_BYTES
    for number in range(1, _MOST_TEXT_PAGES):
        page = source.peek(PAGE_BYTES, FILE_HEADER_BYTES + (number - 1) * PAGE_BYTES)
        is_text = len(page) == PAGE_BYTES and text.looks_like_text(page)
        if not is_text and (binary["text_pages"] != -1 or len(page) < PAGE_BYTES or number > 100):
            break
        if is_text and seen == FILE_HEADER_BYTES + (number - 1) * PAGE_BYTES:
            seen += PAGE_BYTES
        if text.ends_the_text(page):
            ended = FILE_HEADER_BYTES + number * PAGE_BYTES
            break
    counted = FILE_HEADER_BYTES + PAGE_BYTES * binary["text_pages"]
    claimed = [at for at in (binary["first_trace"], counted, ended) if seen < at < _MOST_TEXT_PAGES * PAGE_BYTES]
    return list(dict.fromkeys([seen, *claimed]))
