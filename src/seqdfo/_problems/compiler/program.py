"""Arranges an S2MPJ objective as stages that fill one workspace.

    f(x) = x'Hx / 2 + sum over groups of G(a'x - b + sum over elements of w E(x)) / s

The workspace starts with the number 1 and x. Each stage appends its results: the elements, one
stage a type; the groups' arguments; the groups, one stage a type. The last are summed.
Defaults for missing data follow `evalgrsum` in S2MPJ's s2mpjlib.py.
"""

import ast
from collections import defaultdict
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from seqdfo._problems.compiler.expression import Untranslatable, read
from seqdfo._problems.compiler.tracing import trace

LANES = 8  # stages work on this many values at once, so each is padded to a multiple
ONE, X = 0, 1  # the workspace positions of the constant 1 and of the first variable
Row = list[tuple[int, float]]  # (workspace position, weight)


@dataclass
class Map:
    """A stage that puts `count` values of an expression in the workspace, from `start` on."""

    start: int
    count: int
    expression: Any


@dataclass
class Combine:
    """A stage that puts one weighted sum for each row in the workspace, from `start` on."""

    start: int
    rows: list[Row]


@dataclass
class Program:
    """The stages that compute a function of n variables, in the order in which they run."""

    n: int
    size: int  # the length of the workspace
    stages: list[Map | Combine] = field(default_factory=list)
    terms: list[Map] = field(default_factory=list)  # f is the sum of all their values

    def reserve(self, count: int) -> int:
        """Set aside room for `count` intermediate values, and return the position of the first.

        The room is in the workspace, the one array that holds x and the results of all stages. It
        is rounded up to a multiple of the vector length.
        """
        start = self.size
        self.size += count + -count % LANES
        return start

    def map(self, count: int, expression: Any) -> Map:
        """Append a `Map` stage, and return it."""
        stage = Map(self.reserve(count), count, expression)
        self.stages.append(stage)
        return stage

    def combine(self, rows: list[Row]) -> np.ndarray:
        """Append a stage that computes one weighted sum for each row, and return their positions.

        A row lists the workspace position and the weight of each term.
        """
        stage = Combine(self.reserve(len(rows)), rows)
        self.stages.append(stage)
        return stage.start + np.arange(len(rows))


def translate(sif: Any, methods: dict[str, ast.FunctionDef]) -> Program:
    """Return the program for the objective of the S2MPJ object `sif`, which has these methods."""
    sif.getglobs()
    program = Program(sif.n, size=X + sif.n)
    groups = [int(group) for group in getattr(sif, "objgrps", [])]
    positions = _add_elements(program, sif, methods, groups)
    by_type = defaultdict(list)
    for group in groups:
        by_type[_entry(sif, "grftype", group, "TRIVIAL")].append(group)
    for name, members in by_type.items():
        value = read(program.combine([_argument(sif, group, positions) for group in members]))
        if name != "TRIVIAL":
            value = trace(_method(methods, name), _owner(sif, "grpar", members), value)
        scales = np.array([_number(sif, "gscale", group, 1.0) for group in members])
        scales[np.abs(scales) <= 1e-15] = 1.0
        program.terms.append(program.map(len(members), value / _simplest(scales)))
    if hasattr(sif, "H") and (h := sif.H.tocoo()).nnz:
        program.terms.append(program.map(h.nnz, read(X + h.row) * read(X + h.col) * (h.data / 2)))
    return program


def _add_elements(
    program: Program, sif: Any, methods: dict[str, ast.FunctionDef], groups: list[int]
) -> dict[int, int]:
    """Add a stage for each element type in use. Return each element's position in the workspace."""
    by_type = defaultdict(list)
    for element in sorted({int(e) for group in groups for e in _entry(sif, "grelt", group, [])}):
        by_type[sif.elftype[element]].append(element)
    positions: dict[int, int] = {}
    for name, members in by_type.items():
        indices = np.array([sif.elvar[element] for element in members], dtype=int)
        if indices.min() < 0 or indices.max() >= sif.n:
            raise Untranslatable(f"{name} reads a variable that does not exist")
        variables = np.array([[read(X + column)] for column in indices.T], dtype=object)
        value = trace(_method(methods, name), _owner(sif, "elpar", members), variables)
        start = program.map(len(members), value).start
        positions |= {element: start + k for k, element in enumerate(members)}
    return positions


def _argument(sif: Any, group: int, positions: dict[int, int]) -> Row:
    """Return the row for a group's argument, a'x - b + sum of w E(x), added in S2MPJ's order."""
    row: Row = []
    if hasattr(sif, "A") and group < sif.A.shape[0]:
        span = slice(*sif.A.indptr[group : group + 2])
        row += zip((X + sif.A.indices[span]).tolist(), sif.A.data[span].tolist(), strict=True)
    if constant := _number(sif, "gconst", group, 0.0):
        row.append((ONE, -constant))
    weights = _entry(sif, "grelw", group, None)
    for k, element in enumerate(_entry(sif, "grelt", group, [])):
        row.append((positions[int(element)], 1.0 if weights is None else float(weights[k])))
    return row


def _owner(sif: Any, table: str, members: list[int]) -> SimpleNamespace:
    """Return a stand-in for the problem's `self`, with which one trace covers all the members.

    In its parameter table, member 0 holds arrays with the parameters of all the members.
    """
    rows = [_entry(sif, table, member, []) for member in members]
    columns = [_simplest(np.array(column, dtype=float)) for column in zip(*rows, strict=False)]
    shared = {name: getattr(sif, name) for name in ("efpar", "gfpar") if hasattr(sif, name)}
    return SimpleNamespace(**shared, **{table: [columns]})


def _simplest(column: np.ndarray) -> Any:
    """Return one number if all entries are equal, or else the array.

    This lets the compiler recognise a constant exponent that is a small integer.
    """
    return column[0] if (column == column[0]).all() else column


def _method(methods: dict[str, ast.FunctionDef], name: str) -> ast.FunctionDef:
    if name not in methods:
        raise Untranslatable(f"{name} is not a method of the problem")
    return methods[name]


def _entry(sif: Any, table: str, index: int, default: Any) -> Any:
    """Return an entry of one of the S2MPJ object's tables, or the default if it is missing."""
    values = getattr(sif, table, ())
    return default if index >= len(values) or values[index] is None else values[index]


def _number(sif: Any, table: str, index: int, default: float) -> float:
    """Return an entry of one of the S2MPJ problem's tables as a float, or `default`."""
    return float(np.asarray(_entry(sif, table, index, default)).item())
