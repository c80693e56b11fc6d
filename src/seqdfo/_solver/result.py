"""The result of a run."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from seqdfo._solver.inputs.options import Options
from seqdfo._solver.run.budget import Budget
from seqdfo._solver.run.progress import Progress
from seqdfo._solver.status import Status

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


_SUCCESSES = {
    Status.BUDGET_SPENT: "The budget is spent.",
    Status.STEP_TOO_SMALL: "The step size fell below what floating point can carry.",
    Status.TOLERANCE_MET: "The step size fell below tol.",
    Status.ITERATIONS_SPENT: "maxiter iterations are done.",
    Status.TIME_SPENT: "max_time is over.",
}
_MESSAGES = _SUCCESSES | {
    Status.RUNNING: "The run is not over. `fun` may be too low.",
    Status.STEP_TOO_LARGE: "The step size overflowed; the function may be unbounded below.",
    Status.INTERRUPTED: "Interrupted. `fun` is a mean of values that led to x, and may be too low.",
    Status.FAILED: "An exception ended the run. `fun` may be too low.",
    Status.CALLBACK_STOPPED: "The callback raised StopIteration.",
}
_LEAST_FREEDOM = 100  # by the rule of three, an event of chance 3% then shows in 95% of runs
_TOO_FEW = "`fun_se` rests on too few values to show a rare event: its degrees of freedom are {}."
_ALL_EQUAL = "All fresh values at x were equal, so `fun_se` is 0, but a rare event may be unseen."
_OUTLIERS = (
    "Rare outlying values were seen. It takes some tens of them to learn whether their chance "
    "depends on x; with fewer, x suits the typical value and not the mean."
)
_NO_NOISE = "No noise was seen: calls at one point gave one value."
_USE_PAIRED = (
    "If the simulation seeds itself, or each call gets a copy of one generator, then x suits one "
    "sample path and `fun` is too low. Let it take a seed, and pass paired=True."
)


def snapshot(progress: Progress, nfev: int) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult  # slow, and the workflow has no use for it

    return OptimizeResult(x=progress.x.copy(), fun=progress.estimate, nfev=nfev, nit=progress.nit)


def full(progress: Progress, budget: Budget, status: Status, options: Options) -> "OptimizeResult":
    """With the status, and with what the user should know of the run."""
    result = snapshot(progress, budget.paid + budget.lost)
    result.update(fun_se=math.nan, nfail=budget.failures)
    sentences = [_MESSAGES[status]]
    if options.search and status in _SUCCESSES and np.array_equal(progress.x, options.x0):
        sentences.append("There is no evidence that any point is better than x0, so x is x0.")
    if progress.final:
        result.fun, result.fun_se = progress.final
        if progress.noisy and not result.fun_se:
            sentences.append(_ALL_EQUAL)
        elif options.search and result.fun_se and progress.freedom < _LEAST_FREEDOM:
            sentences.append(_TOO_FEW.format(progress.freedom))
        if progress.has_outliers:
            sentences.append(_OUTLIERS)
    elif status in _SUCCESSES:
        sentences.append("There are no fresh values at x, so `fun` may be too low.")
    if result.nfail:
        late = ", or ran out of time" if options.timeout else ""
        sentences.append(f"{result.nfail} of {result.nfev} calls gave NaN or infinity{late}.")
    if progress.repeated and not progress.noisy:
        sentences += [_NO_NOISE] if options.paired else [_NO_NOISE, _USE_PAIRED]
    result.update(status=status, success=status in _SUCCESSES, message=" ".join(sentences))
    result.history = History(progress.history)
    return result


def summary(result: "OptimizeResult") -> str:
    """What `disp` prints."""
    return (
        f"{result.message}\n"
        f"    Current function value: {result.fun:.6g} +- {result.fun_se:.2g}\n"
        f"    Iterations: {result.nit}\n"
        f"    Function evaluations: {result.nfev}"
    )


class History(list[dict[str, Any]]):
    """A list that prints in one line, so that a result stays readable."""

    def __repr__(self) -> str:
        return f"<list of {len(self)} points>"
