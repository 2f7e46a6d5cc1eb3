"""Find the way past damage in a run of traces with 240-byte headers, as SU and SEG-Y have."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import warn
from su_py.traces.byteorder import PREFIX, sample_oddness
from su_py.traces.header import HEADER_BYTES, byte_offset
from su_py.traces.source import Source

REMEDY = "suimport salvage=1 skips the damage"
# Neighbouring trace headers differ in a few of their bytes; a header and a run of samples, in most.
UNLIKE = 90.0
LARGEST_PADDING = 1 << 16  # more than fills a block of a disk or a tape
_NS, _DT = byte_offset("ns"), byte_offset("dt")
_ANCHORS = (_DT, _NS, byte_offset("trid"))
_WINDOW = 1 << 14
_MOST_AHEAD = 1 << 24
_LAST_SAMPLES = 16
_JUNK_ODDNESS = 0.5
_FILLERS = b"\x00\x20\x40\x1a\xff"


def unlikeness(one: bytes, other: bytes) -> float:
    """How many bytes differ between two trace headers."""
    return float(np.count_nonzero(np.frombuffer(one, np.uint8) != np.frombuffer(other, np.uint8)))


def _alike(reference: bytes, headers: Array) -> Array:
    """True for a header that differs little, and has the reference's ns and dt or most of what else it holds."""
    known = np.frombuffer(reference, np.uint8)
    same, held = headers == known, known != 0
    same_axis = same[:, _NS : _NS + 4].all(axis=1) & held[_NS : _NS + 4].any()
    same_words = 3 * same[:, held].sum(axis=1) >= 2 * held.sum()
    return np.asarray(((~same).sum(axis=1) <= UNLIKE) & (same_axis | same_words))


def resembles(reference: bytes, header: bytes) -> bool:
    return len(header) == HEADER_BYTES and bool(_alike(reference, np.frombuffer(header, np.uint8)[np.newaxis])[0])


def follows(previous: bytes, header: bytes) -> bool:
    """Whether these bytes, just where a header is due, are one. That takes less proof than finding one does."""
    same_interval = any(header[_DT : _DT + 2]) and header[_DT : _DT + 2] == previous[_DT : _DT + 2]
    whole = len(header) == HEADER_BYTES
    return resembles(previous, header) or (whole and same_interval and unlikeness(previous, header) <= UNLIKE)


def next_header(source: Source, reference: bytes, start: int, end: int) -> int | None:
    """How far ahead, from `start` up to `end`, the first header like `reference` lies."""
    anchor = next((at for at in (*_ANCHORS, *range(0, HEADER_BYTES, 2)) if any(reference[at : at + 2])), None)
    for at in range(start, end, _WINDOW):
        window = np.frombuffer(source.peek(min(_WINDOW, end - at) + HEADER_BYTES - 1, at), np.uint8)
        if anchor is None or len(window) < HEADER_BYTES:
            break
        headers = np.lib.stride_tricks.sliding_window_view(window, HEADER_BYTES)
        places = np.flatnonzero(
            (headers[:, anchor] == reference[anchor]) & (headers[:, anchor + 1] == reference[anchor + 1])
        )
        if len(places) and len(places := places[_alike(reference, headers[places])]):
            return at + int(places[0])
    return None


def shares_the_damage(source: Source, reference: bytes, size: int, float_order: str | None) -> bool:
    """For a trace that no header follows: has it lost or gained bytes, or does it end in junk?

    Only 4-byte floats show junk. `float_order` is their byte order, and None for other samples.
    """
    if float_order:
        tail = min(size - HEADER_BYTES, 4 * _LAST_SAMPLES)
        words = np.frombuffer(source.peek(tail, size - tail), PREFIX[float_order] + "u4")
        if sample_oddness(words[words << 1 != 0]) > _JUNK_ODDNESS:
            return True
    distance = next_header(source, reference, HEADER_BYTES // 2, size + _MOST_AHEAD)
    return distance is not None and distance % size != 0


def skip_damage(source: Source, reference: bytes, name: str, count: int) -> None:
    """Consume what lies before the next header like `reference`, and report it. `count` traces have been kept."""
    start = source.position
    source.read(1)
    while (distance := next_header(source, reference, 0, _WINDOW)) is None and source.read(_WINDOW):
        pass
    source.read(distance or 0)
    place = f"after trace {count}, whose end may be damaged too" if count else "before the first trace"
    warn(f"{name}: skipped {source.position - start} damaged bytes from byte {start}, {place}")


def padding(source: Source, previous: bytes, skip: int = 0) -> int:
    """The number of bytes left after `skip`, if they are one filler throughout, and else 0.

    A header that is cut after a few zeros is no padding: the `previous` one begins with as many.
    """
    filler = source.peek(1, skip)
    if not filler or filler not in _FILLERS:
        return 0
    for at in range(0, _MOST_AHEAD, _WINDOW):
        window = source.peek(_WINDOW, skip + at)
        if window.strip(filler):
            break
        if len(window) < _WINDOW:
            left = at + len(window)
            return left if previous[:left].strip(filler) else 0
    return 0
