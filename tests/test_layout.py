"""The package's shape: no import circles, no crowded folder, and one class for each name."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from helpers import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in (ROOT / "glassfem").rglob("*.py")
}


def imported_by(tree):
    """The package's modules that a module imports anywhere: at its top, for types, or inside a function."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (name if name in MODULES else node.module for name in names)


def test_no_module_is_in_an_import_circle():
    imports = {name: set(imported_by(tree)) & set(MODULES) for name, tree in MODULES.items()}
    assert len(list(TopologicalSorter(imports).static_order())) == len(MODULES)


def test_no_folder_has_more_than_16_modules():
    folders = Counter(path.parent for path in (ROOT / "glassfem").rglob("*.py") if path.stem != "__init__")
    assert [folder for folder, count in folders.items() if count > 16] == []


def test_no_two_classes_have_one_name():
    classes = Counter(
        node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in classes.items() if count > 1 and not name.startswith("_")] == []
