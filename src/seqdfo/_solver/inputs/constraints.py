"""Converts the user's inequality constraints from any of SciPy's forms, and evaluates them.

A *slack* is the amount by which one side of one inequality holds. It is negative if that is
violated.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from seqdfo._errors import InputError

# A limit is relaxed by up to this relative amount to admit x0, so that 0.1 + 0.2 <= 0.3 holds.
_ROUNDING = 1e-14
_FORMS = "a LinearConstraint, a NonlinearConstraint or a dict with 'type' and 'fun'"
_EQUALITY = (
    "is an equality, but seqdfo takes only inequalities. "
    "Solve it for one variable inside fun, or fix a variable by its bounds."
)


class Constraint(NamedTuple):
    """The inequalities lower <= fun(x) <= upper, where `fun` may return several numbers."""

    fun: Callable[[np.ndarray], Any]
    lower: np.ndarray
    upper: np.ndarray

    def slacks(self, x: np.ndarray) -> np.ndarray:
        """Return the slack at x for each finite limit: first the lower ones, and then the upper."""
        values = np.ravel(self.fun(x.copy()))
        low, high = self.lower > -np.inf, self.upper < np.inf
        return np.concatenate([values[low] - self.lower[low], self.upper[high] - values[high]])


def slacks(constraints: Sequence[Constraint], x: np.ndarray) -> np.ndarray:
    """Return a row of all slacks for each row of x. A row is feasible if all of them are >= 0."""
    return np.array([np.concatenate([one.slacks(row) for one in constraints]) for row in x])


def fingerprint(constraints: Sequence[Constraint], x0: np.ndarray) -> list[float]:
    """Return the slacks at x0, by which a journal recognises its constraints.

    They are rounded, because the last digits may differ between machines.
    """
    return [float(f"{round(slack, 9):.6g}") for slack in slacks(constraints, x0[None])[0].tolist()]


def constraints_of(given: Any, x0: np.ndarray) -> list[Constraint]:
    """Return the argument `constraints` as a list. Raise InputError for an equality or a bad x0."""
    if given is None:
        return []
    listed = given if isinstance(given, list | tuple) else [given]
    return [_checked(one, f"Constraint {k}", x0) for k, one in enumerate(listed)]


def _checked(given: Any, name: str, x0: np.ndarray) -> Constraint:
    """Convert one constraint, and check that it is an inequality that x0 satisfies.

    `name` is what error messages call it.
    """
    fun, *sides = _parts(given, name, len(x0))
    returned = fun(x0.copy())
    try:
        values = np.ravel(returned).astype(float, casting="same_kind")
        lower, upper = (np.broadcast_to(side, values.shape).astype(float) for side in sides)
        lower, upper = np.fmax(lower, -np.inf), np.fmin(upper, np.inf)  # None has become NaN
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must give a number for each bound in its lb and ub, not {returned!r}."
        ) from None
    if np.asarray(returned).dtype == bool:
        raise InputError(f"{name} must give numbers, such as limit - x[0], and not True or False.")
    if (lower == upper).any():
        raise InputError(f"{name} {_EQUALITY}")
    if (lower > upper).any():
        raise InputError(
            f"{name} has a lower bound above its upper one: lb is {lower} and ub is {upper}."
        )
    for value, low, high in zip(values, lower, upper, strict=True):
        if not low - _ROUNDING * max(abs(low), 1) <= value <= high + _ROUNDING * max(abs(high), 1):
            raise InputError(
                f"x0 must be feasible, but {name.lower()} is {value} there, "
                f"which is outside [{low}, {high}]. Start from a point that satisfies it."
            )
    return Constraint(fun, np.minimum(lower, values), np.maximum(upper, values))


def _parts(given: Any, name: str, n: int) -> tuple[Callable[[np.ndarray], Any], Any, Any]:
    """Return the function, lower limit and upper limit of one SciPy constraint on n variables."""
    if isinstance(given, Mapping) and callable(given.get("fun")):
        kind, args = str(given.get("type")).lower(), given.get("args", ())
        args = args if isinstance(args, tuple | list) else (args,)
        if kind in ("eq", "ineq"):
            return lambda x: given["fun"](x, *args), 0, 0 if kind == "eq" else np.inf
    elif hasattr(given, "A") and hasattr(given, "lb"):
        if given.A.shape[1] != n:
            raise InputError(f"{name} has {given.A.shape[1]} columns, but x0 has {n} entries.")
        return given.A.dot, given.lb, given.ub
    elif hasattr(given, "fun") and hasattr(given, "lb"):
        return given.fun, given.lb, given.ub
    raise InputError(f"{name} must be {_FORMS}, not {given!r}.")
