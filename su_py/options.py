"""Options, each declared once. The shell's parser, the help, and Python's checks and documentation all read these."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, get_args, get_origin

import numpy as np

from su_py.errors import ParameterError, suggestion

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:
    dataclass_transform = lambda **_: lambda record: record  # noqa: E731 (it is in typing only from Python 3.11)

ANY_COUNT = (1, math.inf)
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FLAGS = {"0": False, "1": True, "no": False, "yes": True, "false": False, "true": True}

Record = TypeVar("Record", bound="Options")
Idle = Iterable[tuple[str, str]]


def show(value: Any) -> str:
    """A value as it would be typed."""
    if isinstance(value, (list, tuple)):
        return ",".join(show(item) for item in value)
    if isinstance(value, bool):
        return str(int(value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value


@dataclass(frozen=True, repr=False)
class Param:
    """One `key=value` parameter.

    `kind` is float, int, bool, str, or a subclass of str that refuses what it cannot be. `count` makes it a list of
    that many values, or of (least, most). `low` and `high` are inclusive bounds, and `above` an exclusive one. `unset`
    tells the reader what happens when a parameter with no default is left out. With `repeats`, the value is the list
    of every occurrence; otherwise the last one wins, as in SU. A `duration` is a length of time within a trace.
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
    duration: bool = False

    def but(self, **changes: Any) -> Any:
        return replace(self, **changes)

    def parse(self, text: str) -> Any:
        """The checked value of what was typed."""
        if not text and self.default != "":
            raise ParameterError(f"{self.name}= has no value; leave no space after the =")
        if self.count is not None:
            return self.check([self._read(item.strip()) for item in text.removesuffix(",").split(",")], text)
        try:
            return self.check(self._read(text), text)
        except ParameterError:
            if "," not in text or self.kind is str:
                raise
            hint = "; write decimals with a point" if self.kind is float else ""
            raise ParameterError(f"{self.name}={text}: takes one value{hint}") from None

    def _read(self, item: str) -> Any:
        if self.kind is bool:
            return _FLAGS.get(item.lower(), item)
        return float(item) if self.kind in (int, float) and NUMBER.fullmatch(item) else item

    def check(self, value: Any, typed: str | None = None) -> Any:
        """The value as its kind, or as a list of those."""
        value = _plain(value)
        try:
            if self.count is None:
                return self._check_one(value)
            items = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
            least, most = (self.count, self.count) if isinstance(self.count, int) else self.count
            if not least <= len(items) <= most:
                wanted = least if least == most else f"at least {least}" if most == math.inf else f"{least} to {most}"
                raise ParameterError(f"takes {wanted} values, separated by commas")
            return [self._check_one(_plain(item)) for item in items]
        except ParameterError as error:
            raise ParameterError(f"{self.name}={typed or show(value)}: {error}") from None

    def _check_one(self, value: Any) -> Any:
        if self.kind is bool and value not in (0, 1):
            raise ParameterError("takes 0 or 1")
        if self.kind in (int, float):
            if not isinstance(value, numbers.Real) or not math.isfinite(value):
                raise ParameterError(f"'{value}' is not a number")
            number = float(value)
            if self.kind is int and not number.is_integer():
                raise ParameterError("takes whole numbers")
            too_low = (self.low is not None and number < self.low) or (self.above is not None and number <= self.above)
            if too_low or (self.high is not None and number > self.high):
                raise ParameterError(f"must be {self.limits()} {self.unit}".rstrip())
        value = self.kind(value.lower() if self.choices and isinstance(value, str) else value)
        if self.choices and value not in self.choices:
            names = [str(choice) for choice in self.choices]
            raise ParameterError(
                f"must be one of {', '.join(names)}{suggestion(value, names) if self.kind is str else ''}"
            )
        return value

    def limits(self) -> str:
        if self.low is not None and self.high is not None:
            return f"from {self.low:.10g} to {self.high:.10g}"
        bounds = (("at least", self.low), ("above", self.above), ("at most", self.high))
        return " and ".join(f"{words} {bound:.10g}" for words, bound in bounds if bound is not None)

    def describe(self) -> str:
        notes = [self.unit, " | ".join(map(str, self.choices)), self.limits()]
        notes.append("required" if self.required else self.unset and f"default: {self.unset}")
        brackets = "; ".join(note for note in (*notes, *(f"also {alias}=" for alias in self.aliases)) if note)
        return f"{self.meaning} ({brackets})" if brackets else self.meaning


def option(meaning: str, default: Any = None, unit: str = "", key: str = "", **limits: Any) -> Any:
    """A field of `Options`, which gives it its name and kind. `key` is its name in the shell, where that differs."""
    return Param(key, object, meaning, default, unit, **limits)


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Options:
    """A method's options as a typed record, which can hold only values that pass their checks."""

    PARAMS: ClassVar[dict[str, Any]] = {}  # each field's Param, which another record may take over

    def __init_subclass__(cls) -> None:
        cls.PARAMS = {name: param for base in cls.__bases__ for name, param in getattr(base, "PARAMS", {}).items()}
        for name, kind in cls.__annotations__.items():
            param, count = vars(cls)[name], None
            while get_args(kind):  # down to the float in `Sequence[float] | None`
                count, kind = ANY_COUNT if get_origin(kind) is Sequence else count, get_args(kind)[0]
            cls.PARAMS[name] = param.but(name=param.name or name, kind=kind, count=param.count or count)

    def __init__(self, **values: Any) -> None:
        if unknown := sorted(values.keys() - self.PARAMS.keys()):
            raise TypeError(f"unexpected keyword argument '{unknown[0]}'{suggestion(unknown[0], self.PARAMS)}")
        for name, param in self.PARAMS.items():
            if param.required and name not in values:
                raise TypeError(f"missing keyword argument '{name}': {param.meaning}")
            value = values.get(name, param.default)
            if value is not None or param.default is not None or param.required:
                value = (param if param.name == name else param.but(name=name)).check(value)
            setattr(self, name, value)
        self.check()

    def check(self) -> None:
        """Refuse values that cannot go together."""

    def idle(self) -> Idle:
        """The names, parted by spaces, of options that have no effect beside the others, each lot with its reason."""
        return ()

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: value for name, value in vars(self).items() if value != self.PARAMS[name].default}

    def but(self: Record, **changes: Any) -> Record:
        return type(self)(**vars(self) | changes)

    def durations(self) -> dict[str, float]:
        return {name: value for name, value in self.changed().items() if self.PARAMS[name].duration and value}


def check_durations(durations: dict[str, float], ns: int, dt: float) -> None:
    """Refuse a length of time far longer than the traces, which is milliseconds typed for seconds."""
    for name, seconds in durations.items():
        if abs(seconds) > 2 * ns * dt:
            raise ParameterError(
                f"{name}={seconds:g} is longer than the traces, which last {ns * dt:g} s; times are in seconds"
            )
