"""SEG-Y's text headers: pages of 40 lines of 80 characters, in EBCDIC or ASCII."""

import re
import unicodedata

from su_py.errors import DataError, warn

PAGE_BYTES = 3200
_COLUMNS, _LINES = 80, 40
_END_STANZA = "((SEG: EndText))"
_LETTERS = re.compile(r"[A-Za-z0-9 ]")
_UNPRINTABLE = re.compile(r"[^\x20-\x7e\xa0-\xff\r\n]")


def _decoded(page: bytes) -> str:
    return max(page.decode("cp037"), page.decode("latin-1"), key=lambda text: len(_LETTERS.findall(text)))


def as_ascii(page: bytes) -> bytes:
    """Byte for byte, whether it was EBCDIC or not."""
    return _decoded(page).encode("latin-1")


def looks_like_text(page: bytes) -> bool:
    """True for text, perhaps padded with zero bytes. A trace header has zeros among its first words."""
    text = _decoded(page.rstrip(b"\x00"))
    return len(text) >= 16 and len(re.findall(r"[\x20-\x7e\r\n]", text)) > 0.95 * len(text)


def has_stanza(page: bytes, name: str) -> bool:
    return f"((seg:{name}" in _decoded(page).lower().replace(" ", "")


def pages_as_lines(pages: list[bytes]) -> list[str]:
    lines = []
    for page in pages:
        text = _UNPRINTABLE.sub(" ", _decoded(page))
        rows = [text[start : start + _COLUMNS] for start in range(0, PAGE_BYTES, _COLUMNS)]
        if any("\n" in row[:-2] for row in rows):  # free-running lines, not cards
            rows = text.rstrip().splitlines()
            rows += [""] * (_LINES - len(rows))
        lines += [row.replace("\r", " ").replace("\n", " ").rstrip() for row in rows]
    return lines


def text_as_pages(lines: list[str]) -> list[bytes]:
    """EBCDIC pages. Long lines are folded, and whatever overflows the first page makes extended headers."""
    cards = []
    for line in "\n".join(lines).rstrip().expandtabs().split("\n"):
        line = "".join(map(_in_ebcdic, line.rstrip()))
        cards += [line[start : start + _COLUMNS] for start in range(0, len(line) or 1, _COLUMNS)]
    pages = [
        "".join(card.ljust(_COLUMNS) for card in cards[start : start + _LINES]).ljust(PAGE_BYTES).encode("cp037")
        for start in range(0, len(cards), _LINES)
    ]
    if len(pages) > 1 and not has_stanza(pages[-1], "endtext"):
        pages.append(_END_STANZA.ljust(PAGE_BYTES).encode("cp037"))
    if len(pages) > 32767:
        raise DataError("the text header is too long for SEG-Y")
    return pages


def _in_ebcdic(letter: str) -> str:
    if not _UNPRINTABLE.match(letter) and letter != "\r":
        return letter
    plain = unicodedata.normalize("NFKD", letter.replace("\u0131", "i"))[0]
    warn("the text header has letters that EBCDIC lacks; they lose their accents or become '?'")
    return plain if plain.isascii() and plain.isprintable() else "?"
