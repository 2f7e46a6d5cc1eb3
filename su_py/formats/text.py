"""Text files as people save them: any usual encoding, any line ending."""

import codecs
import itertools
import os
import re

from su_py.errors import DataError
from su_py.traces.recognise import PROBE_BYTES, recognise

MAX_TEXT_BYTES = 64 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = str.maketrans({"\ufeff": "", "\u200b": "", "\x1a": "", "\u2212": "-", "\u201c": '"', "\u201d": '"'})


def decode_text(data: bytes) -> str | None:
    """The text, or None if the bytes are not text."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 3 > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            return None
        # Windows-1254 is Latin-1 with Turkish letters in place of the Icelandic ones.
        text = data.decode("cp1254", "replace")
    text = text.translate(_TYPOGRAPHY).rstrip("\x00")
    return None if re.search(r"[\x00-\x08\x0e-\x1f]", text) or (data and not data.strip(b"\x00")) else text


def read_lines(path: "str | os.PathLike[str]", data: bytes | None = None) -> list[str]:
    """The file's lines. `data` is its content, if that has been read already."""
    if data is None:
        with open(path, "rb") as file:
            data = b"".join(itertools.islice(iter(lambda: file.read(1 << 20), b""), (MAX_TEXT_BYTES >> 20) + 1))
    if len(data) > MAX_TEXT_BYTES:
        raise DataError(f"{path} is over {MAX_TEXT_BYTES >> 20} MB, the limit for a text table")
    text = decode_text(data)
    if text is None:
        kind = recognise(data[:PROBE_BYTES])
        found = "a workbook or zip archive; save it as CSV" if kind == "zip" else kind
        raise DataError(f"{path} is not a text file" + (f": it is {found}" if kind and kind != "text" else ""))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def excerpt(text: str, most: int = 60) -> str:
    """A file's own words, made fit for a message of one line."""
    return " ".join(text[:most].splitlines()) + "..." * (len(text) > most)
