"""miniSEED's records, which ObsPy regroups by channel, and drops without a word where the last is cut."""

import re
import struct
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from su_py.errors import DataError, warn
from su_py.traces.salvage import REMEDY

# A sequence number, a quality, the channel's name and date, and then an hour, minute and second.
_HEADER = re.compile(rb"[0-9 \0]{6}[DRQM][ \0].{16}[\0-\x17][\0-\x3b][\0-\x3c].{21}", re.DOTALL)
_CONTROL = re.compile(rb"[0-9]{6}[VAST][ *]")
_FILLER = re.compile(rb"[0-9 \0]{6}[ \0]{1,122}")
_STEP = 128  # the shortest record; every length is a multiple of it
_LENGTH_BLOCKETTE = 1000
_LONGEST_POWER = 20
_MOST_BLOCKETTES = 32
_MOST_UNDECODED = 1000


class Record(NamedTuple):
    start: int
    end: int
    channel: bytes
    ns: int


def _record(content: bytes, start: int) -> Record | None:
    if not _HEADER.match(content, start):
        return None
    year, day = struct.unpack_from(">HH", content, start + 20)
    order = ">" if 1900 <= year <= 2100 and day <= 366 else "<"
    ns, at = struct.unpack_from(order + "H14xH", content, start + 30)
    channel = content[start + 6 : start + 7] + content[start + 8 : start + 20]
    for _ in range(_MOST_BLOCKETTES):
        if not at or start + at + 7 > len(content):
            break
        kind, at, power = struct.unpack_from(order + "HH2xB", content, start + at)
        if kind == _LENGTH_BLOCKETTE:
            return Record(start, start + (1 << power), channel, ns) if 6 < power <= _LONGEST_POWER else None
    ends = (start + (1 << power) for power in range(7, _LONGEST_POWER + 1))  # old files do not state the length
    end = next((end for end in ends if end >= len(content) or _HEADER.match(content, end)), None)
    return Record(start, end, channel, ns) if end else None


def _is_filler(content: bytes, at: int) -> bool:
    match = _FILLER.match(content, at)
    return bool(match and match.end() == min(at + _STEP, len(content)))


def _resume(content: bytes, at: int) -> int:
    """Where the next record begins, after `at`."""
    while (match := _HEADER.search(content, at + 1)) and not _record(content, match.start()):
        at = match.start()
    return match.start() if match else len(content)


def _report(fault: str, name: str, salvage: bool) -> None:
    if not salvage:
        raise DataError(f"the MSEED file {fault}; {REMEDY}")
    warn(f"{name}: {fault}; skipped that")


def sound_records(content: bytes, name: str, salvage: bool) -> list[Record]:
    """The data records, without a full SEED volume's control records or blank ones."""
    records, at, in_control = [], 0, False
    while at < len(content):
        if record := _record(content, at):
            in_control, end = False, record.end
            in_step = end == len(content) or _HEADER.match(content, end) or _is_filler(content, end)
            following = end if in_step else _resume(content, at)
            if following >= end and ((following - end) % _STEP == 0 or following == len(content)):
                records.append(record)
            else:
                cut = following == len(content)
                fault = "is cut inside its last record" if cut else "has lost or gained bytes in a record"
                _report(f"{fault}, from byte {at} to {following}", name, salvage)
                end = following
            at = end
        elif (in_control := in_control or bool(_CONTROL.match(content, at))) or _is_filler(content, at):
            at += _STEP
        else:
            following = _resume(content, at)
            _report(f"is cut or damaged from byte {at} to {following}", name, salvage)
            at = following
    if not records or in_control and at > len(content):
        raise DataError("the MSEED file is cut, or has no whole record of data")
    return records


def _joined(content: bytes, records: list[Record]) -> bytes:
    if sum(record.end - record.start for record in records) == len(content):
        return content
    return b"".join(content[record.start : record.end] for record in records)


def read_stream(content: bytes, name: str, salvage: bool, decode: Callable[[bytes], Any]) -> Any:
    """An ObsPy Stream in the file's order. `decode` makes one from records, or raises DataError."""
    records = sound_records(content, name, salvage)
    try:
        stream = decode(_joined(content, records))
    except DataError as error:
        if not salvage:
            raise DataError(f"{error}; {REMEDY}") from None
        if not (records := _decodable(content, records, name, decode)):
            raise
        stream = decode(_joined(content, records))
    _restore_order(stream, records)
    return stream


def _decodable(content: bytes, records: list[Record], name: str, decode: Callable[[bytes], Any]) -> list[Record]:
    """Find, by halving, the records whose samples are corrupt."""
    kept, waiting, failures = [], [records], 0
    while waiting:
        part = waiting.pop()
        try:
            decode(_joined(content, part))
            kept += part
        except DataError:
            if len(part) > 1:
                waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
                continue
            _report(f"has a corrupt record from byte {part[0].start} to {part[0].end}", name, salvage=True)
            if (failures := failures + 1) > _MOST_UNDECODED:
                raise DataError(f"over {_MOST_UNDECODED} records are corrupt, which is past salvage") from None
    return kept


def _restore_order(stream: Any, records: list[Record]) -> None:
    """ObsPy lists the channels as they first appear, and each one's pieces as they come."""
    starts: dict[bytes, dict[int, int]] = defaultdict(dict)
    totals: dict[bytes, int] = defaultdict(int)
    for record in records:
        starts[record.channel][totals[record.channel]] = record.start
        totals[record.channel] += record.ns
    pieces = defaultdict(list)
    for trace in stream:
        pieces[trace.id, trace.stats.mseed.dataquality].append(trace)
    placed = []
    for traces, places in zip(pieces.values(), starts.values(), strict=False):
        before = 0
        for trace in traces:
            placed.append((places.get(before), trace))
            before += len(trace)
    if len(placed) == len(stream) and all(place is not None for place, _ in placed):
        stream.traces = [trace for _, trace in sorted(placed, key=lambda pair: pair[0] or 0)]
