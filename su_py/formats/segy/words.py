"""SEG-Y's trace records as SU traces: their samples, times and units, with wrong headers repaired."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats import feet
from su_py.formats.overrides import Overrides
from su_py.formats.segy import extension, samples
from su_py.formats.segy.layout import Layout
from su_py.formats.segy.mapping import map_in
from su_py.traces import geometry, timeaxis
from su_py.traces.block import Traces
from su_py.traces.byteorder import NATIVE, PREFIX
from su_py.traces.header import HEADER_BYTES, MAX_SAMPLES, byte_offset, header_bytes, headers_from_bytes, set_word
from su_py.traces.salvage import REMEDY

STANDARD_BYTES = byte_offset("d1")
TIME_SCALAR = slice(214, 216)
SCALED_TIMES = ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "muts", "mute")
CDP_AT = {180: "cdpx", 184: "cdpy"}
_FEET = 2
_TIME_BASES = range(1, 6)
_MOST_WEIGHT = 64


class Converter:
    """`first` is the first trace's headers, and `name` is for warnings."""

    def __init__(self, layout: Layout, first: bytes, name: str, overrides: Overrides) -> None:
        self._layout, self._name, self._overrides = layout, name, overrides
        self._warned: set[str] = set()
        self._label_check = None if overrides.sample else samples.LabelCheck(layout.code, layout.order, name)
        record = np.frombuffer(first.ljust(2 * HEADER_BYTES, b"\0"), np.uint8)[np.newaxis]
        header = headers_from_bytes(record[:, :HEADER_BYTES], layout.order != NATIVE)[0]
        self._first_dt = int(header["dt"])
        self._dt = overrides.dt or float(self._own_intervals(record)[0]) or self._choose_interval(int(header["ns"]))
        # Revision 0 leaves the time scalar's bytes to the vendor, whose numbers are seldom negative powers of ten.
        scalar = self._time_scalars(record)
        is_divisor = bool(geometry.is_power_of_ten(scalar)[0] and scalar[0] < -1)
        self._scales_times = layout.binary["revision"] > 0 or is_divisor

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._name}: {message}")

    def _time_scalars(self, records: Array) -> Array:
        return records[:, TIME_SCALAR].view(PREFIX[self._layout.order] + "i2")[:, 0].astype(np.int64)

    def _own_intervals(self, records: Array) -> Array:
        if not self._layout.extended or self._overrides.dt:
            return np.zeros(len(records))
        return extension.intervals(records[:, HEADER_BYTES:], self._layout.order)

    def _choose_interval(self, trace_ns: int) -> float:
        binary, ns, in_trace = self._layout.binary, self._layout.ns, self._first_dt
        in_file, fine = binary["dt"], binary["fine_dt"]
        if 1e-9 < fine < 1e12 and (not in_file or abs(fine - in_file) < 1 or fine > 65535):
            return float(fine / 1e6)
        if not in_file and not in_trace:
            self._warn("dt", "neither header gives a sample interval; give dt= in seconds")
        elif in_file != in_trace:
            # Trust the header that was right about ns, and then the rounder number.
            trace_right, file_right = trace_ns == ns, binary["ns"] == ns
            chosen = max(
                (in_file > 0, file_right, in_file % 25 == 0, 1, in_file),
                (in_trace > 0, trace_right, in_trace % 25 == 0, 0, in_trace),
            )[-1]
            found = f"dt is {in_file} in the file header and {in_trace} in the first trace's"
            if not (trace_right and file_right) and ns <= MAX_SAMPLES:  # one fault, so one warning
                self._warned.add("ns")
                found = f"the headers give ns={binary['ns']} and {trace_ns}, and {ns} fits; {found}"
            self._warn("dt", f"{found}; using {chosen} (dt= overrides)")
            return float(chosen / 1e6)
        return float(in_file / 1e6)

    def convert(self, records: Array, samples_at: int, first: int) -> Traces:
        """(traces, bytes) records of one size. `first` traces came before them."""
        layout = self._layout
        values = samples.decode(records[:, samples_at:], layout.code, layout.order)
        if layout.code != samples.IEEE and (overflown := np.isinf(values).any(axis=1)).any():
            fault = f"trace {first + int(np.argmax(overflown)) + 1} has samples too large for 32-bit floats"
            if not self._overrides.salvage:
                kind = samples.NAMES[layout.code]
                raise DataError(f"{fault}; if they are not really {kind}, give sample=, and otherwise {REMEDY}")
            warn(f"{self._name}: {fault}; skipped {np.count_nonzero(overflown)} such")
            records, values = records[~overflown], values[~overflown]
        headers = headers_from_bytes(records[:, :HEADER_BYTES], swap=layout.order != NATIVE)
        header_bytes(headers)[:, STANDARD_BYTES:] = 0
        traces = Traces(headers, values, first)
        if not len(traces):
            return traces
        if self._label_check:
            self._label_check.add(records[:, samples_at:])
        stated_wide = layout.extended and extension.field(records[:1, HEADER_BYTES:], "ns", layout.order) == traces.ns
        if headers["ns"][0] != traces.ns <= MAX_SAMPLES and not stated_wide:
            self._warn("ns", f"trace {first + 1} gives ns={headers['ns'][0]}, but the data fit {traces.ns}; using that")
        if samples_at > HEADER_BYTES * (1 + layout.extended):
            self._warn("extra", "its traces have extra headers of their maker's own, which SU has no place for")
        self._weigh(traces)
        self._set_times(traces, records)
        if self._overrides.as_stored:
            self._keep_the_rest(traces, records)
        else:
            self._set_places(traces, records)
        return traces

    def finish(self, ns: int) -> None:
        """`ns` is the last trace's."""
        layout, binary = self._layout, self._layout.binary
        if self._label_check:
            self._label_check.finish()
        if binary["ns"] != layout.ns == ns and ns <= MAX_SAMPLES and not binary["long_ns"] and not layout.extended:
            self._warn("ns", f"the file header gives ns={binary['ns']}, but the data fit {ns}; using that")

    def _weigh(self, traces: Traces) -> None:
        """A count is worth 2^-trwf. Floats hold their own scale, so keep the word unapplied, as in segyread."""
        weights, wanted = traces.headers["trwf"], self._overrides.weights
        if not weights.any() or not ("int" in samples.NAMES[self._layout.code] if wanted is None else wanted):
            return
        powers = weights.astype(np.int32)
        sane = np.abs(powers) < _MOST_WEIGHT
        if not sane.all():
            self._warn("trwf", f"a weighting factor of 2^{-powers[~sane][0]} makes no sense, and is not applied")
        with np.errstate(over="ignore", invalid="ignore"):
            np.ldexp(traces.samples, -(powers * sane)[:, np.newaxis], out=traces.samples)
        weights[sane] *= self._overrides.as_stored

    def _set_times(self, traces: Traces, records: Array) -> None:
        headers, binary, own = traces.headers, self._layout.binary, self._own_intervals(records)
        intervals = np.where(own > 0, own, self._dt)
        differs = (headers["dt"] != self._first_dt) & (own == 0) & (not self._overrides.dt)
        if differs.any():
            believed = differs & (headers["dt"] > 0) & (binary["fixed_length"] != 1 or not self._dt)
            intervals[believed] = headers["dt"][believed] / 1e6
            row = int(np.argmax(differs))
            outcome = "keeping it" if believed[row] else f"using {self._dt * 1e6:g}"
            found = f"trace {traces.first + row + 1} gives another dt, {headers['dt'][row]}"
            self._warn("dt", f"{found}; {outcome} (dt= overrides)")
        scalars = self._believed_scalars(headers, self._time_scalars(records))
        starts = geometry.apply_scalar(headers["delrt"], scalars) / 1e3
        if (np.abs(scalars) > 1).any():
            for key in SCALED_TIMES:
                milliseconds = geometry.apply_scalar(headers[key], scalars)
                set_word(headers, key, milliseconds, traces.first)
                if (headers[key] != milliseconds).any():
                    self._warn("times", f"{key} has fractions of a millisecond, which SU's header cannot hold; rounded")
        timeaxis.set_time_axis(headers, intervals, starts)
        if binary["time_basis"] in _TIME_BASES:
            headers["timbas"][headers["timbas"] == 0] = binary["time_basis"]

    def _believed_scalars(self, headers: Array, scalars: Array) -> Array:
        if not (stated := np.abs(scalars) > 1).any():
            return scalars
        stated &= np.any([headers[key] != 0 for key in ("delrt", *SCALED_TIMES)], axis=0)
        legal = geometry.is_power_of_ten(scalars)
        if self._layout.binary["revision"] == 0 and (stated & legal).any():
            outcome = "taken as" if self._scales_times else "not taken as"
            self._warn(
                "scalar",
                f"bytes 215-216 hold {scalars[stated & legal][0]}, but are unassigned in revision 0; that is {outcome} "
                "a scalar of its times (delay= sets the start)",
            )
        elif self._layout.binary["revision"] and (stated & ~legal).any():
            self._warn("scalar", f"the time scalar {scalars[stated & ~legal][0]} is no power of ten; not applied")
        return np.where(legal & self._scales_times, scalars, 1)

    def _keep_the_rest(self, traces: Traces, records: Array) -> None:
        headers = traces.headers
        exact = {key: headers[key].copy() for key in ("d1", "f1")}
        header_bytes(headers)[:, STANDARD_BYTES:] = records[:, STANDARD_BYTES:HEADER_BYTES]
        for key, values in exact.items():
            headers[key][values != 0] = values[values != 0]
        map_in(self._overrides.mappings, records[:, :HEADER_BYTES], self._layout.order, headers, traces.first)

    def _set_places(self, traces: Traces, records: Array) -> None:
        layout, overrides, headers = self._layout, self._overrides, traces.headers
        raw, more, scalco = records[:, :HEADER_BYTES], records[:, HEADER_BYTES:], headers["scalco"].copy()
        cdps = [mapping for mapping in overrides.mappings if mapping.start in CDP_AT and mapping.kind == "i4"]
        if layout.extended:
            extension.carry(more, layout.order, traces, self._name, cdp_is_mapped=bool(cdps))
        map_in(overrides.mappings, raw, layout.order, headers, traces.first)
        unit: Array = np.ones(len(headers))
        if layout.binary["units"] == _FEET:
            headers["shortpad"] = feet.FEET_MARK
            if overrides.metres:
                feet.to_metres(traces, self._name)
                unit[~geometry.in_angles(headers)] = feet.FOOT
            elif feet.has_lengths(headers):
                self._warn(
                    "feet",
                    "its lengths are in feet and are kept so; convert them with metres=1, "
                    "or give other lengths and velocities in feet too",
                )
        if cdps and (layout.extended or (unit != 1).any()):  # the midpoints share scalco, which may have changed
            raw = raw.copy()
            for mapping in cdps:
                field = mapping.field(raw, layout.order)
                wide = extension.field(more, CDP_AT[mapping.start], layout.order) if layout.extended else 0 * unit
                place = np.where(wide != 0, wide, geometry.apply_scalar(field.astype(np.float64), scalco)) * unit
                whole = np.zeros(len(headers), headers.dtype)
                set_word(whole, "gx", geometry.apply_scalar(place, -headers["scalco"].astype(np.int64)), traces.first)
                field[:] = whole["gx"]
            map_in(cdps, raw, layout.order, headers, traces.first)
