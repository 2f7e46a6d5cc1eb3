"""Tell other kinds of file from their first bytes."""

import re

PROBE_BYTES = 4096
SEGY_SAMPLE_BYTES = {1: 4, 2: 4, 3: 2, 4: 4, 5: 4, 6: 8, 7: 3, 8: 1, 9: 8, 10: 4, 11: 2, 12: 8, 15: 3, 16: 1}
SEGY_LABEL = rb"[0-9 ]{4}SY[0-2]\.[0-9]"  # the tape label that may come before the text header

_MAGIC = (
    (b"\x1f\x8b\x08", "gzip"),
    (b"BZh", "bzip2"),
    (b"\xfd7zXZ\x00", "xz"),
    (b"PK\x03\x04", "zip"),
    (b"\x93NUMPY", "NumPy"),
    (b"\x89PNG", "PNG"),
    (b"%PDF", "PDF"),
    (b"\x89HDF", "HDF5"),
    (b"MS\x03", "miniSEED 3"),
)
_SEGD_CODES = {"0015", "0022", "0024", "0042", "0044", "0048", "0058"}
_SEGD_CODES |= {"8" + code[1:] for code in _SEGD_CODES} | {"8036", "8038", "8080"}


def is_text(head: bytes) -> bool:
    """True for bytes that hold no control characters but white space."""
    return bool(head) and not re.search(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", head)


def segy_byte_order(head: bytes) -> str | None:
    """The order in which a SEG-Y file header's format code makes sense."""
    if len(head) >= 3226:
        if int.from_bytes(head[3224:3226], "big") in SEGY_SAMPLE_BYTES:
            return "big"
        if int.from_bytes(head[3224:3226], "little") in SEGY_SAMPLE_BYTES:
            return "little"
    return None


def is_miniseed(head: bytes) -> bool:
    return bool(re.match(rb"[0-9 ]{6}[DRQM][ \x00]", head)) and not is_text(head[:64])


def _is_segd(head: bytes) -> bool:
    if head[4:8] in (b"SD1.", b"SD2.", b"SD3."):  # a storage unit label
        return True
    # The general header keeps its format code, year, day and time in binary-coded decimal.
    clock = head[10:16].hex()
    return (
        head[2:4].hex() in _SEGD_CODES
        and len(clock) == 12
        and (clock[:2] + clock[3:]).isdigit()
        and 1 <= int(clock[3:6]) <= 366
    )


def recognise(head: bytes) -> str | None:
    """The name of the format that these bytes begin, if it is one that has a mark. SU has none."""
    for magic, name in _MAGIC:
        if head.startswith(magic):
            return name
    if head[:2] in (b"\x55\x3a", b"\x3a\x55"):
        return "SEG-2"
    if is_miniseed(head):
        return "miniSEED"
    if _is_segd(head):
        return "SEG-D"
    if segy_byte_order(head) or re.match(SEGY_LABEL, head):
        return "SEG-Y"
    if len(head) >= 80 and head[:1] == b"\xc3" and head[:80].count(0x40) > 10:  # 'C' and blanks in EBCDIC
        return "SEG-Y"
    if is_text(head) or head[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return "text"
    return None
