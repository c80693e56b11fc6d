"""The structure of the source: which way imports point, and that a name means one thing."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from seqdfo._workflow.locations import PACKAGE

from helpers.commands import ROOT

BASE = {"_box", "_errors", "_files"}
PAPER = BASE | {"_direct_search"}
SOLVER = PAPER | {"_solver"}
EXPERIMENT = SOLVER | {"_problems", "_experiment"}
# `seqdfo` is the package's own __init__, which holds the version and the public names.
ANALYSIS = EXPERIMENT | {"theory", "_analysis", "seqdfo"}
MAY_IMPORT = {
    "_errors": set(),
    "_files": set(),
    "_box": BASE,
    "_direct_search": BASE,
    "_solver": SOLVER,
    "_problems": BASE,
    "theory": PAPER,
    "_experiment": EXPERIMENT | {"seqdfo"},
    "_analysis": ANALYSIS,
    "_workflow": ANALYSIS,
    "__init__": SOLVER | {"_problems"},
}


def nodes_of(file):
    return ast.walk(ast.parse(file.read_bytes()))


def names_imported_by(file):
    """Return the parts of each dotted name that a file imports, also inside functions."""
    names = []
    for node in nodes_of(file):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [f"{prefix}{alias.name}".split(".") for alias in node.names]
    return names


def layers_imported_by(file):
    names = names_imported_by(file)
    layers = {parts[:2][-1] for parts in names if parts[0] == "seqdfo"}
    return {layer if layer in MAY_IMPORT or layer == "_cli" else "seqdfo" for layer in layers}


def test_imports_point_one_way():
    wrong = {}
    for file in PACKAGE.rglob("*.py"):
        layer = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if layer not in ("_cli", "__main__"):  # the command stands above the workflow
            wrong[file] = layers_imported_by(file) - MAY_IMPORT[layer] - {layer}
    assert not {file: layers for file, layers in wrong.items() if layers}
    assert {"_direct_search", "_problems"} <= layers_imported_by(PACKAGE / "_experiment/runs.py")


def test_no_modules_import_each_other():
    files = {
        file.relative_to(PACKAGE.parent).with_suffix("").parts: file
        for file in PACKAGE.rglob("*.py")
    }
    imports = {
        module: {tuple(name[:end]) for name in names_imported_by(file) for end in (None, -1)}
        for module, file in files.items()
    }
    graph = {module: names & files.keys() for module, names in imports.items()}
    assert ("seqdfo", "_solver", "run", "driver") in graph["seqdfo", "_solver", "minimize"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the modules


def test_no_two_classes_share_a_name():
    nodes = (node for file in PACKAGE.rglob("*.py") for node in nodes_of(file))
    uses = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in uses.items() if count > 1] == []


def test_no_test_module_imports_another():
    for file in (ROOT / "tests").rglob("*.py"):
        parts = {part for name in names_imported_by(file) for part in name}
        assert not [part for part in parts if part.startswith("test_")], file
