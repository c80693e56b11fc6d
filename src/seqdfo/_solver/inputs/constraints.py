"""The user's cheap inequalities, in any of SciPy's forms."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from seqdfo._errors import InputError

_ROUNDING = 1e-14  # of a bound, by which it is moved to take in x0: 0.1 + 0.2 is at most 0.3
_FORMS = "a LinearConstraint, a NonlinearConstraint or a dict with 'type' and 'fun'"
_EQUALITY = (
    "is an equality, but seqdfo takes only inequalities. "
    "Solve it for one variable inside fun, or fix a variable by its bounds."
)


class Constraint(NamedTuple):
    """lower <= fun(x) <= upper"""

    fun: Callable[[np.ndarray], Any]
    lower: np.ndarray
    upper: np.ndarray

    def slacks(self, x: np.ndarray) -> np.ndarray:
        values = np.ravel(self.fun(x.copy()))
        low, high = self.lower > -np.inf, self.upper < np.inf
        return np.concatenate([values[low] - self.lower[low], self.upper[high] - values[high]])


def slacks(constraints: Sequence[Constraint], x: np.ndarray) -> np.ndarray:
    """For each row of x. It is feasible if none is negative or NaN."""
    return np.array([np.concatenate([one.slacks(row) for one in constraints]) for row in x])


def fingerprint(constraints: Sequence[Constraint], x0: np.ndarray) -> list[float]:
    """The slacks at x0, without the digits that differ between machines."""
    return [float(f"{round(slack, 9):.6g}") for slack in slacks(constraints, x0[None])[0].tolist()]


def constraints_of(given: Any, x0: np.ndarray) -> list[Constraint]:
    """Those that x0 satisfies, and that leave room around it."""
    if given is None:
        return []
    listed = given if isinstance(given, list | tuple) else [given]
    return [_checked(one, f"Constraint {k}", x0) for k, one in enumerate(listed)]


def _checked(given: Any, name: str, x0: np.ndarray) -> Constraint:
    fun, *sides = _parts(given, name, len(x0))
    returned = fun(x0.copy())
    try:
        values = np.ravel(returned).astype(float, casting="same_kind")
        lower, upper = (np.broadcast_to(side, values.shape).astype(float) for side in sides)
        lower, upper = np.fmax(lower, -np.inf), np.fmin(upper, np.inf)  # None has become NaN
    except (TypeError, ValueError):
        raise InputError(f"{name} must give a number for each bound, not {returned!r}.") from None
    if np.asarray(returned).dtype == bool:
        raise InputError(f"{name} must give numbers, such as limit - x[0], and not True or False.")
    if (lower == upper).any():
        raise InputError(f"{name} {_EQUALITY}")
    if (lower > upper).any():
        raise InputError(f"{name} has a lower bound above its upper one.")
    for value, low, high in zip(values, lower, upper, strict=True):
        if not low - _ROUNDING * max(abs(low), 1) <= value <= high + _ROUNDING * max(abs(high), 1):
            raise InputError(
                f"x0 must be feasible, but {name.lower()} is {value} there, "
                f"which is outside [{low}, {high}]."
            )
    return Constraint(fun, np.minimum(lower, values), np.maximum(upper, values))


def _parts(given: Any, name: str, n: int) -> tuple[Callable[[np.ndarray], Any], Any, Any]:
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
