"""A chain of programs as it is typed, split into stages without a shell."""

import contextlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Collection, Sequence
from typing import NamedTuple

from su_py.errors import DataError, ParameterError, suggestion
from su_py.formats.parfile import read_parameters

# Comments and continued lines match with nothing captured. Quoted text and an escaped character are one part each.
_PARTS = re.compile(r"""(?<![^\s|])#[^\n]*|\\\n|('[^']*'|"(?:\\.|[^"\\])*"|\\.|.)""", re.DOTALL)
_SHELL_SYNTAX = "<>;&$`()"
_INTERPRETER = re.compile(r"(ba|da|k|z|t?c)?sh|python[\d.]*|perl")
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
    stages, piped = [""], True
    for part in filter(None, _PARTS.findall(text)):
        if part in ("|", "\n"):
            if part == "|" and piped:
                raise ParameterError("the chain has a | with no program before it")
            piped = piped or part == "|"
            stages.append("")
        elif part in _SHELL_SYNTAX:
            raise ParameterError(
                f"the chain holds {part}, but no shell reads it; in= and out= name the files, "
                "and a stage that needs a shell can be a script or sh -c '...'"
            )
        else:
            stages[-1] += part
            piped = piped and part.isspace()
    if piped:
        raise ParameterError("the chain ends with a |" if "".join(stages).strip() else "the chain is empty")
    try:
        return [shlex.split(stage) for stage in stages if stage.strip()]
    except ValueError:
        raise ParameterError("the chain has an unclosed quote, or ends with a backslash") from None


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
        raise ParameterError(f"the chain's program {name} {cause}{hint or '; give its whole path, or set PATH'}")
    return Stage(name, tuple(arguments), os.path.abspath(found))


def files_read(stage: Stage) -> list[str]:
    """The files that the stage's words show it to depend on: its executable or script, and its parameters' files."""
    words = list(stage.arguments)
    for word in stage.arguments:
        if word.startswith("par=") and os.path.isfile(word[4:]):
            with contextlib.suppress(DataError, ParameterError):  # another program's parameters need not be like ours
                words += read_parameters(word[4:])
    settings = [word.split("=", 1) for word in words if "=" in word]
    names = [value for key, value in settings if key not in stage.outputs]
    operands = [word for word in words if "=" not in word and not word.startswith("-")]
    if stage.executable:
        names += [stage.executable, *operands[: bool(_INTERPRETER.fullmatch(os.path.basename(stage.name)))]]
    if not stage.executable or stage.name.startswith("su"):
        names += operands
    return [name for name in names if os.path.isfile(name)]
