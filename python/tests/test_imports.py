"""The modules of the package form layers: none imports itself, directly or through others."""

import ast
import graphlib
from pathlib import Path

import pytest

import bezout


def read_package(root):
    """The text of each module, by its path from the package's own name on. A package's path ends in `__init__`."""
    return {
        path.relative_to(root.parent).with_suffix("").parts: path.read_text(encoding="utf-8")
        for path in root.rglob("*.py")
    }


def imported_by(module, package):
    """The modules of `package` that `module` imports anywhere: at its top, in a function, or only for type checkers."""

    def find(path):
        return next((found for found in (path, (*path, "__init__")) if found in package), None)

    found = set()
    for node in ast.walk(ast.parse(package[module])):
        if isinstance(node, ast.Import):
            found.update(find(tuple(alias.name.split("."))) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module[: -node.level] if node.level else ()
            if node.module:
                base += tuple(node.module.split("."))
            # In `from a import b`, `b` is either a module or a name that `a` defines.
            found.update(find((*base, alias.name)) or find(base) for alias in node.names)
    return found - {None}


def find_circle(package):
    """Some modules that import each other in a circle, or None."""
    try:
        graphlib.TopologicalSorter({module: imported_by(module, package) for module in package}).prepare()
    except graphlib.CycleError as error:
        return [".".join(module) for module in error.args[1]]
    return None


def test_no_modules_import_each_other_in_a_circle():
    package = read_package(Path(bezout.__file__).parent)
    assert ("bezout", "sexp") in imported_by(("bezout", "cluster", "worker"), package)
    assert find_circle(package) is None


@pytest.mark.parametrize(
    "back",
    [
        "from .high import f",
        "from . import high",
        "from . import name_of_the_package",
        "import p.high",
        "from p.high import f",
        "def f():\n    from .high import f",
        "if TYPE_CHECKING:\n    from .high import T",
    ],
)
def test_a_circle_is_found_however_it_is_written(back):
    package = {("p", "__init__"): "from . import high", ("p", "high"): "from .low import g", ("p", "low"): "import os"}
    assert find_circle(package) is None
    assert "p.low" in find_circle(package | {("p", "low"): back})
