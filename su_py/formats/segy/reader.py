"""Follow a SEG-Y file from trace to trace: through changes of length, past damage on request, and to its end."""

import itertools
from collections.abc import Iterator

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.overrides import Overrides
from su_py.formats.segy import extension, samples, text
from su_py.formats.segy.layout import MOST_EXTRA_HEADERS, MOST_SAMPLES, Layout, misfit, read_layout
from su_py.formats.segy.text import PAGE_BYTES
from su_py.formats.segy.words import Converter
from su_py.traces import salvage
from su_py.traces.block import Traces
from su_py.traces.byteorder import trace_length
from su_py.traces.header import HEADER_BYTES, byte_offset
from su_py.traces.salvage import REMEDY, UNLIKE
from su_py.traces.source import Source
from su_py.traces.stream import block_traces

_NS, _DT = byte_offset("ns"), byte_offset("dt")
_MOST_TRAILER_BYTES = 1 << 26
_MOST_TRACES = 1 << 40


class SegyReader:
    """`name` is for warnings. `text` has the lines of the text headers, and gains those of a trailer."""

    def __init__(self, source: Source, name: str, overrides: Overrides) -> None:
        self._source, self._name, self._salvage = source, name, overrides.salvage
        self.layout: Layout = read_layout(source, overrides.order, overrides.sample, name, overrides.salvage)
        self.text = text.pages_as_lines(self.layout.text_pages)
        self._converter = Converter(self.layout, source.peek(2 * HEADER_BYTES), name, overrides)
        self._size_bytes = [_NS, _NS + 1, *(extension.SIZE_BYTES if self.layout.extended else ())]
        self._stated = self.layout.binary["traces"] if self.layout.binary["traces"] < _MOST_TRACES else 0
        self._count = 0

    def blocks(self) -> Iterator[Traces]:
        """Blocks of traces, each of one length, which may differ between blocks and exceed SU's limit."""
        source, shape, most = self._source, self.layout, 1 << 30
        last = source.peek(2 * HEADER_BYTES)
        previous = last[:HEADER_BYTES]
        while header := source.peek(HEADER_BYTES):
            if not self._salvage or salvage.follows(last[:HEADER_BYTES], header):  # else it may be half junk itself
                previous = last[:HEADER_BYTES]
            if self._may_differ(last):
                if self._read_ending(previous, shape):
                    break
                if (found := self._shape_at_change(previous, shape)) is None:
                    self._skip(
                        previous,
                        f"trace {self._count + 1}, at byte {source.position}, does not begin with a trace header; the "
                        "file is damaged, joined to another, or not in its stated sample format (sample= overrides)",
                    )
                    continue
                if not any(header) and any(previous):
                    warn(f"{self._name}: trace {self._count + 1} has a blank header; if the file is damaged, {REMEDY}")
                shape = found
            size = shape.trace_bytes(shape.ns)
            if (left := source.available(size)) < size:
                self._skip(
                    previous,
                    f"the SEG-Y file is cut inside trace {self._count + 1}, at byte {source.position + left} "
                    f"(it starts at byte {source.position} and needs {size})",
                )
            elif self._salvage and self._is_damaged(previous, size):
                salvage.skip_damage(source, previous, self._name, self._count)
            else:
                records = self._read_run(size, min(most, block_traces(size)))
                last, most = records[-1, : 2 * HEADER_BYTES].tobytes(), 2 * len(records) + 1
                traces = self._converter.convert(records, shape.header_bytes, self._count)
                self._count += len(traces)
                if len(traces):
                    yield traces
        self._converter.finish(shape.ns)
        self._check_count()

    def _skip(self, previous: bytes, fault: str) -> None:
        if not self._salvage:
            raise DataError(f"{fault}; {REMEDY}")
        salvage.skip_damage(self._source, previous, self._name, self._count)

    def _read_run(self, size: int, most: int) -> Array:
        """Whole records, for as long as their headers give no hint of a change."""
        buffer = np.empty(
            min(most, self._stated - self._count if self._stated > self._count else most) * size, np.uint8
        )
        filled = self._source.fill(buffer.data)
        records = buffer[: filled - filled % size].reshape(-1, size)
        sizes, blank = records[:, self._size_bytes], np.asarray(~records[:, :HEADER_BYTES].any(axis=1))
        changed = (sizes != sizes[0]).any(axis=1) | (blank != blank[0])
        good = int(np.argmax(changed)) if changed.any() else len(records)
        if self._salvage and good > 1:  # the last is sound only if a header follows it
            good -= 1
        self._source.unread(buffer[good * size : filled].data)
        return records[:good]

    def _may_differ(self, last: bytes) -> bool:
        """Whether what lies ahead may be anything but a trace of the last one's size."""
        ahead = self._source.peek(2 * HEADER_BYTES)
        if min(len(ahead), len(last)) <= self._size_bytes[-1] or 0 < self._stated == self._count:
            return True
        blank, was_blank = not any(ahead[:HEADER_BYTES]), not any(last[:HEADER_BYTES])
        return blank != was_blank or any(ahead[at] != last[at] for at in self._size_bytes)

    def _is_damaged(self, previous: bytes, size: int) -> bool:
        header, following = self._source.peek(HEADER_BYTES), self._source.peek(HEADER_BYTES, size)
        if not following or salvage.follows(header, following) or text.looks_like_text(following):
            return False
        float_order = self.layout.order if self.layout.code in (samples.IBM, samples.IEEE) else None
        is_header = salvage.follows(previous, header)
        return not is_header or salvage.shares_the_damage(self._source, previous, size, float_order)

    def _shape_at_change(self, previous: bytes, shape: Layout) -> Layout | None:
        """The trace ahead is of another size, or mislabelled, or (None) no trace at all."""
        source, order = self._source, self.layout.order
        header = source.peek(HEADER_BYTES)
        if len(header) < HEADER_BYTES:
            return shape
        lengths, sizes = [shape.ns, trace_length(header, order), shape.binary["ns"]], [shape.header_bytes]
        if shape.extended:
            ns, extra = extension.stated_size(source.peek(HEADER_BYTES, HEADER_BYTES), order)
            extra = extra or shape.binary["extra_headers_2_1"] or shape.binary["extra_headers"]
            lengths = [ns, *lengths]
            sizes = [HEADER_BYTES * (1 + extra), *sizes] if 0 < extra <= MOST_EXTRA_HEADERS else sizes
        shapes = [
            shape._replace(ns=ns, header_bytes=size)
            for ns, size in dict.fromkeys(itertools.product(lengths, sizes))
            if 0 < ns <= MOST_SAMPLES
        ]
        scores = [misfit(source, 0, each.trace_bytes(each.ns), 1) for each in shapes]
        if self._salvage:
            is_header = salvage.follows(previous, header)
        else:
            same_interval = header[_DT : _DT + 2] == previous[_DT : _DT + 2]
            is_header = salvage.unlikeness(header, previous) <= UNLIKE or (same_interval and min(scores) < UNLIKE)
        return shapes[scores.index(min(scores))] if is_header and not text.looks_like_text(header) else None

    def _read_ending(self, previous: bytes, shape: Layout) -> bool:
        """Consume padding or a trailer, if that is all there is left."""
        source, header, size = self._source, self._source.peek(HEADER_BYTES), shape.trace_bytes(shape.ns)
        if left := salvage.padding(source, previous):
            if left % size == 0 or left > max(size, salvage.LARGEST_PADDING):
                warn(f"{self._name}: the {left} bytes after trace {self._count} are blank, and are taken as padding")
            return bool(source.read(left))
        declared = self.layout.binary["trailer_pages"]
        if salvage.follows(previous, header) or not (declared or text.looks_like_text(header)):
            return False
        if (left := source.available(_MOST_TRAILER_BYTES)) == _MOST_TRAILER_BYTES:
            return False
        pages, rest = [], left
        while rest and text.looks_like_text(page := source.peek(PAGE_BYTES, left - rest)):
            pages.append(page)
            rest -= len(page)
        if rest and rest != salvage.padding(source, previous, left - rest):
            if left != declared * PAGE_BYTES and not (declared and self._stated == self._count):
                return False
            warn(f"{self._name}: {rest} bytes of its trailer are not text, and are left out")
        elif not declared:
            warn(f"{self._name}: {left} bytes of text follow the last trace; textout= keeps them")
        self.text += text.pages_as_lines(pages)
        return bool(source.read(left))

    def _check_count(self) -> None:
        stated = self.layout.binary["traces"]
        if self._count < self._stated and not self._salvage:
            raise DataError(
                f"the SEG-Y file is cut: it states {stated} traces, and has {self._count}; "
                "suimport salvage=1 takes those as all"
            )
        if stated and stated != self._count:
            warn(f"{self._name}: the file header states {stated} traces, but {self._count} were read")
