"""Converts the user's constraints from any of SciPy's forms, and evaluates them.

A *slack* is the amount by which one side of one constraint holds. It is negative if that is
violated. Every allowance for rounding here is relative to the size of a constraint's terms, so that
feasibility does not depend on the units.
"""

import copy
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from seqdfo._box import Box, unbounded
from seqdfo._errors import InputError

_ROUNDING = 2e-14  # the error in a constraint's value, as a share of the size of its terms
_DIFFERENCE = 1e-6  # the relative change in x by which the size of those terms is measured
_FORMS = "a LinearConstraint, a NonlinearConstraint or a dict with 'type' and 'fun'"
_NONLINEAR_EQUALITY = (
    "is an equality, which seqdfo takes only as a LinearConstraint. If it is linear, give it as "
    "LinearConstraint(A, b, b). Otherwise solve it for one variable inside fun."
)


class Constraint(NamedTuple):
    """The conditions lower <= fun(x) <= upper, where `fun` may return several numbers."""

    fun: Callable[[np.ndarray], Any]
    lower: np.ndarray
    upper: np.ndarray
    matrix: np.ndarray  # for a LinearConstraint; otherwise it is filled with NaN

    def values(self, x: np.ndarray) -> np.ndarray:
        return np.ravel(self.fun(x.copy()))


class Constraints:
    """All of a run's constraints, as inequalities and linear equalities. It is false if empty.

    Attributes:
        fingerprint: The slacks at x0, by which a journal recognises its constraints.
    """

    def __init__(
        self, given: Any, x0: np.ndarray, box: Box, is_integer: np.ndarray, sizes: np.ndarray
    ) -> None:
        """Check the argument `constraints`. `sizes` holds a typical magnitude for each variable."""
        listed = [] if given is None else given if isinstance(given, list | tuple) else [given]
        checked = [_checked(one, f"Constraint {k}", x0) for k, one in enumerate(listed)]
        self._parts = [_admitting(one, x0, box) for one in checked]
        self.fingerprint = [_coarse(slack) for one in self._parts for slack in _slacks(one, x0)]

        lower = np.hstack([[], *(one.lower for one in self._parts)])
        upper = np.hstack([[], *(one.upper for one in self._parts)])
        matrix = np.vstack([np.zeros((0, len(x0))), *(one.matrix for one in self._parts)])
        self._rows, self._is_equality = matrix, lower == upper
        self._matrix, self._targets = matrix[self._is_equality], lower[self._is_equality]
        # The size of each equality's terms at x0. `sizes` is a guess, so it is used only for zeros.
        terms = abs(self._matrix) @ abs(x0) + abs(self._targets)
        self._terms = np.where(terms > 0, terms, abs(self._matrix) @ sizes)
        # Integers cannot step back from a limit that they meet but for rounding, as in 3 * 0.1.
        is_on_integers = (matrix[:, ~is_integer] == 0).all(axis=1) & ~np.isnan(matrix).any(axis=1)
        errors = np.where(is_on_integers, _ROUNDING * abs(matrix) @ np.maximum(sizes, 1), 0)
        self._lower, self._upper = lower - errors, upper + errors
        self._has_lower, self._has_upper = np.isfinite([lower, upper]) & ~self._is_equality

    def __bool__(self) -> bool:
        return bool(self._parts)

    def equalities(self) -> "Constraints":
        """Return these constraints without the inequalities."""
        others = copy.copy(self)
        others._parts, others._rows = [], self._rows[:0]
        others._lower = others._upper = np.zeros(0)
        others._has_lower = others._has_upper = np.zeros(0, bool)
        return others

    def hold(self, x: np.ndarray) -> bool:
        """Return whether x satisfies the inequalities, and the equalities but for rounding."""
        if len(self._targets) and not (abs(self.residuals(x)) <= self.errors(x)).all():
            return False
        return not self._parts or bool((self.slacks(x) >= 0).all())

    def slacks(self, x: np.ndarray) -> np.ndarray:
        """Return the slacks of the inequalities at x."""
        values, low, high = self._values(x), self._has_lower, self._has_upper
        return np.concatenate([values[low] - self._lower[low], self._upper[high] - values[high]])

    def residuals(self, x: np.ndarray) -> np.ndarray:
        """Return, for each equality, its left side at x minus its right side."""
        return self._matrix @ x - self._targets

    def slack_changes(self, x: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Return how each inequality's slack changes from x to each point of `others`, by row.

        For a linear constraint this uses its matrix, as subtracting huge slacks would lose digits.
        """
        changes = (others - x) @ self._rows.T
        if (is_nonlinear := np.isnan(changes)).any():
            differences = np.array([self._values(other) for other in others]) - self._values(x)
            changes[is_nonlinear] = differences[is_nonlinear]
        return np.hstack([changes[:, self._has_lower], -changes[:, self._has_upper]])

    def linear(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the matrix, the lower limits and the upper limits of the linear constraints."""
        is_linear = ~np.isnan(self._rows).any(axis=1)
        return self._rows[is_linear], self._lower[is_linear], self._upper[is_linear]

    def have_equality_on(self, chosen: np.ndarray) -> bool:
        """Return whether some equality involves one of the chosen variables."""
        return bool(self._matrix[:, chosen].any())

    def changes(self, moves: np.ndarray) -> np.ndarray:
        """Return a row of the residuals' changes for each row of moves in x."""
        return moves @ self._matrix.T

    def errors(self, x: np.ndarray) -> np.ndarray:
        """Return, for each equality, the largest residual at x that rounding can explain."""
        return _ROUNDING * (abs(self._matrix) @ abs(x) + self._terms)

    def violations(self, x: np.ndarray) -> list[str]:
        """Return a clause for each constraint that x violates, for use in messages."""
        values = self._values(x)
        holds = (self._lower <= values) & (values <= self._upper)
        holds[self._is_equality] = abs(self.residuals(x)) <= self.errors(x)
        rows = [(k, one, j) for k, one in enumerate(self._parts) for j in range(len(one.lower))]
        return [_clause(*rows[row], values[row]) for row in np.flatnonzero(~holds)]

    def _values(self, x: np.ndarray) -> np.ndarray:
        return np.concatenate([[], *(one.values(x) for one in self._parts)])


def _clause(number: int, constraint: Constraint, row: int, value: float) -> str:
    """Return words that say how one row of a constraint is violated."""
    low, high = constraint.lower[row], constraint.upper[row]
    name = f"row {row} of " * (len(constraint.lower) > 1) + f"constraint {number}"
    if math.isnan(value):
        return f"{name} is not a number"
    relation, limit = ("at least", low) if value < low else ("at most", high)
    return f"{name} is {value}, but must be {'exactly' if low == high else relation} {limit}"


def _slacks(constraint: Constraint, x: np.ndarray) -> list[float]:
    """Return the slack at x for each finite limit: first the lower ones, and then the upper."""
    values, lower, upper = constraint.values(x), constraint.lower, constraint.upper
    low, high = lower > -np.inf, upper < np.inf
    return np.concatenate([values[low] - lower[low], upper[high] - values[high]]).tolist()


def _coarse(slack: float) -> float | None:
    """Return a slack without its last digits, which may differ between machines, or None if NaN."""
    return None if math.isnan(slack) else float(f"{round(slack, 9):.6g}")


def _admitting(constraint: Constraint, x0: np.ndarray, box: Box) -> Constraint:
    """Return the constraint, with each inequality widened if only rounding keeps x0 out.

    So 0.1 + 0.2 <= 0.3 holds. The size of a variable's term is |x| times the slope in it.
    """
    values, lower, upper = constraint.values(x0), constraint.lower, constraint.upper
    if ((lower <= values) & (values <= upper)).all():
        return constraint
    nearby = x0 - _DIFFERENCE * np.diag(x0)
    nearby = np.where(box.clip(nearby) == nearby, nearby, box.clip(2 * x0 - nearby))
    terms = abs(np.array([constraint.values(x) for x in nearby]) - values) / _DIFFERENCE
    errors = _ROUNDING * (abs(values) + terms.sum(axis=0))
    is_near = (lower - errors <= values) & (values <= upper + errors) & np.isfinite(errors)
    admitted = np.where(is_near & (lower < upper), values, np.nan)
    return constraint._replace(lower=np.fmin(lower, admitted), upper=np.fmax(upper, admitted))


def _checked(given: Any, name: str, x0: np.ndarray) -> Constraint:
    """Convert one constraint, or raise InputError with a message that calls it `name`."""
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
    if not ((lower <= upper) & (lower < np.inf) & (upper > -np.inf)).all():
        raise InputError(
            f"{name} has a lower bound above its upper one: lb is {lower} and ub is {upper}."
        )
    if hasattr(given, "A"):
        matrix = given.A.toarray() if hasattr(given.A, "toarray") else given.A
        return Constraint(fun, lower, upper, np.asarray(matrix, dtype=float))
    if (lower == upper).any():
        raise InputError(f"{name} {_NONLINEAR_EQUALITY}")
    return Constraint(fun, lower, upper, np.full((len(values), len(x0)), np.nan))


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


NO_CONSTRAINTS = Constraints(None, np.zeros(0), unbounded(0), np.zeros(0, bool), np.zeros(0))
