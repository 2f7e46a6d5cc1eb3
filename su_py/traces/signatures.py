"""The marks by which seismic formats begin. SEG-Y and SU have none, and are guessed at only where these fail."""

import re
import struct

from su_py.traces.source import Source

_HEAD_BYTES = 1100
_BCD_DATE = rb"[\0-\x99][\x01-\x12][\x01-\x31][\0-\x23][\0-\x59][\0-\x60]"
_APOLLO_YEAR = rb"\x07[\xb1-\xb9]"
_SAC_FLAG = rb"(?:\0\0\0[\0\x01]|\x01\0\0\0|\xff\xff\xcf\xc7|\xc7\xcf\xff\xff)"
_REFTEK_PACKET = rb"(?:AD|CD|DS|DT|EH|ET|FD|OM|SC|SH)[\0-\x99]{2}..[\0-\x36][\0-\x99]{5}"
# By ObsPy's names. Each is strict enough that a trace header or a text header does not meet it by chance.
_PATTERNS = {
    "MSEED": rb"[0-9 \0]{6}[DRQM][ \0][ -~\0]{12}(?:[\x07\x08].|.[\x07\x08])..[\0-\x17][\0-\x3b][\0-\x3c]"
    rb"|[0-9]{6}V 0(?:05|08|10)[0-9 ]{4}",
    "SAC": rb"(?=.*(?:\xc6\x40\xe4\0|\0\xe4\x40\xc6|-12345)).{304}(?:\0\0\0[\x06\x07]|[\x06\x07]\0\0\0).{112}"
    + _SAC_FLAG,
    "RG16": rb"..\x80\x58.{12}\x20.{25}\x01\x06",
    "GSE2": rb"WID2 \d{4}/",
    "GSE1": rb"WID1 [ \d]{8}|XW01\s",
    "SEISAN": rb"KP.{80}P|(P\0\0\0|\0\0\0P).{80}\1\1|(?:P\0{7}|\0{7}P).{80}(?:P\0{7}|\0{7}P){2}",
    "SH_ASC": rb"DELTA: *[\d.]",
    "SLIST": rb"TIMESERIES [^\n]* samples,[^\n]*SLIST",
    "TSPAIR": rb"TIMESERIES [^\n]* samples,[^\n]*TSPAIR",
    "Y": rb"[IM]\x1f\0\0.{12}[IM]\x1f",
    "WAV": rb"RIFF....WAVE",
    "AH": rb"\0\0\0\x06.{8}\0\0\0\x06.{8}\0\0\0\x08|\0\0\x04\x4c\0...\0\0\0[\x01-\x40][ -~]",
    "PDAS": rb"DATASET [^\n]*\nFILE_TYPE ",
    "KINEMETRICS_EVT": rb"K[\0\x01]\x01.{13}KMI",
    "DMX": rb"S6[\x01-\x40]\0..\0\0....[ -~]{4}",
    "KNET": rb"Origin Time +\d{4}/",
    "REFTEK130": rb"(?=" + _REFTEK_PACKET + rb").{1024}" + _REFTEK_PACKET,
    "CYBERSHAKE": rb"12\.10\0",
    "ALSEP_PSE": rb"\0[\x01\x02]\0[\x0b-\x11]...." + _APOLLO_YEAR,
    "ALSEP_WTN": rb"\0\x03.{6}" + _APOLLO_YEAR,
    "ALSEP_WTH": rb"\0\x04.{6}" + _APOLLO_YEAR,
}
_SEG2_ORDERS = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_GCF_BLOCK = 1024
_GCF_LEAST_STREAM = 36**4  # its name has five or six digits in base 36


def _is_seg2(source: Source, head: bytes) -> bool:
    """Its two bytes of mark could be a trace number, so the first trace's mark must be there too."""
    if (order := _SEG2_ORDERS.get(head[:2])) is None or len(head) < 36:
        return False
    first = struct.unpack_from(order + "I", head, 32)[0]
    return first < 1 << 20 and source.peek(2, first) == struct.pack(order + "H", 0x4422)


def _is_win(source: Source, head: bytes) -> bool:
    """Each second is a block, which begins with its length and its time in binary-coded decimal."""
    if not re.match(rb"\0[\0-\x0f].." + _BCD_DATE, head, re.DOTALL) or not head[4:10].hex().isdigit():
        return False
    length = int.from_bytes(head[:4], "big")
    following = source.peek(11, length - 1)
    return length > 10 and (len(following) == 1 or (following[5:7] == head[4:6] and following[5:] != head[4:10]))


def _is_gcf(source: Source, head: bytes) -> bool:
    """Blocks repeat their system's number, and have a stream, a day and second, a compression and a count."""
    if len(head) < _GCF_BLOCK or head[_GCF_BLOCK : _GCF_BLOCK + 4] not in (b"", head[:4]):
        return False
    system, stream, time, compression, count = struct.unpack_from(">3I2x2B", head)
    is_time = time >> 17 > 0 and time & 0x1FFFF <= 86401
    return bool(
        system and stream >= _GCF_LEAST_STREAM and is_time and compression & 7 in (1, 2, 4) and 0 < count <= 250
    )


def signature(source: Source) -> str | None:
    """The format that the bytes ahead are marked as. They are left unconsumed."""
    head = source.peek(_HEAD_BYTES)
    for name, pattern in _PATTERNS.items():
        if re.match(pattern, head, re.DOTALL):
            return name
    tests = {"SEG2": _is_seg2, "WIN": _is_win, "GCF": _is_gcf}
    return next((name for name, test in tests.items() if test(source, head)), None)
