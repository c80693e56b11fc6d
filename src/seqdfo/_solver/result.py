"""What `minimize` has found so far, and the result that it returns."""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from seqdfo._solver.direct_search import Iterate
from seqdfo._solver.inputs import scalar

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_ENOUGH = 10  # fresh values, for their own spread to be a better guide than the run's variance


class Status(IntEnum):
    """Why `minimize` stopped."""

    BUDGET_SPENT = 0
    STEP_TOO_SMALL = 1
    STEP_TOO_LARGE = 2
    INTERRUPTED = 3
    FAILED = 4
    CALLBACK_STOPPED = 99  # SciPy's number for it


_MESSAGES = {
    Status.BUDGET_SPENT: "The budget is spent.",
    Status.STEP_TOO_SMALL: "The step size fell below what floating point can carry.",
    Status.STEP_TOO_LARGE: "The step size overflowed; the function may be unbounded below.",
    Status.INTERRUPTED: "Interrupted. `fun` is a mean of values that led to x, and may be too low.",
    Status.FAILED: "An exception ended the run. `fun` may be too low.",
    Status.CALLBACK_STOPPED: "The callback raised StopIteration.",
}


class Smuggled(Exception):
    """Carries a StopIteration from `fun` past our iterators, which would take it for their end."""


class Progress:
    """Calls the user's function, counts the calls, and keeps the history."""

    def __init__(
        self,
        fun: Callable[[np.ndarray], Any],
        x0: np.ndarray,
        delta0: float,
        tick: Callable[[], Any],
    ) -> None:
        self._fun, self._tick = fun, tick
        self._user_errors = np.geterr()
        self._totals: dict[int, tuple[int, float]] = {}  # count and sum, by point
        self.x, self.delta = x0, delta0
        self.nfev = self.nit = 0
        self.history: list[dict[str, Any]] = []

    def evaluate(self, x: np.ndarray) -> float:
        self.nfev += 1
        self._tick()
        try:
            value = scalar(self.as_user(self._fun, x.copy()))
        except StopIteration as stop:
            raise Smuggled from stop
        if math.isfinite(value):
            count, total = self._totals.get(key := hash(x.tobytes()), (0, 0.0))
            self._totals[key] = count + 1, total + value
        return value

    def as_user(self, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
        """Our arithmetic ignores overflow; the user's keeps the user's settings."""
        with np.errstate(**self._user_errors):
            return function(*args, **options)

    @property
    def estimate(self) -> float:
        """The mean of the values at x so far, including those for which x was chosen."""
        count, total = self._totals.get(hash(self.x.tobytes()), (0, 0.0))
        return total / count if count else math.nan

    def advance(self, iterate: Iterate) -> None:
        self.x, self.delta = iterate.x, iterate.delta
        self.nit += 1
        key = hash(self.x.tobytes())
        self._totals = {key: self._totals.get(key, (0, 0.0))}
        if iterate.accepted:
            self.record()

    def record(self) -> None:
        self.history.append({"nfev": self.nfev, "x": self.x.copy(), "fun": self.estimate})

    def snapshot(self, **more: Any) -> "OptimizeResult":
        from scipy.optimize import OptimizeResult  # slow, and the workflow has no use for it

        fields = {"x": self.x.copy(), "fun": self.estimate, "nfev": self.nfev, "nit": self.nit}
        return OptimizeResult(fields | more)

    def result(
        self, status: Status, fresh: list[float], variance: float | None
    ) -> "OptimizeResult":
        """`fresh` holds values at x that had no part in choosing it. `variance` is the run's."""
        result = self.snapshot(status=status, message=_MESSAGES[status], fun_se=math.nan)
        result.success = status in (Status.BUDGET_SPENT, Status.STEP_TOO_SMALL)
        result.history = History(self.history)
        if values := [value for value in fresh if math.isfinite(value)]:
            with np.errstate(all="ignore"):
                offsets = np.array(values) - values[0]  # equal values then give exactly that value
                if len(values) >= (2 if variance is None else _ENOUGH):
                    variance = offsets.var(ddof=1)
                result.fun = float(values[0] + offsets.mean())
            result.fun_se = math.nan if variance is None else math.sqrt(variance / len(values))
        return result


class History(list[dict[str, Any]]):
    """A list that prints in one line, so that a result stays readable."""

    def __repr__(self) -> str:
        return f"<list of {len(self)} points>"
