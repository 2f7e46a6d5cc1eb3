"""Small SEG-Y and SEG-2 files, packed by hand from the standards and without our code."""

import math
import struct

import numpy as np

_KINDS = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}


def ibm_word(value):
    if not value:
        return 0
    power = math.floor(math.log2(abs(value)) / 4) + 1
    return (value < 0) << 31 | (power + 64) << 24 | int(abs(value) / 16.0**power * 2**24)


def _samples(trace, code, order):
    if code == 1:
        return struct.pack(f"{order}{len(trace)}I", *(ibm_word(float(value)) for value in trace))
    if code in (7, 15):
        return b"".join(
            int(value).to_bytes(3, "big" if order == ">" else "little", signed=code == 7) for value in trace
        )
    return np.asarray(trace).astype(order + _KINDS[code]).tobytes()


def _packed(size, order, fields):
    block = bytearray(size)
    for byte, (kind, value) in fields.items():
        struct.pack_into(order + kind, block, byte - 1, value)
    return bytes(block)


def segy(traces, code=5, order=">", binary=(), header=(), encoding="cp037", pages=(), extras=()):
    """`binary` and `header` map a first byte to (struct type, value); `header` may be a function of the row.

    `extras` lists each trace's extra headers in the same way, or is a function of the row that does.
    """
    fields = {3217: ("H", 4000), 3221: ("H", len(traces[0]) % 65536), 3225: ("H", code), **dict(binary)}
    parts = ["C 1 LINE 31".ljust(3200).encode(encoding), _packed(3600, order, fields)[3200:]]
    parts += [page.ljust(3200).encode(encoding) for page in pages]
    for row, trace in enumerate(traces):
        words = {1: ("i", row + 1), 9: ("i", 77), 29: ("h", 1), 115: ("H", len(trace) % 65536), 117: ("H", 4000)}
        words.update(header(row) if callable(header) else header)
        more = extras(row) if callable(extras) else extras
        parts += [*(_packed(240, order, each) for each in (words, *more)), _samples(trace, code, order)]
    return b"".join(parts)


def _strings(strings):
    entries = [f"{key} {value}".encode() + b"\0" for key, value in strings.items() if value is not None]
    block = b"".join(struct.pack("<H", len(entry) + 2) + entry for entry in entries) + b"\0\0"
    return block + bytes(-len(block) % 4)


def seg2(traces, file_strings=(), **strings):
    """Keywords are each trace's strings; '{n}' in one stands for the channel number, and None leaves it out.

    A list gives each trace its own value.
    """
    strings = {"SAMPLE_INTERVAL": 0.00025, "SOURCE_LOCATION": -2, "RECEIVER_LOCATION": "{n}.25", **strings}
    blocks = []
    for number, trace in enumerate(traces, 1):
        own = {key: value[number - 1] if isinstance(value, list) else value for key, value in strings.items()}
        text = _strings({key: value if value is None else str(value).format(n=number) for key, value in own.items()})
        descriptor = struct.pack("<HHIIB", 0x4422, 32 + len(text), 4 * len(trace), len(trace), 4).ljust(32, b"\0")
        blocks.append(descriptor + text + np.asarray(trace, "<f4").tobytes())
    head = struct.pack("<HHHHB2sB2s", 0x3A55, 1, 4 * len(traces), len(traces), 1, b"", 1, b"\n").ljust(32, b"\0")
    text = _strings({"UNITS": "METERS", **dict(file_strings)})
    starts = np.cumsum([len(head) + 4 * len(traces) + len(text), *map(len, blocks[:-1])])
    return head + starts.astype("<u4").tobytes() + text + b"".join(blocks)
