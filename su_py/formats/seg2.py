"""SEG-2: ObsPy reads the samples and strings, and we check the structure and map the headers."""

import contextlib
import datetime
import io
import math
import re
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.traces import geometry, timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import DEAD_TRID

_SAMPLE_BYTES = {1: 2, 2: 4, 3: 2.5, 4: 4, 5: 8}
_TRACE_MARK = 0x4422
_DESCRIPTOR_BYTES = 32
_METRES = {"MET": 1.0, "M": 1.0, "NONE": 1.0, "CENTI": 0.01, "CM": 0.01, "INCH": 0.0254}
_METRES |= dict.fromkeys(("FEET", "FOOT", "FT"), 0.3048)
_MONTHS = {name: number for number, name in enumerate("jan feb mar apr may jun jul aug sep oct nov dec".split(), 1)}
_MONTHS |= {"mrz": 3, "mai": 5, "okt": 10, "dez": 12}
# ObsPy stops at a date that it cannot parse, so it is shown the date under another name of the same length.
_DATE, _HIDDEN_DATE = "ACQUISITION_DATE", "ACQUISITION_DAY_"


def _check_structure(data: bytearray) -> None:
    """Refuse a cut or damaged file, which ObsPy would shorten silently or fail on obscurely."""
    order = "<" if data[0] == 0x55 else ">"
    if len(data) < _DESCRIPTOR_BYTES:
        raise DataError(f"the SEG-2 file is cut inside its header, at byte {len(data)}")
    pointer_bytes, count = struct.unpack_from(order + "HH", data, 4)
    if not 0 < 4 * count <= pointer_bytes:
        raise DataError(f"the SEG-2 header is damaged: it lists {count} traces in {pointer_bytes} bytes")
    if len(data) < _DESCRIPTOR_BYTES + pointer_bytes:
        raise DataError(f"the SEG-2 file is cut inside its header, at byte {len(data)}")
    claimed = 0.0
    for number, start in enumerate(struct.unpack_from(f"{order}{count}I", data, _DESCRIPTOR_BYTES), 1):
        end: float = start + _DESCRIPTOR_BYTES
        if end <= len(data):
            mark, size, _, ns, code = struct.unpack_from(order + "HHIIB", data, start)
            if mark != _TRACE_MARK or size < _DESCRIPTOR_BYTES or code not in _SAMPLE_BYTES or not ns:
                raise DataError(f"the SEG-2 descriptor of trace {number}, at byte {start}, is damaged")
            end = start + size + ns * _SAMPLE_BYTES[code]
        if end > len(data):
            raise DataError(f"the SEG-2 file is cut: trace {number} needs {end:.0f} bytes, and there are {len(data)}")
        claimed += end - start
    if claimed > len(data):
        raise DataError("the SEG-2 file is damaged: its traces overlap")


def prepare(content: bytes) -> io.BytesIO:
    """The file, checked, and mended where ObsPy is stricter than recorders are."""
    data = bytearray(content)
    _check_structure(data)
    order = "<" if data[0] == 0x55 else ">"
    struct.pack_into(order + "H", data, 2, 1)
    if data[8] not in (1, 2):
        data[8:10] = b"\x01\x00"
    if data[11] not in (1, 2):
        data[11:13] = b"\x01\n"
    strings_end = struct.unpack_from(order + "I", data, _DESCRIPTOR_BYTES)[0]
    data[:strings_end] = data[:strings_end].replace(_DATE.encode(), _HIDDEN_DATE.encode())
    return io.BytesIO(data)


def _numbers(strings: Mapping[str, Any], key: str, trace: int) -> list[float]:
    words = str(strings.get(key, "")).split()
    try:
        numbers = [float(word.replace(",", ".")) for word in words]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise DataError(f"trace {trace}: {key} '{strings[key]}' is not a number")
    return numbers


def _count(strings: Mapping[str, Any], *keys: str, most: int = 2**31 - 1) -> int:
    """The first of these that is a whole number that fits, else 0. None of them is worth failing for."""
    found = (re.fullmatch(r"(\d+)(\.0*)?", str(strings.get(key, "")).strip()) for key in keys)
    return next((int(match[1]) for match in found if match and int(match[1]) <= most), 0)


def _date_words(strings: Mapping[str, Any]) -> dict[str, int]:
    """Whatever can be read of the date and time. The standard puts the day before the month."""
    words: dict[str, int] = {}
    parts = re.findall(r"[a-z]+|\d+", str(strings.get(_HIDDEN_DATE, strings.get(_DATE, ""))).lower())[:3]
    with contextlib.suppress(ValueError, KeyError, OverflowError):
        day, month, year = parts[::-1] if len(parts[0] if parts else "") == 4 and parts[0].isdigit() else parts
        if day.isalpha() or (month.isdigit() and int(month) > 12):
            day, month = month, day
        full_year = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900)
        date = datetime.date(full_year, int(month) if month.isdigit() else _MONTHS[month[:3]], int(day))
        words.update(year=date.year, day=date.timetuple().tm_yday)
    clock = re.match(r"\s*(\d\d?)\D(\d\d?)(?:\D(\d\d?))?", str(strings.get("ACQUISITION_TIME", "")))
    if clock:
        words.update(hour=int(clock[1]), minute=int(clock[2]), sec=int(clock[3] or 0))
    return words


def _metres_per_unit(strings: Mapping[str, Any]) -> float:
    unit = str(strings.get("UNITS", "")).strip().upper() or "NONE"
    for name, metres in _METRES.items():
        if unit == name or (len(name) > 2 and unit.startswith(name)):
            return metres
    warn(f"SEG-2 UNITS '{unit}' is unknown; the positions are taken as metres")
    return 1.0


def set_headers(traces: Traces, all_strings: list[Mapping[str, Any]], delay: float | None, name: str) -> None:
    """Fill headers, and descale samples, from each trace's strings."""
    positions = {key: np.zeros((len(traces), 3)) for key in ("SOURCE_LOCATION", "RECEIVER_LOCATION")}
    lacking = {key: np.zeros(len(traces), bool) for key in positions}
    starts = np.zeros(len(traces))
    for row, strings in enumerate(all_strings):
        number = traces.first + row + 1
        traces.samples[row] *= np.float64(next(iter(_numbers(strings, "DESCALING_FACTOR", number)), 0) or 1)
        starts[row] = next(iter(_numbers(strings, "DELAY", number)), 0) if delay is None else delay
        for key in positions:
            found = _numbers(strings, key, number)[:3]
            positions[key][row, : len(found)] = np.multiply(found, _metres_per_unit(strings))
            lacking[key][row] = not found
        traces[row].set(
            tracf=_count(strings, "CHANNEL_NUMBER") or number,
            ep=_count(strings, "SOURCE_STATION_NUMBER", "SHOT_SEQUENCE_NUMBER"),
            nvs=_count(strings, "STACK", most=32767),
            trid=DEAD_TRID if str(strings.get("TRACE_TYPE", "")).upper() == "DEAD" else 1,
            **_date_words(strings),
        )
    timeaxis.set_time_axis(traces.headers, timeaxis.intervals(traces.headers), starts)
    if delay is None and starts.max() > 0:
        warn(
            f"{name}: DELAY {starts.max():g} puts the first sample after the shot; if the recorder means a "
            f"pre-trigger, give delay={-starts.max():g}, and otherwise delay={starts.max():g}"
        )
    _set_positions(
        traces, positions["SOURCE_LOCATION"], positions["RECEIVER_LOCATION"], np.any(list(lacking.values()), axis=0)
    )
    if missing := [key for key, rows in lacking.items() if rows.any()]:
        warn(
            f"{name}: has no {' or '.join(missing)}, so those positions and the offsets are 0; set them with sugeometry"
        )


def _set_positions(traces: Traces, source: Array, receiver: Array, incomplete: Array) -> None:
    geometry.set_scaled(
        traces.headers, traces.first, sx=source[:, 0], sy=source[:, 1], selev=source[:, 2],
        gx=receiver[:, 0], gy=receiver[:, 1], gelev=receiver[:, 2],
    )  # fmt: skip
    distances = geometry.signed_distances(*(receiver - source)[:, :2].T)
    traces.set(offset=np.where(incomplete, 0, distances), counit=1)
