"""Runs an S2MPJ element or group method on symbolic values.

The method runs with nargout = 1, and only what its result depends on is compiled later, so the
terms that exist for derivatives drop out.
"""

import ast
from types import SimpleNamespace
from typing import Any

import numpy as np

from seqdfo._problems.compiler.expression import Expression, Untranslatable, where

Scope = dict[str, Any]
_RESULT = "return"  # no variable can have this name
_NUMPY = SimpleNamespace(**vars(np) | {"zeros": lambda shape: np.full(shape, 0.0, dtype=object)})
_NAMES = {
    "np": _NUMPY,
    "max": np.maximum,
    "min": np.minimum,
    "to_scalar": lambda value: value.item() if isinstance(value, np.ndarray) else value,
}


def trace(method: ast.FunctionDef, owner: SimpleNamespace, variables: Any) -> Any:
    """Return an element or group method's value as an expression of the symbolic `variables`.

    The method sees `owner` as `self`, and is told that it computes element or group number 0.
    """
    scope = _NAMES | {"self": owner, "nargout": 1, "args": (variables, 0)}
    try:
        with np.errstate(all="ignore"):
            _run(method.body, scope)
        return scope[_RESULT]
    except Exception as error:
        raise Untranslatable(f"{method.name}: {error}") from error


def _run(statements: list[ast.stmt], scope: Scope) -> None:
    """Execute statements up to the first `return`, and store its value in the scope."""
    for statement in statements:
        match statement:
            case ast.Import(names=[ast.alias(name="numpy", asname="np")]):
                pass
            case ast.Assign():
                exec(compile(ast.Module([statement], []), "<S2MPJ>", "exec"), scope)
            case ast.Return(value=ast.expr() as value):
                scope[_RESULT] = _evaluate(value, scope)
            case ast.If():
                _branch(statement, scope)
            case _:
                raise Untranslatable(f"a {type(statement).__name__} statement")
        if _RESULT in scope:
            return


def _evaluate(node: ast.expr, scope: Scope) -> Any:
    return eval(compile(ast.Expression(node), "<S2MPJ>", "eval"), scope)


def _branch(statement: ast.If, scope: Scope) -> None:
    """Execute an `if`. If its condition is symbolic, run both branches and select with `where`."""
    condition = _evaluate(statement.test, scope)
    if not isinstance(condition, Expression | np.ndarray):
        _run(statement.body if condition else statement.orelse, scope)
        return
    for node in ast.walk(statement):
        stores_item = isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store)
        if stores_item or isinstance(node, ast.Return):
            raise Untranslatable("a branch that does more than set variables")
    taken, other = dict(scope), dict(scope)
    _run(statement.body, taken)
    _run(statement.orelse, other)
    for name in taken | other:
        if taken.get(name) is not other.get(name):
            scope[name] = where(condition, taken.get(name, np.nan), other.get(name, np.nan))
