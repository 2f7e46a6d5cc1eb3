"""Make a method's public function: a keyword for each of its options, with their checks and their documentation."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np

from su_py.errors import warn
from su_py.options import Options, Param, check_durations

_DT = Param("dt", float, "sample interval", unit="s", above=0)
# What a method's docstring need not say again.
_USUAL = {
    "samples": "samples : array_like\n    One trace, or (traces, samples).",
    "traces": "traces : Traces\n    Headers and samples.",
    "file": "file : str, path or binary file\n    The file's name, or the file already open.",
    "endian": "endian : str, optional\n    big or little; by default detected, or SU_PY_ENDIAN, else big.",
    "dt": "dt : float\n    Sample interval (s).",
    "sources, receivers": "sources, receivers : array_like\n    Each pick's two positions along the line (m).",
    "times": "times : array_like\n    The first breaks (s), NaN for none.",
    "errors": "errors : float or array_like, optional\n    Standard errors (s); by default from their roughness.",
    "source_heights, receiver_heights": (
        "source_heights, receiver_heights : float or array_like, default 0.0\n    The ground's height at each (m)."
    ),
    "start": "start : float or array_like, default 0.0\n    Time of the first sample (s), for all traces or for each.",
}
_RAISES = """Raises
------
ParameterError
    If an argument is out of its range, or does not suit the others or the traces.
DataError
    If the data are damaged, hold NaN or infinity where they must not, or cannot give an answer.

"""
_PARAMETERS = re.compile(r"(?:Parameters\n-+\n(.*?)\n\n)?(?=Returns\n|\Z)", re.S)


def public(method: Callable[..., Any]) -> Callable[..., Any]:
    """`method` with its `options` record spread out as keywords."""
    own = inspect.signature(method)
    record: type[Options] = own.parameters["options"].annotation if "options" in own.parameters else Options
    kinds = {name: kind for base in record.__mro__[::-1] for name, kind in inspect.get_annotations(base).items()}
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kinds[name], default=param.default)
        for name, param in record.PARAMS.items()
    ]
    keywords = [key.replace(default=key.empty) if record.PARAMS[key.name].required else key for key in keywords]
    data = [parameter for name, parameter in own.parameters.items() if name != "options"]
    signature = own.replace(parameters=data + keywords)

    def function(*arguments: Any, **named: Any) -> Any:
        names = {parameter.name for parameter in data}
        options = record(**{name: value for name, value in named.items() if name not in names})
        given = {name: value for name, value in signature.bind(*arguments, **named).arguments.items() if name in names}
        if "dt" in given and (given["dt"] is not None or own.parameters["dt"].default is not None):
            given["dt"] = _DT.check(given["dt"])
            if durations := options.durations():
                check_durations(durations, np.atleast_1d(given[data[0].name]).shape[-1], given["dt"])
        for idle, because in options.idle():
            for name in sorted(options.changed().keys() & idle.split()):
                warn(f"{name}= has no effect {because}")
        return method(**given, **({"options": options} if record.PARAMS else {}))

    function.__name__ = function.__qualname__ = method.__name__
    function.__module__, function.__doc__ = "su_py", _documented(method, signature, record)
    function.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _documented(method: Callable[..., Any], signature: inspect.Signature, record: type[Options]) -> str:
    """The method's NumPy-style docstring, with every parameter listed and what it raises."""
    before, listed, after = _PARAMETERS.split(inspect.getdoc(method) or "", maxsplit=1)
    entries = _USUAL | {entry.partition(" :")[0]: entry for entry in re.split(r"\n(?=\S)", listed or "")}
    for name, param in record.PARAMS.items():
        kind = f"{param.kind.__name__} or sequence of {param.kind.__name__}" if param.count else param.kind.__name__
        default = "" if param.required else ", optional" if param.default is None else f", default {param.default!r}"
        meaning = textwrap.fill(param.describe(), 96)
        entries[name] = f"{name} : {kind}{default}\n" + textwrap.indent(f"{meaning[0].upper()}{meaning[1:]}.", "    ")
    # Entries such as "up, down : array_like" serve several parameters.
    by_name = {name: entry for names, entry in entries.items() for name in names.split(", ")}
    parameters = "\n".join(dict.fromkeys(by_name[name] for name in signature.parameters if name in by_name))
    returns, *rest = re.split(r"(?=^(?:Notes|Examples)\n)", after, maxsplit=1, flags=re.M)
    return f"{before.rstrip()}\n\nParameters\n----------\n{parameters}\n\n{returns}{_RAISES}{''.join(rest)}".rstrip()
