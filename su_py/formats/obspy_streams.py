"""Traces to and from an ObsPy Stream.

The date words hold a time to the second, and `delrt` (with `f1`) the first sample's time after it. Where a shot falls
between whole seconds of UTC, `laga` holds its milliseconds, and `delrt` counts from the shot.
"""

import datetime
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats import feet, marks
from su_py.formats.places import set_places
from su_py.formats.seg2 import words as seg2
from su_py.traces import timeaxis
from su_py.traces.block import Traces, require_length
from su_py.traces.header import HEADER, KEYS, byte_offset

_EPOCH = datetime.datetime(1970, 1, 1)
_UTC = 4
_FARTHEST_NANOSECOND = 5e19  # some 1,500 years from the epoch
_LONGEST_DELAY = 32.0
_SAC_FROM_BEGIN = 9


def header_date(header: Any) -> datetime.datetime | None:
    """The time in one header's date words, or None if they are empty or nonsense."""
    year, day, hour, minute, sec = (int(header[key]) for key in ("year", "day", "hour", "minute", "sec"))
    year += 0 if year > 99 or year <= 0 else 2000 if year < 70 else 1900
    if not (1900 <= year <= 2500 and 1 <= day <= 366 and 0 <= hour < 24 and 0 <= minute < 60 and 0 <= sec <= 60):
        return None
    lag = int(header["laga"]) if header["timbas"] == _UTC and 0 < header["laga"] < 1000 else 0
    return datetime.datetime(year, 1, 1) + datetime.timedelta(day - 1, 3600 * hour + 60 * minute + sec, 1000 * lag)


def set_clock_time(trace: Traces, date: datetime.datetime, seconds: float, dt: float) -> None:
    """Start one trace `seconds` after a date, moving whole seconds into the date words."""
    whole, fraction = divmod(round(seconds + date.microsecond / 1e6, 9), 1)
    date = date.replace(microsecond=0) + datetime.timedelta(seconds=whole)
    trace.set(year=date.year, day=date.timetuple().tm_yday, hour=date.hour, minute=date.minute, sec=date.second)
    trace.set(laga=0)
    timeaxis.set_time_axis(trace.headers, dt, fraction)


def _known_words(stats: Any) -> dict[str, Any]:
    """Header words that the trace brings along, from us or from ObsPy's own SEG-Y and SU readers."""
    if "su_py" in stats:
        return dict(stats.su_py)
    found = (stats.get("segy") or stats.get("su") or {}).get("trace_header")
    if found is None:
        return {}
    from obspy.io.segy.header import TRACE_HEADER_FORMAT

    names = {start: name for _, name, _, start in TRACE_HEADER_FORMAT}
    return {key: getattr(found, names[byte_offset(key)], 0) for key in KEYS[: KEYS.index("d1")]}


def _set_headers(trace: Traces, stats: Any, name: str, codes: set[str]) -> None:
    dt, begins = _interval(stats), _EPOCH
    if abs(stats.starttime.ns) < _FARTHEST_NANOSECOND:
        begins = stats.starttime.datetime
    else:
        warn(f"{name}: the date of trace {trace.first + 1} makes no sense, and is taken as 1970")
    if words := _known_words(stats):
        for key, value in words.items():
            trace.headers[key] = value
        ours = (begins - (header_date(trace.headers[0]) or _EPOCH)).total_seconds()
        stored = float(trace.start_times[0])
        # ObsPy's clock has microseconds, so the stored time is the finer one unless the trace has been moved.
        timeaxis.set_time_axis(trace.headers, dt, ours if "su_py" in stats and abs(ours - stored) > 1e-6 else stored)
        return
    sac, node = stats.get("sac", {}), stats.get("rg16", {}).get("trace_headers", {})
    trace.set(timbas=_UTC, trid=marks.rg16_trid(node) if node else marks.seed_trid(stats.channel, codes))
    set_clock_time(trace, begins, 0, dt)
    if sac and (delay := _sac_delay(sac, name)) is not None:
        shot = begins + datetime.timedelta(seconds=0.0005 - delay)  # SAC's reference time has whole milliseconds
        set_clock_time(trace, shot.replace(microsecond=0), 0, dt)
        trace.set(laga=shot.microsecond // 1000)
        timeaxis.set_time_axis(trace.headers, dt, delay)
    trace.set(offset=1e3 * sac["dist"] if "dist" in sac else stats.get("distance", 0))
    places = {
        "gelev": sac.get("stel"),
        "gx": node.get("receiver_point_final_x"),
        "gy": node.get("receiver_point_final_y"),
    }
    set_places(trace, name, **{key: value for key, value in places.items() if value})


def _as_written(value: float) -> float:
    """The shortest decimal that a 32-bit float stands for."""
    return float(str(np.float32(value)))


def _sac_delay(sac: Any, name: str) -> float | None:
    """SAC's begin time, unless its reference is merely the clock at the first sample, or lies too far from that."""
    begin, origin = _as_written(sac.get("b", 0)), _as_written(sac.get("o", 0))
    if origin and abs(begin - origin) < _LONGEST_DELAY:
        warn(f"{name}: SAC's origin time o={origin:g} is not applied; delay={begin - origin:g} counts times from it")
    marks_a_shot = "o" in sac or "dist" in sac or sac.get("iztype", _SAC_FROM_BEGIN) != _SAC_FROM_BEGIN
    is_clock = 0 <= begin < 0.001 and sac.get("nzmsec") and not marks_a_shot
    return begin if abs(begin) < _LONGEST_DELAY and not is_clock else None


def _interval(stats: Any) -> float:
    """ObsPy rounds SAC's interval to microseconds, which is right only where that is within a float's last digit."""
    stated = float(stats.get("sac", {}).get("delta", 0))
    rounded = round(stated, 6)
    if not stated or not any(math.isclose(stats.delta, each, rel_tol=1e-6) for each in (stated, rounded)):
        return float(stats.delta)  # no SAC, or resampled since
    return rounded if math.isclose(stated, rounded, rel_tol=3e-7) else _as_written(stated)


def is_waveform(trace: Any) -> bool:
    return trace.data.dtype.kind in "iuf" and bool(0 < trace.stats.delta < np.inf)


def stream_blocks(stream: Any, name: str = "the stream") -> Iterator[Traces]:
    """The stream in order, as blocks of one length each. `tracf` numbers its distinct channels."""
    channels: dict[str, int] = {}
    count, codes = 0, {trace.stats.channel for trace in stream}
    pieces = [piece for trace in stream for piece in (trace.split() if np.ma.is_masked(trace.data) else [trace])]
    for _, group in itertools.groupby((piece for piece in pieces if len(piece)), key=len):
        run = list(group)
        if not all(map(is_waveform, run)):
            raise DataError(f"trace {count + 1} is no waveform: it holds text, or has no sample interval")
        block = Traces(np.zeros(len(run), HEADER), np.array([trace.data for trace in run], np.float32), count)
        number = count + 1 + np.arange(len(run))
        tracf = [
            channels.setdefault(trace.id if trace.id != "..." else str(at), len(channels) + 1)
            for at, trace in zip(number, run, strict=True)
        ]
        block.set(tracl=number, tracr=number, fldr=1, tracf=tracf, trid=1)
        timeaxis.set_interval(block.headers, [trace.stats.delta for trace in run])
        if all("seg2" in trace.stats for trace in run):
            seg2.set_headers(block, [trace.stats.seg2 for trace in run], name, timeaxis.intervals(block.headers))
        else:
            for row, trace in enumerate(run):
                _set_headers(block[row], trace.stats, name, codes)
        block.headers["ns"] = min(block.ns, 0xFFFF)
        count += len(run)
        yield block


def from_obspy(stream: Any) -> Traces:
    """Traces from ObsPy.

    Parameters
    ----------
    stream : obspy.Stream
        Traces of one length. SEG-2 samples are multiplied by their descaling factor.

    Returns
    -------
    Traces
        With geometry and times in their header words. A stream from `to_obspy` gets all its words back.

    Examples
    --------
    >>> from_obspy(to_obspy(read_su("line.su"))).dt
    0.002
    """
    blocks = list(stream_blocks(stream))
    if len(blocks) != 1:
        lengths = ", ".join(str(ns) for ns in dict.fromkeys(block.ns for block in blocks))
        raise DataError(
            f"the traces must have one length, not {lengths}; trim them" if blocks else "the stream is empty"
        )
    require_length(blocks[0].ns)
    return blocks[0]


def to_obspy(traces: Traces, *, dt: float | None = None) -> Any:
    """Traces for ObsPy.

    Parameters
    ----------
    dt : float, optional
        Sample interval (s), in place of the headers'.

    Returns
    -------
    obspy.Stream
        `stats.su_py` keeps every header word, `stats.distance` the offset and `stats.station` tracf.

    Examples
    --------
    >>> to_obspy(read_su("line.su"))[0].stats.sampling_rate
    500.0
    """
    from obspy import Stream, Trace, UTCDateTime

    intervals: Array = timeaxis.intervals(traces.headers) if dt is None else np.full(len(traces), dt)
    if not intervals.all():
        raise DataError("the traces have no sample interval; give dt=")
    stream = Stream()
    is_numbered, units = traces.headers["tracf"].any(), np.where(feet.in_feet(traces.headers), feet.FOOT, 1)
    for row, (header, start) in enumerate(zip(traces.headers, traces.start_times.tolist(), strict=True)):
        stats = {
            "delta": float(intervals[row]),
            "starttime": UTCDateTime(header_date(header) or _EPOCH) + start,
            "station": str(header["tracf"] if is_numbered else traces.first + row + 1),
            "distance": float(header["offset"] * units[row]),
            "su_py": {key: header[key].tolist() for key in (*KEYS, "unass")},
        }
        stream.append(Trace(traces.samples[row].copy(), stats))
    return stream
