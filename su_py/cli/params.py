"""The parser of `key=value` arguments."""

import os
import re
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from su_py.errors import ParameterError, suggestion
from su_py.options import Param

ASSIGNMENT = re.compile(r"[A-Za-z_][A-Za-z0-9_]*=")


class Arguments(SimpleNamespace):
    """Every parameter as an attribute; `given` names those that the user set, and `operands` holds the bare words."""

    given: set[str]
    operands: list[str]

    def for_each_key(self, keys_name: str, names: Sequence[str]) -> list[tuple[Any, ...]]:
        """For each key, the key and its value in each of the named lists. A list left out repeats its default."""
        keys = getattr(self, keys_name)
        lists = [getattr(self, name) * (1 if name in self.given else len(keys)) for name in names]
        for name, values in zip(names, lists, strict=True):
            if len(values) != len(keys):
                raise ParameterError(
                    f"{name}= needs one value for each word of {keys_name}={','.join(keys)}, but has {len(values)}"
                )
        return list(zip(keys, *lists, strict=True))


def parse_arguments(
    words: Sequence[str], params: Sequence[Param], takes_operands: bool = False, refused: dict[str, str] | None = None
) -> Arguments:
    """`refused` maps parameters that SU has and we leave out to the reason."""
    by_name = {name: param for param in params for name in (param.name, *param.aliases)}
    values: dict[str, Any] = {}
    operands: list[str] = []
    words = with_par_files(words)
    refuse_spaced_lists(words, by_name, takes_operands)
    for word in words:
        name, _, text = word.partition("=")
        if not ASSIGNMENT.match(word):
            if not takes_operands or word.startswith("--"):
                raise _stray_word(word, by_name)
            operands.append(word)
        elif refused and name in refused:
            raise ParameterError(f"{name}= is not supported: {refused[name]}")
        elif name not in by_name:
            raise ParameterError(f"unknown parameter {name}={suggestion(name, by_name, '=') or '; see --help'}")
        elif (param := by_name[name]).repeats:
            values.setdefault(param.name, []).append(param.parse(text))
        else:
            values[param.name] = param.parse(text)
    for param in params:
        if param.required and param.name not in values:
            raise ParameterError(f"{param.name}= is required: {param.meaning}")
    return Arguments(given=set(values), operands=operands, **({param.name: param.default for param in params} | values))


def with_par_files(words: Sequence[str], depth: int = 0) -> list[str]:
    """The words of `par=` files, and then the others, so that the command line wins."""
    paths = [word[4:] for word in words if word.startswith("par=")]
    if not paths:
        return list(words)
    if depth > 8:
        raise ParameterError(f"par={paths[0]}: parameter files name each other in a circle")
    from su_py.formats.parfile import read_parameters

    from_files = [word for path in paths for word in with_par_files(read_parameters(path), depth + 1)]
    return from_files + [word for word in words if not word.startswith("par=")]


def refuse_spaced_lists(words: Sequence[str], by_name: dict[str, Param], takes_operands: bool) -> None:
    """A space in a list makes the shell part it, and the first part alone could pass, or earn a misleading error."""
    for word, following in zip(words, words[1:], strict=False):
        param = by_name.get(word.partition("=")[0])
        if not param or not param.count or word.endswith("=") or "=" not in word or ASSIGNMENT.match(following):
            continue
        is_operand = takes_operands and (following == "-" or os.path.exists(following))
        is_number = re.match(r"[-+]?\.?\d", following) and not takes_operands
        if (word.endswith(",") or following.startswith(",") or is_number) and not is_operand:
            mended = f"{word.rstrip(',')},{following.strip(',')}"
            raise ParameterError(f"'{word} {following}': a list takes commas and no space; write {mended}")


def _stray_word(word: str, by_name: dict[str, Param]) -> ParameterError:
    name = word.lstrip("-").partition("=")[0]
    if name in by_name:
        return ParameterError(f"'{word}' is not of the form key=value; write {name}=VALUE, with no spaces")
    hint = f"; to read a file, write <{word}" if "." in word and re.search(r"[A-DF-Za-df-z/]", word) else "; see --help"
    return ParameterError(f"'{word}' is not of the form key=value{hint}")
