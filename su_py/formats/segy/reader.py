"""SEG-Y traces as SU traces, with wrong headers repaired."""

from collections.abc import Iterator, Sequence

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats.segy import samples, text
from su_py.formats.segy.layout import UNLIKE, Layout, misfit, read_layout, unlikeness
from su_py.formats.segy.mapping import Mapping, map_in
from su_py.traces import geometry, timeaxis
from su_py.traces.block import Traces
from su_py.traces.byteorder import NATIVE, PREFIX, trace_length
from su_py.traces.header import HEADER_BYTES, byte_offset, header_bytes, headers_from_bytes, set_word
from su_py.traces.source import Source
from su_py.traces.stream import block_traces

STANDARD_BYTES = byte_offset("d1")
TIME_SCALAR = slice(214, 216)
SCALED_TIMES = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "muts", "mute")
_NS = byte_offset("ns")
_FEET = 2


class SegyReader:
    """`name` is for warnings. `order`, `sample` and `dt` override what the file says."""

    def __init__(
        self,
        source: Source,
        name: str,
        order: str | None = None,
        sample: str | None = None,
        dt: float | None = None,
        mappings: Sequence[Mapping] = (),
    ) -> None:
        self._source, self._name, self._mappings = source, name, mappings
        self.layout: Layout = read_layout(source, order, sample)
        self._label_check = None if sample else samples.LabelCheck(self.layout.code, self.layout.order, name)
        first = headers_from_bytes(
            np.frombuffer(source.peek(HEADER_BYTES), np.uint8)[np.newaxis], self.layout.order != NATIVE
        )
        self._dt_is_given = dt is not None
        self._first_dt = int(first["dt"][0])
        self._warned: set[str] = set()
        self.dt = dt or self._choose_interval(int(first["ns"][0]))
        self._count = 0

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._name}: {message}")

    def _choose_interval(self, trace_ns: int) -> float:
        binary, in_trace = self.layout.binary, self._first_dt
        in_file, fine = binary["dt"], binary["fine_dt"]
        if 1e-9 < fine < 1e12 and (not in_file or abs(fine - in_file) < 1 or fine > 65535):
            return float(fine / 1e6)
        if not in_file and not in_trace:
            self._warn("dt", "neither header gives a sample interval; give dt= in seconds")
        elif in_file != in_trace:
            # Trust the header that was right about ns, and then the rounder number.
            trace_right, file_right = trace_ns == self.layout.ns, binary["ns"] == self.layout.ns
            chosen = max(
                (in_file > 0, file_right, in_file % 25 == 0, 1, in_file),
                (in_trace > 0, trace_right, in_trace % 25 == 0, 0, in_trace),
            )[-1]
            found = f"dt is {in_file} in the file header and {in_trace} in the first trace's"
            if not (trace_right and file_right) and self.layout.ns <= 0xFFFF:  # one fault, so one warning
                self._warned.add("ns")
                found = f"the headers give ns={binary['ns']} and {trace_ns}, and {self.layout.ns} fits; {found}"
            self._warn("dt", f"{found}; using {chosen} (dt= overrides)")
            return float(chosen / 1e6)
        return float(in_file / 1e6)

    def blocks(self) -> Iterator[Traces]:
        """Blocks of traces, each of one length, which may differ between blocks and exceed SU's limit."""
        layout, source = self.layout, self._source
        ns, previous, most = layout.ns, source.peek(HEADER_BYTES), 1 << 30
        while header := source.peek(HEADER_BYTES):
            if len(header) == HEADER_BYTES and header[_NS : _NS + 2] != previous[_NS : _NS + 2]:
                if text.looks_like_text(header) and layout.binary["trailer_pages"]:
                    break
                ns = self._length_at_change(header, previous, ns)
            size = layout.trace_bytes(ns)
            if (left := source.available(size)) < size:
                raise DataError(
                    f"the SEG-Y file is cut inside trace {self._count + 1}, at byte {source.position + left} "
                    f"(it starts at byte {source.position} and needs {size})"
                )
            buffer = np.empty(min(most, block_traces(size)) * size, np.uint8)
            filled = source.fill(buffer.data)
            records = buffer[: filled - filled % size].reshape(-1, size)
            changed = (records[:, _NS : _NS + 2] != records[0, _NS : _NS + 2]).any(axis=1)
            good = int(np.argmax(changed)) if changed.any() else len(records)
            source.unread(buffer[good * size : filled].data)
            previous, most = records[good - 1, :HEADER_BYTES].tobytes(), 2 * good
            yield self._convert(records[:good], ns)
        if self._label_check:
            self._label_check.finish()
        if layout.binary["ns"] != layout.ns == ns and layout.ns <= 0xFFFF and not layout.binary["long_ns"]:
            self._warn("ns", f"the file header gives ns={layout.binary['ns']}, but the data fit {ns}; using that")

    def _length_at_change(self, header: bytes, previous: bytes, ns: int) -> int:
        """A trace's ns differs from the last one's: it is of another length, or mislabelled, or no trace at all."""
        stated = trace_length(header, self.layout.order)
        lengths = [length for length in dict.fromkeys((ns, stated, self.layout.binary["ns"])) if length]
        scores = [misfit(self._source, 0, self.layout.trace_bytes(length), 1) for length in lengths]
        if text.looks_like_text(header) or (unlikeness(header, previous) > UNLIKE and min(scores) >= UNLIKE):
            raise DataError(
                f"trace {self._count + 1}, at byte {self._source.position}, does not begin with a trace header; "
                "the file is damaged, joined to another, or not in the sample format that it states (sample= overrides)"
            )
        return lengths[scores.index(min(scores))]

    def _convert(self, records: Array, ns: int) -> Traces:
        layout = self.layout
        raw, body = records[:, :HEADER_BYTES], records[:, layout.header_bytes :]
        headers = headers_from_bytes(raw, swap=layout.order != NATIVE)
        header_bytes(headers)[:, STANDARD_BYTES:] = 0
        traces = Traces(headers, samples.decode(body, layout.code, layout.order), self._count)
        if layout.code != samples.IEEE and np.isinf(traces.samples).any():
            row = int(np.argmax(np.isinf(traces.samples).any(axis=1)))
            raise DataError(
                f"trace {self._count + row + 1} has samples too large for 32-bit floats; "
                f"if they are not really {samples.NAMES[layout.code]}, give sample="
            )
        if self._label_check:
            self._label_check.add(body)
        if headers["ns"][0] != ns <= 0xFFFF:
            self._warn("ns", f"trace {self._count + 1} gives ns={headers['ns'][0]}, but the data fit {ns}; using that")
        self._set_times(headers, raw[:, TIME_SCALAR].view(PREFIX[layout.order] + "i2")[:, 0])
        map_in(self._mappings, raw, layout.order, headers, self._count)
        if layout.binary["units"] == _FEET and any(headers[key].any() for key in ("offset", *geometry.SCALAR_OF)):
            self._warn("feet", "its lengths are in feet and are kept so; give other lengths and velocities in feet too")
        self._count += len(records)
        return traces

    def _set_times(self, headers: Array, scalars: Array) -> None:
        intervals = np.full(len(headers), self.dt)
        differs = (headers["dt"] != self._first_dt) & (not self._dt_is_given)
        if differs.any():
            believed = differs & (headers["dt"] > 0) & (self.layout.binary["fixed_length"] != 1 or not self.dt)
            intervals[believed] = headers["dt"][believed] / 1e6
            row = int(np.argmax(differs))
            outcome = "keeping it" if believed[row] else f"using {self.dt * 1e6:g}"
            self._warn(
                "dt", f"trace {self._count + row + 1} gives another dt, {headers['dt'][row]}; {outcome} (dt= overrides)"
            )
        # Older files keep their vendor's numbers where the time scalar now lies.
        scalars = np.where(geometry.is_power_of_ten(scalars), scalars, 1)
        starts = geometry.apply_scalar(headers["delrt"], scalars) / 1e3
        if (np.abs(scalars) > 1).any():
            for key in SCALED_TIMES:
                milliseconds = geometry.apply_scalar(headers[key], scalars)
                set_word(headers, key, milliseconds, self._count)
                if (headers[key] != milliseconds).any():
                    self._warn("times", f"{key} has fractions of a millisecond, which SU's header cannot hold; rounded")
        timeaxis.set_time_axis(headers, intervals, starts)
