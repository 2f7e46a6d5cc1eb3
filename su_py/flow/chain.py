"""A chain of programs as it is typed, split into stages without a shell."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Collection, Sequence
from typing import NamedTuple

from su_py.errors import ParameterError, suggestion
from su_py.formats.text import excerpt

_SHELL_SYNTAX = frozenset("<>;&$`()")
_QUOTING = re.compile(r"""'[^']*'|"(?:\\.|[^"\\])*"|\\.""", re.DOTALL)
# A word or one other character. Blanks, continued lines and comments between words match with nothing captured.
_TOKEN = re.compile(rf"""[ \t\r]+|\\\n|#[^\n]*|((?:{_QUOTING.pattern}|[^ \t\r\n|'"\\<>;&$`()]+)+|.)""", re.DOTALL)
_ESCAPE_IN_QUOTES = re.compile(r"""\\(?:\n|([$`"\\]))""")
# In a program that is not ours, these usually name a file to write, which therefore is no input.
_OUTPUT_KEYS = ("out", "outpar", "plot", "textout", "voutfile")
_LAUNCH = "import sys; sys.path[0] = sys.argv.pop(1); from su_py.launch import main; main('supy')"


class Stage(NamedTuple):
    """`executable` is None for a program of ours, which each machine then runs with its own interpreter."""

    name: str
    arguments: tuple[str, ...]
    executable: str | None
    by_gather: bool = False
    outputs: tuple[str, ...] = _OUTPUT_KEYS

    def __str__(self) -> str:
        return shlex.join((self.name, *self.arguments))

    def command(self) -> list[str]:
        if self.executable:
            return [self.executable, *self.arguments]
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        return [sys.executable, "-c", _LAUNCH, home, self.name, *self.arguments]


def split_stages(text: str) -> list[list[str]]:
    """The words of each stage. Quotes, backslashes and comments are the shell's; a new line starts a new stage."""
    if "\0" in text:
        raise ParameterError("the chain holds a zero byte, which no argument can")
    stages: list[list[str]] = [[]]
    piped = True
    for token in filter(None, _TOKEN.findall(text)):
        if token in ("|", "\n"):
            if token == "|" and piped:
                raise ParameterError("the chain has a | with no program before it")
            piped = piped or token == "|"
            stages.append([])
        elif token in ("'", '"', "\\"):
            raise ParameterError("the chain has an unclosed quote, or ends with a backslash")
        elif token in _SHELL_SYNTAX:
            raise ParameterError(
                f"the chain holds {token}, but no shell reads it; in= and out= name the files, "
                "and a stage that needs a shell can be a script or sh -c '...'"
            )
        else:
            stages[-1].append(_QUOTING.sub(_unquoted, token))
            piped = False
    if piped:
        raise ParameterError("the chain ends with a |" if any(stages) else "the chain is empty")
    return [words for words in stages if words]


def _unquoted(match: re.Match[str]) -> str:
    part = match[0]
    if part[0] == '"':
        return _ESCAPE_IN_QUOTES.sub(r"\1", part[1:-1])
    return part[1:-1] if part[0] == "'" else part[1].strip("\n")


def resolve(words: Sequence[str], ours: Collection[str], namesakes: Collection[str]) -> Stage:
    """Ours need no PATH. A namesake is SU's own where PATH has that, as in a shell, unless `supy` precedes it."""
    name, *arguments = words
    if name == "supy" and arguments and arguments[0] in ours:
        return Stage(arguments[0], tuple(arguments[1:]), None)
    found = shutil.which(os.path.expanduser(name))
    is_link = found is not None and os.path.basename(os.path.realpath(found)) == "supy"
    if name in ours and (name not in namesakes or not found or is_link):
        return Stage(name, tuple(arguments), None)
    if not found:
        cause = "is not executable" if os.sep in name and os.path.exists(name) else "is not found"
        hint = suggestion(name, ours) if name.startswith("su") else ""
        hint = hint or "; give its whole path, or set PATH"
        raise ParameterError(f"the chain's program {excerpt(name, 200)} {cause}{hint}")
    return Stage(name, tuple(arguments), os.path.abspath(found))
