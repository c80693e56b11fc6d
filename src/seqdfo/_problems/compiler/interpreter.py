"""Runs a program in NumPy, one stage at a time."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from seqdfo._problems.compiler.expression import Expression
from seqdfo._problems.compiler.program import ONE, Combine, Map, Program, X

StageFunction = Callable[[np.ndarray], Any]  # computes a stage's values from the workspace


def interpreted(program: Program) -> Callable[[np.ndarray], float]:
    """Return the function f(x) that the program computes."""
    stages = [_stage_function(stage) for stage in program.stages]
    terms = [k for term in program.terms for k in range(term.start, term.start + term.count)]
    summed = np.array(terms, dtype=int)

    def f(x: np.ndarray) -> float:
        workspace = np.empty(program.size)
        workspace[ONE], workspace[X : X + program.n] = 1.0, x.ravel()
        with np.errstate(all="ignore"):
            for span, compute in stages:
                workspace[span] = compute(workspace)
            return float(workspace[summed].sum())

    return f


def _stage_function(stage: Map | Combine) -> tuple[slice, StageFunction]:
    """Return the part of the workspace that a stage fills, and the function that computes it."""
    if isinstance(stage, Map):
        return slice(stage.start, stage.start + stage.count), partial(_mapped, stage.expression)
    count = len(stage.rows)
    rows = np.repeat(np.arange(count), [len(row) for row in stage.rows])
    positions = np.array([position for row in stage.rows for position, _ in row], dtype=int)
    weights = np.array([weight for row in stage.rows for _, weight in row])
    span = slice(stage.start, stage.start + count)
    return span, lambda workspace: np.bincount(rows, weights * workspace[positions], count)


def _mapped(expression: Any, workspace: np.ndarray) -> Any:
    """Evaluate an expression with NumPy, reading its inputs from the workspace."""
    return _value(expression, workspace, seen={})


def _value(node: Any, workspace: np.ndarray, seen: dict[int, Any]) -> Any:
    """Return the value of an expression. `seen` caches shared subexpressions by their id."""
    if not isinstance(node, Expression):
        return node
    if node.operation == "read":
        return workspace[node.arguments[0]]
    if id(node) not in seen:
        inputs = [_value(argument, workspace, seen) for argument in node.arguments]
        seen[id(node)] = np.asarray(getattr(np, node.operation)(*inputs), dtype=float)
    return seen[id(node)]
