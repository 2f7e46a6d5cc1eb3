"""Parameter declarations, and the parser that they drive."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from su_py.errors import ParameterError, suggestion
from su_py.traces.header import require_key

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_ASSIGNMENT = re.compile(r"[A-Za-z_][A-Za-z0-9_]*=")
_FLAGS = {"0": False, "1": True, "no": False, "yes": True, "false": False, "true": True}
ANY_COUNT = (1, math.inf)


class Key(str):
    """The kind of a parameter whose value names a header word."""


@dataclass(frozen=True, repr=False)
class Param:
    """One `key=value` parameter.

    `kind` is float, int, bool, str or Key. `count` makes it a comma list of that many values, or of
    (least, most). `low` and `high` are inclusive bounds, and `above` an exclusive one. `unset` tells the
    reader what happens when a parameter with no default is left out. With `repeats`, the value is the
    list of every occurrence; otherwise the last one wins, as in SU.
    """

    name: str
    kind: type
    meaning: str
    default: Any = None
    unit: str = ""
    low: float | None = None
    high: float | None = None
    above: float | None = None
    choices: Sequence[Any] = ()
    count: int | tuple[int, float] | None = None
    unset: str = ""
    required: bool = False
    repeats: bool = False
    aliases: Sequence[str] = ()

    def parse(self, text: str) -> Any:
        if not text and not (self.kind is str and self.default == ""):
            raise ParameterError(f"{self.name}= has no value; leave no space after the =")
        if self.count is None:
            if "," in text and self.kind is not str:
                hint = "; write decimals with a point" if self.kind is float else ""
                raise ParameterError(f"{self.name}={text}: takes one value{hint}")
            return self._parse_one(text, text)
        items = [item.strip() for item in text.removesuffix(",").split(",")]
        least, most = (self.count, self.count) if isinstance(self.count, int) else self.count
        if not least <= len(items) <= most:
            wanted = least if least == most else f"at least {least}" if most == math.inf else f"{least} to {most}"
            raise ParameterError(f"{self.name}={text}: takes {wanted} values, separated by commas")
        return [self._parse_one(item, text) for item in items]

    def _parse_one(self, item: str, text: str) -> Any:
        def refuse(reason: str) -> ParameterError:
            return ParameterError(f"{self.name}={text}: {reason}")

        value: Any = item
        if self.kind is bool:
            if item.lower() not in _FLAGS:
                raise refuse("takes 0 or 1")
            return _FLAGS[item.lower()]
        if self.kind is Key:
            try:
                require_key(item)
            except ParameterError as error:
                raise refuse(str(error)) from None
        elif self.kind in (int, float):
            if not _NUMBER.fullmatch(item) or not math.isfinite(float(item)):
                raise refuse(f"'{item}' is not a number")
            if self.kind is int and not float(item).is_integer():
                raise refuse("takes whole numbers")
            value = self.kind(float(item))
            too_low = (self.low is not None and value < self.low) or (self.above is not None and value <= self.above)
            if too_low or (self.high is not None and value > self.high):
                raise refuse(f"must be {self.limits()} {self.unit}".rstrip())
        if self.choices and value not in self.choices:
            names = [str(choice) for choice in self.choices]
            raise refuse(f"must be one of {', '.join(names)}{suggestion(item, names) if self.kind is str else ''}")
        return value

    def limits(self) -> str:
        if self.low is not None and self.high is not None:
            return f"from {self.low:.10g} to {self.high:.10g}"
        bounds = (("at least", self.low), ("above", self.above), ("at most", self.high))
        return " and ".join(f"{words} {bound:.10g}" for words, bound in bounds if bound is not None)


class Arguments(SimpleNamespace):
    """Every parameter as an attribute; `given` names those that the user set, and `operands` holds the bare words."""

    given: set[str]
    operands: list[str]


def parse_arguments(
    words: Sequence[str], params: Sequence[Param], takes_operands: bool = False, refused: dict[str, str] | None = None
) -> Arguments:
    """`refused` maps parameters that SU has and we leave out to the reason."""
    by_name = {name: param for param in params for name in (param.name, *param.aliases)}
    values: dict[str, Any] = {}
    operands: list[str] = []
    for word in _with_par_files(words):
        name, _, text = word.partition("=")
        if not _ASSIGNMENT.match(word):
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


def _with_par_files(words: Sequence[str], depth: int = 0) -> list[str]:
    """The words of `par=` files, and then the others, so that the command line wins."""
    paths = [word[4:] for word in words if word.startswith("par=")]
    if not paths:
        return list(words)
    if depth > 8:
        raise ParameterError(f"par={paths[0]}: parameter files name each other in a circle")
    from su_py.formats.parfile import read_parameters

    from_files = [word for path in paths for word in _with_par_files(read_parameters(path), depth + 1)]
    return from_files + [word for word in words if not word.startswith("par=")]


def _stray_word(word: str, by_name: dict[str, Param]) -> ParameterError:
    name = word.lstrip("-").partition("=")[0]
    if name in by_name:
        return ParameterError(f"'{word}' is not of the form key=value; write {name}=VALUE, with no spaces")
    hint = f"; to read a file, write <{word}" if "." in word and not _NUMBER.fullmatch(word) else "; see --help"
    return ParameterError(f"'{word}' is not of the form key=value{hint}")
