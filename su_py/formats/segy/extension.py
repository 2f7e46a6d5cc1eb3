"""Revision 2's first extension of the trace header, whose wide fields override the standard ones unless they are 0."""

import numpy as np

from su_py.arrays import Array
from su_py.errors import listed, warn
from su_py.formats.places import FARTHEST, WORD_MAX, set_places, stored
from su_py.traces.block import Traces
from su_py.traces.byteorder import PREFIX
from su_py.traces.geometry import SCALED_BY
from su_py.traces.header import HEADER_BYTES

_NUMBERS = {"tracl": (1, "u8"), "tracr": (9, "u8"), "fldr": (17, "i8"), "cdp": (25, "i8"), "offset": (129, "f8")}
_PLACES = {
    "gelev": 33, "selev": 49, "sdepth": 57, "gdel": 65, "sdel": 73, "swdep": 81, "gwdep": 89,
    "sx": 97, "sy": 105, "gx": 113, "gy": 121,
}  # fmt: skip
_HOMELESS = {"receiver depth": (41, "f8"), "nanoseconds": (141, "i4"), "sensor number": (153, "i4")}
# The first byte, counting from 1, and the type.
_FIELDS = {
    **_NUMBERS, **_HOMELESS, **{key: (byte, "f8") for key, byte in _PLACES.items()},
    "ns": (137, "u4"), "dt": (145, "f8"), "extra_headers": (157, "u2"), "cdpx": (161, "f8"), "cdpy": (169, "f8"),
}  # fmt: skip
# Where a trace, from its first byte, states its own size.
SIZE_BYTES = [HEADER_BYTES + byte - 1 for byte in (*range(137, 141), 157, 158)]
_NAME = slice(232, 240)
_NAMES = (b"SEG00001", "SEG00001".encode("cp037"))


def is_named(header: bytes) -> bool:
    return header[_NAME] in _NAMES


def may_be(header: bytes) -> bool:
    """The name may be left empty. Any other marks a maker's own header."""
    return is_named(header) or header[_NAME] == bytes(8)


def field(raw: Array, name: str, order: str) -> Array:
    """One field of (traces, 240) bytes."""
    byte, kind = _FIELDS[name]
    with np.errstate(invalid="ignore"):
        return raw[:, byte - 1 : byte - 1 + int(kind[1])].view(PREFIX[order] + kind)[:, 0].astype(np.float64)


def stated_size(header: bytes, order: str) -> tuple[int, int]:
    """The numbers of samples and of extra headers; 0 for one that is left to the other headers."""
    raw = np.frombuffer(header.ljust(HEADER_BYTES, b"\0"), np.uint8)[np.newaxis]
    return int(field(raw, "ns", order)[0]), int(field(raw, "extra_headers", order)[0])


def intervals(raw: Array, order: str) -> Array:
    """In seconds; 0 where there is none."""
    microseconds = field(raw, "dt", order)
    return np.where((microseconds > 1e-9) & (microseconds < 1e12), microseconds, 0) / 1e6


def carry(raw: Array, order: str, traces: Traces, name: str, cdp_is_mapped: bool) -> None:
    """Put numbers and positions into the header words, and name what has no place there."""
    headers = traces.headers
    homeless = [*_HOMELESS, *(() if cdp_is_mapped else ("cdpx", "cdpy"))]
    if lost := [key for key in homeless if field(raw, key, order).any()]:
        remedy = "; map=3d carries cdpx and cdpy" if lost[-1].startswith("cdp") else ""
        warn(f"{name}: SU has no word for the extended trace header's {listed(lost)}{remedy}")
    places = {}
    for key in (*_NUMBERS, *_PLACES):
        values = field(raw, key, order)
        fits = np.abs(values) <= (WORD_MAX if key in _NUMBERS else FARTHEST / 2)
        if not fits.all():
            warn(f"{name}: the extended trace header's {key} is too large for SU; the standard header's is kept")
        given = fits & (values != 0)
        if key in _PLACES:
            places[key] = np.where(given, values, np.nan)
        else:
            headers[key][given] = np.rint(values[given])
    for keys in SCALED_BY.values():
        rows: Array = np.asarray(~np.isnan([places[key] for key in keys]).all(axis=0))
        if rows.any():
            part = traces[rows]
            wide = {key: places[key][rows] for key in keys}
            set_places(part, name, **{k: np.where(np.isnan(v), stored(part.headers, k), v) for k, v in wide.items()})
            headers[rows] = part.headers
