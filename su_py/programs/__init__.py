"""One module a program, with its `PROGRAM` declaration and its `run` function. `classic` holds SU's namesakes."""

import importlib
import os
from collections.abc import Callable
from types import ModuleType

from su_py.cli import Job, Program


def _names_in(*folder: str) -> list[str]:
    files = os.listdir(os.path.join(os.path.dirname(__file__), *folder))
    return sorted(file[:-3] for file in files if not file.startswith(("_", ".")) and file.endswith(".py"))


def namesakes() -> list[str]:
    return _names_in("classic")


def names() -> list[str]:
    return _names_in() + namesakes()


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{'classic.' * (name in namesakes())}{name}")


def load(name: str) -> Program:
    program: Program = _module(name).PROGRAM
    return program._replace(name=name, other_keys=_keys_of_namesakes)


def _keys_of_namesakes() -> set[str]:
    declared = [load(name) for name in namesakes()]
    keys = {key for program in declared for param in program.all_params() for key in (param.name, *param.aliases)}
    return keys.union(*(program.passed_over.split() for program in declared))


def work_of(name: str) -> Callable[[Job], None]:
    return getattr(_module(name), "run", Job.apply_method)
