"""`par=` files: `key=value` words, with quotes, comments, and lists that run over several lines."""

import re

from su_py.errors import DataError, ParameterError
from su_py.formats.text import excerpt, read_lines

_VALUE = r"""(?:"[^"]*"|'[^']*'|,\s+(?![A-Za-z_]\w*\s*=)|,|[^\s"';,]+)*"""
_ASSIGNMENT = re.compile(rf"""\s*([A-Za-z_]\w*)\s*=(?:\s+(?![A-Za-z_]\w*\s*=))?({_VALUE})[\s;]*""")
_MORE_VALUES = re.compile(rf"({_VALUE})[\s;]*")
_COMMENT = re.compile(r"""("[^"]*"|'[^']*')|(?:^|(?<=\s))#.*""")
_QUOTED = re.compile(r"""^"([^"]*)"$|^'([^']*)'$""")


def read_parameters(path: str) -> list[str]:
    try:
        lines = read_lines(path)
    except OSError as error:
        raise ParameterError(f"par={path}: {error.strerror}") from None
    except DataError as error:
        raise ParameterError(f"par={error}") from None
    settings: list[list[str]] = []  # a key=value word, and the further lines of its list
    list_is_open = False
    has_settings = any("=" in line for line in lines)
    for number, raw in enumerate(lines, 1):
        line = _COMMENT.sub(lambda match: match[1] or "", raw).strip().removesuffix("\\").strip()
        if not line.strip(",; \t") or ("=" not in line and has_settings and not settings and _is_title(line)):
            continue
        if "=" in _unquote(line).partition(" ")[0]:  # a spreadsheet quotes a cell that holds commas
            line = _unquote(line)
        place = 0
        while place < len(line):
            if match := _ASSIGNMENT.match(line, place):
                settings.append([f"{match[1]}={_value(match[2])}"])
            elif list_is_open and not place and (match := _MORE_VALUES.match(line)) and match.end():
                settings[-1].append(_value(match[1]))
            else:
                raise ParameterError(f"{path}, line {number}: '{excerpt(line[place:])}' is not of the form key=value")
            place = match.end()
        list_is_open = line.endswith(",")
    return [",".join(parts) for parts in settings]


def _value(text: str) -> str:
    text = text.rstrip(", \t")
    return _unquote(text) if _QUOTED.match(text) else re.sub(r",\s+", ",", text)


def _unquote(text: str) -> str:
    return text[1:-1] if _QUOTED.match(text) else text


def _is_title(line: str) -> bool:
    """Prose, and not a parameter that has lost its equals sign."""
    return not re.fullmatch(r"[a-z_]\w*[\s:]+[^\s:]\S*", line)
