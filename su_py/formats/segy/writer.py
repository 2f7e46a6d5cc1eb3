"""SU traces as big-endian SEG-Y."""

import struct
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from su_py import __version__
from su_py.arrays import Array
from su_py.errors import DataError, warn
from su_py.formats import feet
from su_py.formats.segy import samples, text
from su_py.formats.segy.layout import BINARY, FILE_HEADER_BYTES, ORDER_MARK
from su_py.formats.segy.mapping import Mapping, map_out
from su_py.formats.segy.words import CDP_AT, SCALED_TIMES, STANDARD_BYTES, TIME_SCALAR
from su_py.traces import geometry, timeaxis
from su_py.traces.block import Traces
from su_py.traces.header import HEADER, set_word
from su_py.traces.stream import encode, write_all

_INT16_MAX = 32767
_TIME_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)


def _whole_microseconds(dt: float) -> tuple[int, bool]:
    """The interval as a header holds it, and whether that is exact."""
    header = np.zeros(1, HEADER)
    timeaxis.set_interval(header, dt)
    return int(header["dt"][0]), not header["d1"][0]


def _own_text(ns: int, dt: float, sample: str, mappings: Sequence[Mapping], revision: int) -> list[str]:
    lines = [
        f"Written by su_py {__version__}",
        f"{ns} samples a trace at {dt * 1e6:.9g} microseconds, as 4-byte {sample.upper()} floats",
        "Trace header bytes 1-180 are standard; 215-216 hold the time scalar",
        *(f"Byte {each.start + 1} ({each.kind}) holds the SU word {each.word}" for each in mappings[:30]),
    ]
    lines += [""] * (38 - len(lines)) + ["SEG-Y_REV2.0" if revision == 2 else "SEG Y REV1", "END TEXTUAL HEADER"]
    return [f"C{number:2} {line}" for number, line in enumerate(lines, 1)]


def _file_header(
    ns: int, dt: float, sample: str, lines: list[str] | None, mappings: Sequence[Mapping], is_feet: bool
) -> bytes:
    """Revision 1, or 2 where the length or the interval needs its wider fields."""
    microseconds, exact = _whole_microseconds(dt)
    revision = 1 if exact and max(ns, microseconds) <= _INT16_MAX else 2
    first_page, *more_pages = text.text_as_pages(lines or _own_text(ns, dt, sample, mappings, revision))
    fields: dict[str, float] = {
        "dt": microseconds, "ns": ns, "format": samples.CODES[sample], "units": 2 if is_feet else 1,
        "revision": revision, "fixed_length": 1, "text_pages": len(more_pages),
    }  # fmt: skip
    if revision == 2:
        fields.update(long_ns=ns, fine_dt=microseconds if exact else dt * 1e6, order_mark=ORDER_MARK)
    header = bytearray(first_page.ljust(FILE_HEADER_BYTES, b"\x00"))
    for name, value in fields.items():
        struct.pack_into(">" + BINARY[name][1], header, BINARY[name][0] - 1, value)
    return bytes(header) + b"".join(more_pages)


def _scale_times(headers: Array, first: int) -> Array:
    """Put the true start times into delrt, in place, and return the time scalars that this takes."""
    starts = timeaxis.start_times(headers) * 1e3
    scalars = np.ones(len(headers), np.int16)
    if np.allclose(starts, headers["delrt"], rtol=0, atol=1e-6):
        return np.zeros_like(scalars)
    times = np.array([starts, *(headers[key] for key in SCALED_TIMES)])
    least_error = np.full(len(headers), np.inf)
    for scalar in _TIME_SCALARS:
        stored = np.rint(geometry.apply_scalar(times, np.array(-scalar)))
        error = np.abs(geometry.apply_scalar(stored, np.array(scalar)) - times).max(axis=0)
        better = (np.abs(stored).max(axis=0) <= _INT16_MAX) & (error < least_error - 1e-6)
        scalars[better], least_error[better] = scalar, error[better]
    if (least_error > 1e-3).any():
        warn("SEG-Y cannot hold some start times exactly; they are rounded to the nearest that it can")
    for key, values in zip(("delrt", *SCALED_TIMES), times, strict=True):
        set_word(headers, key, geometry.apply_scalar(values, -scalars), first)
    return np.where(scalars == 1, 0, scalars)


def ibm_words(block: Traces) -> Array:
    """The samples as IBM floats, in an array that passes for float32."""
    if not (finite := np.isfinite(block.samples).all(axis=1)).all():
        raise DataError(
            f"trace {block.first + int(np.argmin(finite)) + 1} holds NaN or infinity, which IBM floats cannot; "
            "make them zero with nonfinite=zero"
        )
    return samples.to_ibm(block.samples).view(np.float32)


def write_segy(
    file: Any,
    blocks: Iterable[Traces],
    dt: float,
    sample: str,
    lines: list[str] | None,
    mappings: Sequence[Mapping],
    units: str | None,
) -> None:
    """`units` is "m" or "ft", or None for feet where the first trace is marked so. For "m", feet are converted."""
    microseconds, is_feet = _whole_microseconds(dt)[0], None
    for block in blocks:
        marked = feet.in_feet(block.headers)
        if is_feet is None:
            is_feet = units == "ft" if units else bool(marked[0])
            write_all(file, _file_header(block.ns, dt, sample, lines, mappings, is_feet))
        if not is_feet and marked.any():
            if any(mapping.word.startswith("spare") and mapping.start in CDP_AT for mapping in mappings):
                raise DataError("mapped coordinates in feet cannot be converted here; use suimport metres=1")
            block = block.with_samples(block.samples)
            feet.to_metres(block, "the input")
        elif is_feet and not units and feet.has_lengths(block.headers[~marked]):
            raise DataError("the input has lengths in both feet and metres; units=m converts the feet")
        traces = block.with_samples(ibm_words(block) if sample == "ibm" else block.samples)
        scalars = _scale_times(traces.headers, block.first)
        traces.headers["dt"] = microseconds
        records = encode(traces, "big")
        records[:, STANDARD_BYTES : HEADER.itemsize] = 0
        records[:, TIME_SCALAR].view(">i2")[:, 0] = scalars
        map_out(mappings, block.headers, records, block.first)
        write_all(file, records)
