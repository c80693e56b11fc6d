"""A first-order bound on the rounding error of a program at a point.

Two correct evaluations of f can differ by far more than one unit in the last place when large terms
cancel. This bound says by how much, so that no tolerance has to be chosen by eye.
"""

from typing import Any

import numpy as np

from seqdfo._problems.compiler.expression import Expression
from seqdfo._problems.compiler.program import ONE, Map, Program, X

_EPSILON = np.finfo(float).eps / 2
# Input errors are propagated by finite differences. They are magnified by this factor first, so
# that the operation's own rounding does not swamp them.
_MAGNIFY = 1024
_EXACT = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "sign", "where"}


def rounding_bound(program: Program, x: np.ndarray) -> float:
    """Return a first-order bound on the absolute rounding error in the program's value at x."""
    values, errors = np.zeros((2, program.size))
    values[ONE], values[X : X + program.n] = 1.0, x
    with np.errstate(all="ignore"):
        for stage in program.stages:
            if isinstance(stage, Map):
                span = slice(stage.start, stage.start + stage.count)
                values[span], errors[span] = _bounded(stage.expression, values, errors, {})
                continue
            for k, row in enumerate(stage.rows, stage.start):
                positions, weights = (np.array(part) for part in zip((ONE, 0.0), *row, strict=True))
                values[k], errors[k] = _sum(
                    weights * values[positions], weights * errors[positions]
                )
        terms = [k for term in program.terms for k in range(term.start, term.start + term.count)]
        return _sum(values[terms], errors[terms])[1]


def _sum(terms: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """Return the sum of the terms, and a bound on its error given the errors of the terms."""
    own = np.abs(terms).sum() + np.abs(terms.cumsum()).sum()
    return terms.sum(), np.abs(errors).sum() + _EPSILON * own


def _bounded(node: Any, values: np.ndarray, errors: np.ndarray, seen: dict[int, Any]) -> Any:
    """Return the value of an expression, and a first-order bound on its rounding error.

    `values` and `errors` are those of the workspace, and `seen` caches the results by node.
    """
    if not isinstance(node, Expression):
        return node, 0.0
    if node.operation == "read":
        return values[node.arguments[0]], errors[node.arguments[0]]
    if id(node) not in seen:
        inputs = [_bounded(argument, values, errors, seen) for argument in node.arguments]
        function, exact = getattr(np, node.operation), [value for value, _ in inputs]
        value = function(*exact) * 1.0
        error = _EPSILON * np.abs(value) * (node.operation not in _EXACT)
        for k, (_, inherited) in enumerate(inputs):
            moved = function(*exact[:k], exact[k] + _MAGNIFY * inherited, *exact[k + 1 :])
            error = error + np.abs(moved - value) / _MAGNIFY
        seen[id(node)] = value, error
    return seen[id(node)]
