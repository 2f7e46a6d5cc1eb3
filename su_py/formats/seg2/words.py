"""SEG-2's strings as header words."""

import contextlib
from collections.abc import Sequence

import numpy as np

from su_py.arrays import Array, ArrayLike
from su_py.errors import DataError, listed, warn
from su_py.formats import marks
from su_py.formats.places import FARTHEST, set_places
from su_py.formats.seg2 import values
from su_py.formats.seg2.values import Strings
from su_py.traces import geometry, kinds, timeaxis
from su_py.traces.block import Traces

_LOCATIONS = ("SOURCE_LOCATION", "RECEIVER_LOCATION")
_STATICS = ("sstat", "gstat", "tstat")
_LONGEST_TIME = 1e6


def set_headers(
    traces: Traces, all_strings: Sequence[Strings], name: str, dt: ArrayLike | None = None, delay: float | None = None
) -> None:
    """Fill headers, and descale samples, from each trace's strings. `dt` and `delay` override them."""
    numbers = traces.headers["tracr"].tolist()
    for row, (strings, number) in enumerate(zip(all_strings, numbers, strict=True)):
        _descale(traces.samples[row], strings, number)
        if (trid := marks.seg2_trid(strings)) is None:
            kind = values.text_of(strings, "TRACE_TYPE")[:40]
            warn(f"{name}: TRACE_TYPE '{kind}' is unknown, and taken for a geophone; if it is none, set trid to 9")
        traces[row].set(
            tracf=values.count(strings, "CHANNEL_NUMBER", otherwise=number),
            ep=values.count(strings, "SOURCE_STATION_NUMBER", "SHOT_SEQUENCE_NUMBER"),
            cdp=values.count(strings, "CDP_NUMBER"),
            cdpt=values.count(strings, "CDP_TRACE"),
            nvs=values.count(strings, "STACK", most=32767),
            trid=trid or kinds.SEISMIC,
            **values.date_words(strings),
        )
        with contextlib.suppress(DataError):  # not worth failing for
            statics = values.seconds(strings, "STATIC_CORRECTIONS", number)
            traces[row].set(**{key: 1e3 * static for key, static in zip(_STATICS, statics, strict=False)})
    numbered = list(zip(numbers, all_strings, strict=True))
    _set_times(traces, numbered, name, dt, delay)
    _set_positions(traces, numbered, name)
    if reversed_ := [number for number, strings in numbered if values.text_of(strings, "POLARITY").startswith("-1")]:
        warn(f"{name}: POLARITY is -1 on trace {listed(reversed_)}; the samples keep their recorded sign")


def _descale(samples: Array, strings: Strings, number: int) -> None:
    factor = next(iter(values.numbers(strings, "DESCALING_FACTOR", number)), 0) or 1
    try:
        with np.errstate(over="raise", invalid="ignore"):
            samples *= np.float64(factor)
    except FloatingPointError:
        raise DataError(f"trace {number}: DESCALING_FACTOR {factor:g} takes its samples past 32-bit floats") from None


def _times(numbered: list[tuple[int, Strings]], key: str, remedy: str) -> Array:
    try:
        times = np.array([next(iter(values.seconds(strings, key, number)), 0.0) for number, strings in numbered])
    except DataError as error:
        raise DataError(f"{error}; give {remedy} in seconds") from None
    if (absurd := np.abs(times) > _LONGEST_TIME).any():
        raise DataError(f"{key} {times[absurd][0]:g} is out of all range; give {remedy} in seconds")
    return times


def _set_times(
    traces: Traces, numbered: list[tuple[int, Strings]], name: str, dt: ArrayLike | None, delay: float | None
) -> None:
    intervals = _times(numbered, "SAMPLE_INTERVAL", "dt=") if dt is None else np.full(len(traces), dt)
    if (intervals <= 0).any():
        raise DataError(f"trace {numbered[int(np.argmin(intervals))][0]} has no SAMPLE_INTERVAL; give dt= in seconds")
    starts = _times(numbered, "DELAY", "delay=") if delay is None else np.full(len(traces), delay)
    timeaxis.set_time_axis(traces.headers, intervals, starts)
    if delay is None and starts.max() > 0:
        warn(
            f"{name}: DELAY {starts.max():g} puts the first sample after the shot; if the recorder means a "
            f"pre-trigger, give delay={-starts.max():g}, and otherwise delay={starts.max():g}"
        )
    # Geometrics' recorders all write a skew of about half a sample.
    with contextlib.suppress(DataError):
        skews = _times(numbered, "SKEW", "delay=")
        if delay is None and (large := np.abs(skews) > intervals).any():
            warn(f"{name}: SKEW {skews[large][0]:g} is over a sample, and is not applied; delay= sets the start")


def _set_positions(traces: Traces, numbered: list[tuple[int, Strings]], name: str) -> None:
    places = np.zeros((len(_LOCATIONS), len(traces), 3))
    lacking = np.zeros(places.shape[:2], bool)
    datums = np.zeros(len(traces))
    for row, (number, strings) in enumerate(numbered):
        for end, key in enumerate(_LOCATIONS):
            found = values.location(strings, key, number)
            places[end, row, : len(found)], lacking[end, row] = found, not found
        with contextlib.suppress(DataError):
            datums[row] = next((z for z in values.location(strings, "DATUM", number) if abs(z) < FARTHEST), 0)
    source, receiver = places
    set_places(
        traces, name, sx=source[:, 0], sy=source[:, 1], selev=source[:, 2], sdel=datums,
        gx=receiver[:, 0], gy=receiver[:, 1], gelev=receiver[:, 2], gdel=datums,
    )  # fmt: skip
    distances = geometry.signed_distances(*(receiver - source)[:, :2].T)
    traces.set(offset=np.where(lacking.any(axis=0), 0, distances), counit=1)
    lacking &= ~kinds.is_auxiliary(traces.headers["trid"])
    if missing := [key for key, rows in zip(_LOCATIONS, lacking, strict=True) if rows.any()]:
        warn(
            f"{name}: has no {' or '.join(missing)}, so those positions and the offsets are 0; set them with sugeometry"
        )
