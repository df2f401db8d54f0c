"""The layers of src/: each folder uses only those before it, and no files import each other in a circle."""

import graphlib
import re
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"
FOLDERS = [
    "base", "num", "term", "sat", "graph", "theory", "lia", "divisibility", "nonlinear", "equality", "arrays",
    "datatypes", "quantifiers", "euclid", "translate", "preprocess", "local_search", "proof", "solver", "smtlib",
    "command",
]  # fmt: skip


def module_of(file):
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


# The text of each module, without its tests. Those may use any layer.
MODULES = {
    module_of(file): file.read_text().split("#[cfg(test)]\nmod tests {")[0]
    for file in SOURCE.rglob("*.rs")
    if "tests" not in module_of(file)
}


def paths_in(tree):
    """The paths of a `use` tree: `a::{b, c::{d}}` has `a::b` and `a::c::d`."""
    prefixes, path = [[]], []
    for token in re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree) + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in "},":
            path.append(token)
            continue
        elif path:
            yield prefixes[-1] + path
        if token == "}":
            prefixes.pop()
        path = []


def imports(module, only_public=False):
    """The paths from the crate's root that `module` imports."""
    for visibility, tree in re.findall(r"^\s*(pub(?:\(\w+\))? )?use ([^;]*);", MODULES[module], re.MULTILINE):
        for path in paths_in(tree) if visibility or not only_public else ():
            ups = path.count("super")
            if path[0] == "crate":
                yield tuple(path[1:])
            elif ups or (*module, path[0]) in MODULES:
                yield (*module[: len(module) - ups], *path[ups:])


def home_of(path):
    """The module that defines the item at `path`, through any re-exports."""
    module = next(path[:length] for length in range(len(path), -1, -1) if path[:length] in MODULES)
    item = path[len(module) : len(module) + 1]
    for exported in imports(module, only_public=True):
        if exported[-1:] == item and exported != module + item:
            return home_of(exported)
    return module


USES = {module: {home_of(path) for path in imports(module)} - {module} for module in MODULES}


class Layers(unittest.TestCase):
    def test_imports_are_followed_through_re_exports(self):
        self.assertEqual(list(paths_in("a::{b, c::{d as e}}")), [["a", "b"], ["a", "c", "d"]])
        self.assertIn(("graph", "view"), USES["theory", "relevance"])

    def test_each_folder_uses_only_those_before_it(self):
        self.assertCountEqual(FOLDERS, [folder.name for folder in SOURCE.iterdir() if folder.is_dir()])
        for module, used in USES.items():
            if module and module[0] in FOLDERS:
                allowed = FOLDERS[: FOLDERS.index(module[0]) + 1]
                self.assertEqual([other for other in used if not other or other[0] not in allowed], [], module)

    def test_no_files_import_each_other_in_a_circle(self):
        graphlib.TopologicalSorter(USES).prepare()

    def test_the_boolean_search_knows_no_term_and_no_number(self):
        used = {other[0] for module in USES if module[:1] == ("sat",) for other in USES[module]}
        self.assertEqual(used, {"base", "sat"})

    def test_each_folder_has_tests_of_its_own(self):
        for folder in FOLDERS:
            self.assertTrue(any("#[test]" in file.read_text() for file in (SOURCE / folder).rglob("*.rs")), folder)
