"""What a channel records, as SEG-Y's trace identification code, from the marks that other formats have for it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from su_py.traces.header import DEAD_TRID
from su_py.traces.kinds import (
    CROSSLINE,
    DUMMY,
    INLINE,
    OTHER_AUXILIARY,
    PRESSURE,
    RADIAL,
    ROTATED_VERTICAL,
    SEISMIC,
    SWEEP,
    TIME_BREAK,
    TIMING,
    TRANSVERSE,
    UPHOLE,
    VERTICAL,
    WATER_BREAK,
)

# The standard has DEAD, UPHOLE and TEST_DATA; recorders add the rest. The first that matches counts.
_SEG2_TYPES = (
    ("DEAD|KILL", DEAD_TRID), ("DUMMY|UNUSED", DUMMY), ("WATERBREAK", WATER_BREAK),
    ("TIMEBREAK|SHOTBREAK|TRIGGER|^C?TB$", TIME_BREAK), ("UPHOLE", UPHOLE), ("SWEEP|PILOT", SWEEP),
    ("TIMING|CLOCK", TIMING), ("AUX|TEST|REFERENCE|SIGNATURE|GROUNDFORCE|NONSEIS", OTHER_AUXILIARY),
    ("SEIS|RADAR|^DATA$|^LIVE$|^NORMAL$|^$", SEISMIC),
)  # fmt: skip
_SEG2_RECEIVERS = (
    ("HYDROPHONE|PRESSURE", PRESSURE), ("VERTICAL|^Z$", VERTICAL), ("CROSSLINE|^SH|^[YE]$|^EAST", CROSSLINE),
    ("INLINE|^SV|^[XN]$|^NORTH", INLINE), ("TRANSVERS", TRANSVERSE), ("RADIAL", RADIAL),
)  # fmt: skip
_SEED_ORIENTATIONS = {"Z": VERTICAL, "N": INLINE, "E": CROSSLINE, "R": RADIAL, "T": TRANSVERSE}
_SEED_ORIENTATIONS |= {"1": INLINE, "2": CROSSLINE, "L": ROTATED_VERTICAL, "Q": RADIAL}
# Slow channels of clock, voltage, humidity, temperature, mass position and wind, and calibration inputs.
_SEED_HOUSEKEEPING = r"[LVUR][CEIKMW].|ACE|OCF|[BEHS]C[0-9]"
_SEGD_SENSORS = {1: PRESSURE, 2: VERTICAL, 3: INLINE, 4: CROSSLINE, 6: VERTICAL, 7: INLINE, 8: CROSSLINE}
_SEGD_DEAD_EDITS = (1, 2)


def _first_match(table: tuple[tuple[str, int], ...], text: object) -> int | None:
    letters = re.sub("[^A-Z]", "", str(text).upper())
    return next((trid for pattern, trid in table if re.search(pattern, letters)), None)


def seg2_trid(strings: Mapping[str, Any]) -> int | None:
    """None for a TRACE_TYPE that is not known."""
    trid = _first_match(_SEG2_TYPES, strings.get("TRACE_TYPE", ""))
    if trid != SEISMIC:
        return trid
    components = (_first_match(_SEG2_RECEIVERS, strings.get(key, "")) for key in ("RECEIVER", "REGISTRATION_DIRECTION"))
    return next(filter(None, components), SEISMIC)


def seed_trid(channel: str, all_channels: Collection[str]) -> int:
    """From a code of band, instrument and orientation. Older formats end other names with the same letter.

    1 and 2 are horizontals, unless the file has other digits there, and so merely numbers its channels.
    """
    if channel[-1:].isdigit() and any(channel[:-1] + digit in all_channels for digit in "03456789"):
        return SEISMIC
    channel = channel.strip().upper()
    if re.fullmatch(_SEED_HOUSEKEEPING, channel):
        return OTHER_AUXILIARY
    if re.fullmatch("[A-Z]D[DFGHIO]", channel):
        return PRESSURE
    if re.fullmatch("[A-Z][GHLNPX].|[A-Z]? *[RT]|[A-Z]{0,2} *[ZNE]", channel):
        return _SEED_ORIENTATIONS.get(channel[-1], SEISMIC)
    return SEISMIC


def rg16_trid(node: Mapping[str, Any]) -> int:
    if node.get("trace_edit_code") in _SEGD_DEAD_EDITS:
        return DEAD_TRID
    if str(node.get("record_type_code")).startswith("test"):
        return OTHER_AUXILIARY
    return _SEGD_SENSORS.get(node.get("sensor_type", 0), SEISMIC)
