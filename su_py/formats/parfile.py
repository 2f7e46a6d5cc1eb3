"""`par=` files: `key=value` words, with quotes, comments, and lists that run over several lines."""

import re

from su_py.errors import DataError, ParameterError
from su_py.formats.text import read_lines

_VALUE = r"""(?:"[^"]*"|'[^']*'|,\s+(?![A-Za-z_]\w*\s*=)|[^\s"';])*"""
_ASSIGNMENT = re.compile(rf"""\s*([A-Za-z_]\w*)\s*=(?:\s+(?![A-Za-z_]\w*\s*=))?({_VALUE})[\s;]*""")
_COMMENT = re.compile(r"""("[^"]*"|'[^']*')|(?:^|(?<=\s))#.*""")
_QUOTED = re.compile(r"""^"([^"]*)"$|^'([^']*)'$""")


def read_parameters(path: str) -> list[str]:
    try:
        lines = read_lines(path)
    except OSError as error:
        raise ParameterError(f"par={path}: {error.strerror}") from None
    except DataError as error:
        raise ParameterError(f"par={error}") from None
    words: list[str] = []
    list_is_open = False
    for number, raw in enumerate(lines, 1):
        line = _COMMENT.sub(lambda match: match[1] or "", raw).strip().removesuffix("\\").strip()
        if not line.strip(",; \t"):
            continue
        if "=" not in line and not words and _is_title(line) and any("=" in later for later in lines[number:]):
            continue
        if list_is_open and not _ASSIGNMENT.match(line):
            line = f"{words.pop()},{line}"
        if "=" in _unquote(line).partition(" ")[0]:  # a spreadsheet quotes a cell that holds commas
            line = _unquote(line)
        list_is_open = line.endswith(",")
        while line:
            match = _ASSIGNMENT.match(line)
            if not match:
                raise ParameterError(f"{path}, line {number}: '{line}' is not of the form key=value")
            value = match[2].rstrip(", \t")
            value = _unquote(value) if _QUOTED.match(value) else re.sub(r",\s+", ",", value)
            words.append(f"{match[1]}={value}")
            line = line[match.end() :]
    return words


def _unquote(text: str) -> str:
    return text[1:-1] if _QUOTED.match(text) else text


def _is_title(line: str) -> bool:
    """Prose, and not a parameter that has lost its equals sign."""
    return not re.fullmatch(r"[a-z_]\w*[\s:]+\S+", line)
