"""One module a program, each with a `PROGRAM` declaration. `classic` holds SU's namesakes."""

import importlib
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from su_py.cli.program import Program


def _names_in(*folder: str) -> list[str]:
    files = os.listdir(os.path.join(os.path.dirname(__file__), *folder))
    return sorted(file[:-3] for file in files if file.startswith("su") and file.endswith(".py"))


def namesakes() -> list[str]:
    return _names_in("classic")


def names() -> list[str]:
    return _names_in() + namesakes()


def load(name: str) -> "Program":
    package = f"{__name__}.classic" if name in namesakes() else __name__
    program: Program = importlib.import_module(f"{package}.{name}").PROGRAM
    return program
