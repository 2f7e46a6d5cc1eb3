"""Work out where a SEG-Y file's traces lie, believing its headers only where they fit the data."""

import itertools
import re
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

from su_py.errors import DataError, warn
from su_py.formats.segy import extension, samples, text
from su_py.formats.segy.text import PAGE_BYTES
from su_py.traces.byteorder import PREFIX, trace_length
from su_py.traces.header import HEADER_BYTES, MAX_SAMPLES, byte_offset
from su_py.traces.recognise import SEGY_LABEL, SEGY_SAMPLE_BYTES, segy_byte_order
from su_py.traces.salvage import UNLIKE, follows, next_header, padding, skip_damage, unlikeness
from su_py.traces.source import Source

FILE_HEADER_BYTES = 3600
# Fields of the binary header: the first byte, counting from 1, and the type.
BINARY = {
    "dt": (3217, "H"), "ns": (3221, "H"), "format": (3225, "H"), "units": (3255, "H"), "long_ns": (3269, "I"),
    "fine_dt": (3273, "d"), "order_mark": (3297, "I"), "revision": (3501, "B"), "minor_revision": (3502, "B"),
    "fixed_length": (3503, "H"), "text_pages": (3505, "h"), "extra_headers": (3507, "I"),
    "extra_headers_2_1": (3507, "H"), "time_basis": (3511, "H"), "traces": (3513, "Q"), "first_trace": (3521, "Q"),
    "trailer_pages": (3529, "i"),
}  # fmt: skip
_SINCE_REVISION_2 = ("long_ns", "fine_dt", *(name for name, (byte, _) in BINARY.items() if byte >= 3507))
_LABEL_BYTES = 128
ORDER_MARK = 0x01020304
MOST_SAMPLES = 1 << 24
MOST_EXTRA_HEADERS = 1000
_LONGEST_SOUGHT = 1 << 26
_MOST_TEXT_PAGES = 2000
_HEADERS_COMPARED = 3


class Layout(NamedTuple):
    """`header_bytes` includes a trace's extra headers; with `extended`, the first is the standard's extension 1."""

    order: str
    code: int
    ns: int
    header_bytes: int
    extended: bool
    binary: dict[str, Any]
    text_pages: list[bytes]
    binary_bytes: bytes = b""

    def trace_bytes(self, ns: int) -> int:
        return self.header_bytes + ns * SEGY_SAMPLE_BYTES[self.code]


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
        if text.looks_like_text(following[1:]) or padding(source, first, place):  # perhaps what follows the last trace
            scores += [] if scores else [UNLIKE / 2]
            break
        # Dead samples resemble a nearly empty header, so weigh what the first header holds and this one lacks.
        lacking = sum(bool(mine) and not theirs for mine, theirs in zip(first, following[1:], strict=True))
        scores.append(unlikeness(first, following[1:]) + 4 * lacking)
    return sum(scores) / len(scores)


def read_layout(source: Source, order: str | None, sample: str | None, name: str, salvage: bool = False) -> Layout:
    """Consume the file's headers, up to its first trace."""
    label = len(source.read(_LABEL_BYTES)) if re.match(SEGY_LABEL, source.peek(_LABEL_BYTES)) else 0
    head = source.peek(FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        raise DataError(f"the SEG-Y file is cut inside its file header, at byte {len(head)}")
    order = order or segy_byte_order(head) or ("big" if sample else None)
    binary = {
        key: struct.unpack_from(PREFIX[order or "big"] + kind, head, at - 1)[0] for key, (at, kind) in BINARY.items()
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
    revisions = (binary["revision"], binary["minor_revision"])
    binary["revision"] = 2 if 2 in revisions else 1 if 1 in revisions else 0
    if binary["revision"] < 2:
        binary.update(dict.fromkeys(_SINCE_REVISION_2, 0))
    binary["first_trace"] -= label

    blank = Layout(order, code, 0, HEADER_BYTES, False, binary, [])
    starts = [at for at in _possible_starts(source, binary) if source.available(at + HEADER_BYTES) == at + HEADER_BYTES]
    if not starts:
        raise DataError("the SEG-Y file has no whole trace header")
    choices = [(start, layout) for start in starts for layout in _stated_layouts(source, start, blank)]
    count = 1 if binary["fixed_length"] != 1 else _HEADERS_COMPARED
    start, layout = _best(source, choices, count) if len(choices) > 1 else (choices or [(starts[0], blank)])[0]
    before = source.read(start)
    if salvage and binary["ns"] and not _begins_with_header(source, binary, order):
        skip_damage(source, _bare_header(binary, order), name, 0)
        layout = next(_stated_layouts(source, 0, blank), layout)
    layout = layout._replace(ns=_unstated_length(source, layout, name) or layout.ns)
    if not layout.ns:
        raise DataError("both SEG-Y headers give ns=0")
    pages = [before[at : at + PAGE_BYTES] for at in (0, *range(FILE_HEADER_BYTES, start - PAGE_BYTES + 1, PAGE_BYTES))]
    if any(text.has_stanza(page, "layout") for page in pages[1:]):
        warn(f"{name}: its text describes its own trace headers, but the standard ones are read; map= reads others")
    return layout._replace(text_pages=pages, binary_bytes=head[PAGE_BYTES:])


def _stated_layouts(source: Source, start: int, blank: Layout) -> Iterator[Layout]:
    """Every size of trace that the headers suggest, the likeliest first."""
    binary, order = blank.binary, blank.order
    header, second = source.peek(HEADER_BYTES, start), source.peek(HEADER_BYTES, start + HEADER_BYTES)
    # Revision 2.0 counts the extra headers in 32 bits; 2.1 in the first 16, with the survey's type in the rest.
    wide, narrow = binary["extra_headers"], binary["extra_headers_2_1"]
    counts = [narrow, wide] if narrow or binary["minor_revision"] == 1 else [wide]
    counts += [1] * extension.is_named(second)
    own_ns, own_count = extension.stated_size(second, order) if any(counts) and extension.may_be(second) else (0, 0)
    lengths = dict.fromkeys((own_ns, binary["long_ns"], binary["ns"], trace_length(header, order)))
    extras = dict.fromkeys([*filter(None, [own_count]), *counts, 0])
    for ns, extra in itertools.product(lengths, extras):
        if 0 < ns <= MOST_SAMPLES and extra <= MOST_EXTRA_HEADERS:
            extended = extra > 0 and extension.may_be(second)
            yield blank._replace(ns=ns, header_bytes=HEADER_BYTES * (1 + extra), extended=extended)


def _bare_header(binary: dict[str, Any], order: str) -> bytes:
    axis = struct.pack(PREFIX[order] + "HH", binary["ns"], binary["dt"])
    return (bytes(byte_offset("ns")) + axis).ljust(HEADER_BYTES, b"\0")


def _begins_with_header(source: Source, binary: dict[str, Any], order: str) -> bool:
    header = source.peek(HEADER_BYTES)
    return any(header) and (trace_length(header, order) == binary["ns"] or header.count(0) >= HEADER_BYTES // 3)


def _unstated_length(source: Source, layout: Layout, name: str) -> int | None:
    """The length that reaches the next header, where 16 bits have wrapped, or stuck at either end."""
    first, size = source.peek(HEADER_BYTES), layout.trace_bytes(layout.ns)
    if layout.ns > MAX_SAMPLES or source.available(size + 1) == size or follows(first, source.peek(HEADER_BYTES, size)):
        return None
    found = next_header(source, first, layout.header_bytes, _LONGEST_SOUGHT)
    distance = found or source.available(_LONGEST_SOUGHT)
    ns, odd_bytes = divmod(distance - layout.header_bytes, SEGY_SAMPLE_BYTES[layout.code])
    stated = {layout.binary["ns"], trace_length(first, layout.order)}
    if odd_bytes or distance == _LONGEST_SOUGHT:
        return None
    if ns > MAX_SAMPLES and ns % (MAX_SAMPLES + 1) in stated and not padding(source, first, size):
        return int(ns)
    if found and ns > layout.ns and stated <= {0, MAX_SAMPLES} and (not layout.ns or distance % size):
        warn(f"{name}: the headers give ns={layout.ns}, but the data fit {ns}; using that")
        return int(ns)
    return None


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
        if text.has_stanza(page, "endtext"):
            ended = FILE_HEADER_BYTES + number * PAGE_BYTES
            break
    counted = FILE_HEADER_BYTES + PAGE_BYTES * binary["text_pages"]
    claimed = [at for at in (binary["first_trace"], counted, ended) if seen < at < _MOST_TEXT_PAGES * PAGE_BYTES]
    return list(dict.fromkeys([seen, *claimed]))
