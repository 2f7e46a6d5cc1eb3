"""What an output depends on beside its input: the chain, the files that it names, and su_py itself."""

import contextlib
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from su_py.errors import DataError, ParameterError
from su_py.flow.census import checksum
from su_py.flow.chain import Stage
from su_py.flow.inputs import find_inputs
from su_py.formats.parfile import read_parameters

Recipe = Mapping[str, Any]

_INTERPRETER = re.compile(r"(ba|da|k|z|t?c)?sh|python[\d.]*|perl|ruby|julia|Rscript|octave")
_SCRIPT_SUFFIXES = (".sh", ".bash", ".py", ".pl", ".awk", ".sed", ".rb", ".jl", ".R", ".m")
_WORD_IN_COMMAND = re.compile(r"""[^\s|;&()<>'"]+""")


def files_read(stage: Stage) -> list[str]:
    """The files that the stage's words show it to depend on: its executable or script, and its parameters' files."""
    words, inner = list(stage.arguments), list[str]()
    if stage.executable and "-c" in words[:-1]:
        inner = _WORD_IN_COMMAND.findall(words[words.index("-c") + 1])
        words += [word for word in inner if "=" in word]
    words += _in_par_files(words)
    names = [
        value for key, equals, value in (word.partition("=") for word in words) if equals and key not in stage.outputs
    ]
    operands = [word for word in words if "=" not in word and not word.startswith("-")]
    if not stage.executable or stage.name.startswith("su"):
        names += operands
    if stage.executable:
        # Any other operand may be a file that the stage writes, as tee's is.
        before = [stage.name, *stage.arguments]
        names += [stage.executable, *filter(_is_script, inner + operands)]
        names += operands[: bool(_INTERPRETER.fullmatch(os.path.basename(stage.name)))]
        names += [
            word
            for last, word in zip(before, stage.arguments, strict=False)
            if last == "-f" or _INTERPRETER.fullmatch(last)
        ]
    return [name for name in dict.fromkeys(names) if os.path.isfile(name)]


def _is_script(word: str) -> bool:
    return word.endswith(_SCRIPT_SUFFIXES) or (os.sep in word and os.access(word, os.X_OK))


def _in_par_files(words: Sequence[str]) -> list[str]:
    """The words of the par= files among these, and of those that they name in turn."""
    waiting, seen, found = list(words), set[str](), list[str]()
    while waiting:
        if (word := waiting.pop()).startswith("par=") and word not in seen and os.path.isfile(word[4:]):
            seen.add(word)
            with contextlib.suppress(DataError, ParameterError):  # another program's parameters need not be like ours
                more = read_parameters(word[4:])
                found, waiting = found + more, waiting + more
    return found


def named_dependences(names: Sequence[str]) -> dict[str, str]:
    """The checksums of the files, or of those in the folders or patterns, that depends= names."""
    checksums: dict[str, str] = {}
    for name in map(os.path.expanduser, names):
        try:
            paths = find_inputs(name)
        except (OSError, DataError, ParameterError):
            paths = []
        if not paths:
            raise ParameterError(f"depends={name} names no ordinary file")
        checksums |= {path: checksum(path) for path in paths}
    return checksums


def is_same(old: Recipe, new: Recipe, stored_in: str) -> bool:
    """`stored_in` is the file that holds the `old` recipe."""
    if "depends" not in old and isinstance(old.get("files"), dict):
        # A recipe without this key lists fewer of the chain's files, so the others are judged by their age.
        made = os.path.getmtime(stored_in)
        older = {path: sha256 for path, sha256 in new["files"].items() if os.path.getmtime(path) <= made}
        old = {**old, "files": older | old["files"], "depends": {}}
    return old == new
