"""Imports run down the order of the layers, with no circle, and the programs' folder holds only programs."""

import ast
import graphlib

from su_py import programs
from su_py.cli.program import NAMESAKES
from tests.support import ROOT

LAYERS = "__main__ launch programs cli flow editor plot surveys formats methods models traces dsp api".split()
LAYERS += "options arrays files environment errors".split()
ON_ARRAYS_ALONE = ("methods", "models", "dsp")
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "su_py").rglob("*.py")
}
del FILES["su_py"]  # it imports nothing until a public name is asked for


def imported_by(module):
    """Also inside functions, and for the type checker alone."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            found |= {name if (name := f"{node.module}.{each.name}") in FILES else node.module for each in node.names}
    return found & FILES.keys()


IMPORTS = {module: imported_by(module) for module in FILES}


def layer(module):
    return module.split(".")[1]


def test_no_import_runs_upward():
    pairs = [(module, other) for module, others in IMPORTS.items() for other in others]
    assert len(pairs) > len(FILES)
    assert [pair for pair in pairs if LAYERS.index(layer(pair[1])) < LAYERS.index(layer(pair[0]))] == []
    assert [pair for pair in pairs if layer(pair[0]) in ON_ARRAYS_ALONE and layer(pair[1]) in ("traces", "files")] == []


def test_imports_make_no_circle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_the_programs_folder_holds_programs_and_none_imports_another():
    modules = {module for module, path in FILES.items() if layer(module) == "programs" and path.stem != "__init__"}
    assert sorted(module.rpartition(".")[2] for module in modules) == sorted(programs.names())
    assert [module for module in modules if IMPORTS[module] & modules] == []
    assert [name for name in programs.names() if programs.load(name).group == NAMESAKES] == programs.namesakes()
