"""Which way imports point."""

import ast

from seqdfo._workflow.locations import PACKAGE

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


def layers_imported_by(file):
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [f"{prefix}{alias.name}".split(".") for alias in node.names]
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
