"""The blocks of a SEG-2 file: each trace's strings and samples.

ObsPy's reader stops at a blank value, a decimal comma or an odd date, runs together numbers that tabs part, and
shortens a cut trace silently.
"""

import contextlib
import itertools
import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, listed, warn
from su_py.formats.seg2.words import set_headers
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, MAX_SAMPLES
from su_py.traces.salvage import REMEDY

_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_SAMPLE_TYPES = {1: "i2", 2: "i4", 4: "f4", 5: "f8"}
_FLOAT20 = 3
_TRACE_MARK = 0x4422
_DESCRIPTOR_BYTES = 32
_ALIGNMENT = 4
_MOST_FILE_STRING_BYTES = 1 << 20


class _Record(NamedTuple):
    """Where one trace's strings begin, its samples begin, and they end. `number` counts from 1."""

    number: int
    strings: int
    samples: int
    end: int
    ns: int
    code: int


class Seg2Reader:
    """`text` gains the file's strings, and each trace's as it is read."""

    def __init__(self, content: bytes, name: str, salvage: bool = False) -> None:
        if len(content) < _DESCRIPTOR_BYTES:
            raise DataError(f"the SEG-2 file is cut inside its header, at byte {len(content)}")
        if content[:2] not in _ORDERS:
            raise DataError("it does not begin with SEG-2's mark; drop format= to have it told by content")
        self._content, self._name, self._order = content, name, _ORDERS[content[:2]]
        # Some recorders leave the terminator's description zero.
        self._terminator = content[9 : 9 + content[8]] if content[8] in (1, 2) else b"\0"
        pointer_bytes, count = struct.unpack_from(self._order + "HH", content, 4)
        if not 0 < 4 * count <= pointer_bytes:
            raise DataError(f"the SEG-2 header is damaged: it lists {count} traces in {pointer_bytes} bytes")
        if len(content) < (strings := _DESCRIPTOR_BYTES + pointer_bytes):
            raise DataError(f"the SEG-2 file is cut inside its header, at byte {len(content)}")
        pointers = struct.unpack_from(f"{self._order}{count}I", content, _DESCRIPTOR_BYTES)
        self._records = self._sound_records(pointers, salvage)
        end = min(strings + _MOST_FILE_STRING_BYTES, *(record.strings - _DESCRIPTOR_BYTES for record in self._records))
        self.text: list[str] = []
        self._file_strings = self._strings(strings, end)

    def _record(self, number: int, start: int) -> _Record:
        end, size = start + _DESCRIPTOR_BYTES, len(self._content)
        if end <= size:
            mark, length, _, ns, code = struct.unpack_from(self._order + "HHIIB", self._content, start)
            known = code in _SAMPLE_TYPES or code == _FLOAT20
            if mark != _TRACE_MARK or length < _DESCRIPTOR_BYTES or not known or not ns:
                raise DataError(f"the SEG-2 descriptor of trace {number}, at byte {start}, is damaged")
            end = start + length + (10 * -(-ns // 4) if code == _FLOAT20 else ns * int(_SAMPLE_TYPES[code][1]))
        if end > size:
            raise DataError(f"the SEG-2 file is cut: trace {number} needs {end} bytes, and there are {size}")
        return _Record(number, start + _DESCRIPTOR_BYTES, start + length, end, ns, code)

    def _sound_records(self, pointers: tuple[int, ...], salvage: bool) -> list[_Record]:
        records: dict[int, _Record] = {}
        faults: dict[int, str] = {}
        for number, start in enumerate(pointers, 1):
            try:
                records[number] = self._record(number, start)
            except DataError as error:
                faults[number] = str(error)
        if salvage and faults and records:
            self._recover(records, faults)
        for record, following in itertools.pairwise(sorted(records.values(), key=lambda record: record.strings)):
            if record.end > following.strings - _DESCRIPTOR_BYTES:
                faults[record.number] = f"the SEG-2 file is damaged: trace {record.number} overlaps another"
                del records[record.number]
        if faults and not (salvage and records):
            raise DataError(faults[min(faults)] + (f"; {REMEDY}" if records else ""))
        if faults:
            skipped = f"skipped trace {listed(sorted(faults))} of {len(pointers)} ({faults[min(faults)]})"
            warn(f"{self._name}: {skipped}; the end of the trace before may be damaged too")
        return sorted(records.values())

    def _recover(self, records: dict[int, _Record], faults: dict[int, str]) -> None:
        """Bytes lost or gained move later traces from where the file points: find them by their likeness to others."""
        starts = {record.strings - _DESCRIPTOR_BYTES for record in records.values()}
        model = self._content[min(starts) : min(starts) + _DESCRIPTOR_BYTES]
        pattern = re.escape(model[:2]) + b".." + re.escape(model[4:13])  # all but the length of the strings
        found = (match.start() for match in re.finditer(pattern, self._content, re.DOTALL))
        moved = list(itertools.islice((start for start in found if start not in starts), len(faults)))
        for number, start in zip(sorted(faults, reverse=True), reversed(moved), strict=False):
            with contextlib.suppress(DataError):
                records[number] = self._record(number, start)
                del faults[number]
        in_place = [record for record in records.values() if moved and record.strings <= moved[0]]
        if in_place and abs(moved[0] - (before := max(in_place, key=lambda record: record.end)).end) >= _ALIGNMENT:
            faults[before.number] = f"trace {before.number} has lost or gained bytes"
            del records[before.number]

    def _strings(self, at: int, end: int) -> dict[str, str]:
        """Keywords in capitals, with their values. One with no value is as good as absent."""
        strings = {}
        while at + 2 < end and (length := struct.unpack_from(self._order + "H", self._content, at)[0]) >= 2:
            entry = self._content[at + 2 : min(at + length, end)].split(self._terminator)[0].decode("latin-1")
            entry = " ".join("".join(letter if letter.isprintable() else " " for letter in entry).split())
            if match := re.fullmatch(r"(\w+)\b ?[=:]? ?(.*)", entry):
                self.text.append(entry)
                strings[match[1].upper()] = match[2]
            at += length
        return {key: value for key, value in strings.items() if value}

    def _samples(self, record: _Record) -> Array:
        raw = self._content[record.samples : record.end]
        if record.code != _FLOAT20:
            return np.frombuffer(raw, self._order + _SAMPLE_TYPES[record.code])
        # Five words hold four samples: a word of four exponents, then four mantissas in one's complement.
        groups = np.frombuffer(raw, self._order + "i2").reshape(-1, 5).astype(np.int32)
        mantissas, exponents = groups[:, 1:], (groups[:, :1] >> np.array([0, 4, 8, 12])) & 0xF
        return np.asarray((mantissas + (mantissas < 0)) << exponents).ravel()[: record.ns]

    def blocks(self, dt: float | None = None, delay: float | None = None) -> Iterator[Traces]:
        count = 0
        for ns, group in itertools.groupby(self._records, key=lambda record: record.ns):
            run, all_strings = list(group), []
            for record in run:
                self.text.append("")
                all_strings.append(self._file_strings | self._strings(record.strings, record.samples))
            with np.errstate(over="ignore", invalid="ignore"):
                samples = np.array([self._samples(record) for record in run], np.float32)
            block, numbers = Traces(np.zeros(len(run), HEADER), samples, count), [record.number for record in run]
            block.set(tracl=numbers, tracr=numbers, fldr=1, ns=min(ns, MAX_SAMPLES))
            set_headers(block, all_strings, self._name, dt, delay)
            count += len(run)
            yield block
