"""Text files as people save them: any usual encoding, any line ending, up to a limit of size."""

import codecs
import io
import itertools
import os
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from su_py.errors import DataError
from su_py.traces.recognise import PROBE_BYTES, recognise

LONGEST_ROW = 20_000  # characters
_CHUNK = 1 << 18
_MOST_LINES_IN_CELL = 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = {"\ufeff": "", "\u200b": "", "\x1a": "", "\u2212": "-", "\u201c": '"', "\u201d": '"'}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]
_OPENS_CELL = re.compile(r'[^"]*(?:"[^"]*"[^"]*)*(?<![^,;\t])"[^",;\t][^"]*')
_CLOSES_CELL = re.compile(r'[^"]*(?<![,;\t])"(?![^,;\t])')
_LIKE_A_ROW = re.compile(r"(?:[^,;\t\"]*[,;\t])?[-+.\d]+[,;\t]")
_FILLER = ' \t\f,;|"\u00a0'  # all that an empty row holds
_ONE_LINE_END = bytes.maketrans(b"\r", b"\n")


class Limit(NamedTuple):
    """The most that a kind of file may hold. Empty rows do not count as lines."""

    kind: str
    lines: int
    megabytes: int


_SHORT_TEXT = Limit("a file of parameters or other text", 100_000, 4)


def read_within(read: Callable[[int], bytes], path: object, limit: Limit) -> bytes:
    """All that `read` gives. Reading stops as soon as it passes the limit."""
    content, lines, last = io.BytesIO(), 0, b"\n"
    while chunk := read(_CHUNK):
        content.write(chunk)
        filled = last + chunk.translate(_ONE_LINE_END, _FILLER.encode("latin-1") + b"\0")
        ends, last = np.frombuffer(filled, np.uint8) == ord("\n"), filled[-1:]
        lines += int(np.count_nonzero(ends[:-1] & ~ends[1:]))
        if lines > limit.lines or content.tell() > limit.megabytes * 1e6:
            size = f"{limit.lines:,} lines" if lines > limit.lines else f"{limit.megabytes} MB"
            raise DataError(f"{path} has over {size}, the limit for {limit.kind}; is it the file that you meant?")
    return content.getvalue()


def encoding_of(data: bytes) -> str | None:
    """None if the bytes are not text."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and (start := data[:_CHUNK]).count(0) * 3 > len(start):
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if data and not data[:_CHUNK].strip(b"\0"):
        return None
    # Windows-1254 is Latin-1 with Turkish letters in place of the Icelandic ones.
    for encoding in [marked] if marked else ["utf-8", "cp1254"]:
        try:
            texts = (text.rstrip("\0") for text in _chunks(data, encoding))
            return None if any(control in text for text in texts for control in _CONTROLS) else encoding
        except UnicodeError:
            continue
    return None


def _chunks(data: bytes, encoding: str) -> Iterator[str]:
    """The text in runs of whole lines, so that a large file is never held twice."""
    with io.TextIOWrapper(io.BytesIO(data), encoding, "replace" if encoding == "cp1254" else "strict", "") as file:
        while text := file.read(_CHUNK) + file.readline():
            for _ in range(_MOST_LINES_IN_CELL):
                text += file.readline() if text.count('"') % 2 else ""
            yield text


class Text:
    """A text file. `content` is its bytes, if those have been read already."""

    def __init__(self, path: "str | os.PathLike[str]", limit: Limit, content: bytes | None = None) -> None:
        if content is None:
            with open(path, "rb") as file:
                content = read_within(file.read, path, limit)
        if (encoding := encoding_of(content)) is None:
            kind = recognise(content[:PROBE_BYTES])
            found = "a workbook or zip archive; save it as CSV" if kind == "zip" else kind
            raise DataError(f"{path} is not a text file" + (f": it is {found}" if kind and kind != "text" else ""))
        self.path, self._content, self._encoding = os.fspath(path), content, encoding

    def blocks(self) -> Iterator[list[str]]:
        """All the lines, some at a time."""
        for text in _chunks(self._content, self._encoding):
            for typeset, plain in _TYPOGRAPHY.items():
                text = text.replace(typeset, plain)
            text = text.rstrip("\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            yield text.removesuffix("\n").split("\n")


class Rows:
    """A place in the lines of a table that are not empty."""

    def __init__(self, text: Text) -> None:
        self.path, self._blocks, self._seen = text.path, text.blocks(), 0
        self._numbers: list[int] = []
        self._lines: list[str] = []

    def peek(self, least: int) -> list[tuple[int, str]]:
        """The next rows with their line numbers. They are fewer only at the file's end."""
        while len(self._lines) < least and (block := next(self._blocks, None)) is not None:
            if len(longest := max(block, key=len)) > LONGEST_ROW:
                number = self._seen + 1 + block.index(longest)
                raise DataError(f"{self.path}, line {number}: is over {LONGEST_ROW:,} characters, the limit for a row")
            if '"' in (joined := "".join(block)):
                _join_broken_cells(block)
            if not joined.isascii():
                block = [line if line.isascii() else line.translate(_FULL_WIDTH) for line in block]
            filled = [line.strip(_FILLER) for line in block]
            self._numbers += itertools.compress(itertools.count(self._seen + 1), filled)
            self._lines += itertools.compress(block, filled)
            self._seen += len(block)
        return list(zip(self._numbers[:least], self._lines[:least], strict=True))

    def take(self, most: int = _CHUNK, leave: int = 0) -> tuple[Sequence[int], list[str]]:
        """The line numbers and the text of some rows; none once the file has only `leave` more."""
        self.peek(leave + 1)
        count = max(0, min(most, len(self._lines) - leave))
        taken = self._numbers[:count], self._lines[:count]
        self._numbers, self._lines = self._numbers[count:], self._lines[count:]
        return taken


def _join_broken_cells(lines: list[str]) -> None:
    """Put a quoted cell that holds line breaks on its first line. A stray quote must not swallow the rows below it."""
    for first, line in enumerate(lines):
        if line.count('"') % 2 and _OPENS_CELL.fullmatch(line.replace('""', "'")):
            for last in range(first + 1, min(first + _MOST_LINES_IN_CELL, len(lines))):
                rest = lines[last].replace('""', "'")
                is_row = _LIKE_A_ROW.match(rest)
                if not is_row and _CLOSES_CELL.match(rest) and sum(map(len, lines[first : last + 1])) < LONGEST_ROW:
                    lines[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]
                if is_row or '"' in rest:
                    break


def read_lines(path: "str | os.PathLike[str]") -> list[str]:
    return [line for block in Text(path, _SHORT_TEXT).blocks() for line in block]


def excerpt(text: str, most: int = 60) -> str:
    """A file's own words, made fit for a message of one line."""
    return " ".join(text[:most].splitlines()) + "..." * (len(text) > most)
