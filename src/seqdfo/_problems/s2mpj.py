"""Finds S2MPJ's files and builds its problem objects, without changing sys.path or sys.modules."""

import ast
import csv
import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from seqdfo._errors import InputError
from seqdfo._problems.appending import NAMES, rewritten, spare_room

_PARAMETER = re.compile(r"if nargin<\d+:\s+v_\['([^']+)'\] = (int|float)\(([^)]+)\)")


@cache
def _packaged() -> Path:
    """Return the folder of the copy of S2MPJ that the package optiprofiler ships."""
    # Importing optiprofiler takes seconds, and only its files are needed.
    spec = find_spec("optiprofiler")
    if spec is None or spec.origin is None:
        message = (
            "Test problems need optiprofiler, which ships S2MPJ's problems. "
            "Install the full seqdfo, with its dependencies."
        )
        raise ModuleNotFoundError(message, name="optiprofiler")
    return Path(spec.origin).parent / "problem_libs" / "s2mpj"


@cache
def index() -> dict[str, dict[str, str]]:
    """Return optiprofiler's facts on each packaged problem, such as its `ptype` and `dim`."""
    with (_packaged() / "probinfo_python.csv").open(encoding="utf-8") as file:
        return {row["problem_name"]: row for row in csv.DictReader(file)}


def unconstrained() -> list[str]:
    """Return the names of the packaged problems that have neither constraints nor bounds."""
    return [name for name, facts in index().items() if facts["ptype"] == "u"]


@dataclass(frozen=True)
class Source:
    """The Python file of one S2MPJ problem."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def library(self) -> Path:
        """The path of s2mpjlib.py, the library on which the problem's file depends."""
        return self.path.parent.parent / "s2mpjlib.py"

    @property
    def facts(self) -> dict[str, str]:
        """The problem's row of `index`, or {} for a user's checkout, which has no index."""
        return index().get(self.name, {}) if self.path.is_relative_to(_packaged()) else {}

    @cached_property
    def _text(self) -> str:
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def defaults(self) -> dict[str, int | float]:
        """The SIF parameters with their defaults, in the order that the constructor takes them."""
        found = _PARAMETER.findall(self._text)
        return {key: float(v) if kind == "float" else int(float(v)) for key, kind, v in found}

    @cached_property
    def _tree(self) -> ast.Module:
        return ast.parse(rewritten(self._text).replace("from s2mpjlib import *", ""), self.path)

    @cached_property
    def methods(self) -> dict[str, ast.FunctionDef]:
        """The syntax trees of the problem's methods, by name, for the compiler to trace."""
        classes = [node for node in self._tree.body if isinstance(node, ast.ClassDef)]
        return {m.name: m for c in classes for m in c.body if isinstance(m, ast.FunctionDef)}

    @cached_property
    def _class(self) -> Any:
        names = dict(_library(self.library))
        exec(compile(self._tree, self.path, "exec"), names)
        return names[self.name]

    def construct(self, *arguments: float) -> Any:
        """Return the S2MPJ object for these values of the SIF parameters."""
        with spare_room():
            return self._class(*arguments)


@cache
def _library(path: Path) -> dict[str, Any]:
    """Execute s2mpjlib.py, and return the names that it defines."""
    names: dict[str, Any] = dict(NAMES)
    exec(compile(rewritten(path.read_text(encoding="utf-8")), path, "exec"), names)
    return names


@cache
def sources(checkout: str | None = None) -> dict[str, Source]:
    """Return the problem files of an S2MPJ checkout, or of the packaged copy, by name."""
    root = Path(checkout).expanduser() if checkout else _packaged() / "src"
    if not (root / "s2mpjlib.py").is_file() or not (root / "python_problems").is_dir():
        raise InputError(
            f"{root} is not an S2MPJ checkout: it must hold s2mpjlib.py and python_problems/."
        )
    return {path.stem: Source(path) for path in (root / "python_problems").glob("*.py")}
