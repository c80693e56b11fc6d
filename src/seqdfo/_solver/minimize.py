"""`minimize`: the solver for a user's own noisy function."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from seqdfo._errors import InputError, suggestion
from seqdfo._sampling.estimating import EstimatingOracle
from seqdfo._sampling.hypothesis import Test, sequential_test
from seqdfo._sampling.oracle import BudgetSpent, Oracle
from seqdfo._solver import inputs
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters
from seqdfo._solver.result import Progress, Smuggled, Status
from seqdfo._solver.search import loop

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    *,
    budget: int,
    noise_variance: float | None = None,
    rng: Any = None,
    args: Any = (),
    bounds: Any = None,
    callback: Callable[..., Any] | None = None,
    search: bool = True,
    test: Test = sequential_test,
    progress: bool = False,
    delta0: float = Parameters.delta0,
    c: float = Parameters.c,
    theta: float = Parameters.theta,
    gamma: float = Parameters.gamma,
    **others: Any,
) -> "OptimizeResult":
    """Minimise the mean of a noisy function. Also works as a `method` of SciPy's `minimize`.

    Args:
        fun: ``fun(x, *args)`` returns one noisy value. Its noise must be independent between calls.
        x0: The starting point.
        budget: The most calls of `fun`. About 2% of them go to the final estimate.
        noise_variance: The variance of one call; estimated during the run if None.
        rng: A seed or a NumPy generator, for the solver's random directions.
        args: Further arguments of `fun`.
        bounds: SciPy's `Bounds`, or (low, high) pairs. `fun` is never called outside them.
        callback: ``callback(x)`` or ``callback(intermediate_result)``, after each iteration. It
            may raise StopIteration to end the run.
        search: Try our quasi-Newton search step before each poll. False gives the paper's
            Algorithm 1.
        test: The hypothesis test that accepts steps; see `seqdfo.Test`.
        progress: Show a progress bar.
        delta0: The first step size, in the units of x.
        c: A poll must decrease f by c times the squared step size.
        theta: The factor on the step size after a rejected poll.
        gamma: The factor on the step size after an accepted poll.

    Returns:
        SciPy's `OptimizeResult`, with `x`; `fun`, the mean of fresh values at `x`; `fun_se`, its
        standard error; `status`, `success` and `message`; `nfev` and `nit`; and `history`, a list
        with the `nfev`, `x` and `fun` of the start and of each accepted step. Ctrl-C returns the
        result so far. Any other exception propagates, with that result as its `seqdfo_result`.
    """
    from tqdm import tqdm

    _refuse_others(others)
    for name, function in {"fun": fun, "test": test, "callback": callback}.items():
        if not callable(function) and (name != "callback" or function is not None):
            raise InputError(f"{name} must be a function, not {function!r}.")
    x, budget = inputs.start_point(x0), inputs.whole_budget(budget)
    variance, box = inputs.known_variance(noise_variance), inputs.box_of(bounds, len(x))
    parameters, rng = Parameters(delta0, c, theta, gamma), np.random.default_rng(rng)
    if box and not np.array_equal(x, box.clip(x)):
        warnings.warn("x0 is outside the bounds; starting from the nearest point.", stacklevel=2)
        x = box.clip(x)
    args = args if isinstance(args, tuple) else (args,)
    reserve = min(budget - 1, max(2, min(budget // 50, 1000)))  # for the final estimate

    with tqdm(total=budget, unit="call", disable=not progress) as bar:
        run = Progress(lambda point: fun(point, *args), x, parameters.delta0, bar.update)
        if variance is None:
            oracle: Oracle = EstimatingOracle(run.evaluate, budget - reserve)
        else:
            oracle = Oracle(run.evaluate, budget - reserve, variance)
        try:
            with np.errstate(all="ignore"):
                if not math.isfinite(first := oracle(x)):
                    raise InputError(f"fun must be finite at x0, but it returned {first}.")
                run.record()
                method = loop.search if search else direct_search
                status = _follow(method(oracle, x, test, parameters, rng, box), run, callback)
            fresh = [run.evaluate(run.x) for _ in range(reserve)] or [first]
        except KeyboardInterrupt:
            return run.result(Status.INTERRUPTED, [], variance)
        except Exception as error:
            failure = error.__cause__ if isinstance(error, Smuggled) and error.__cause__ else error
        else:
            return run.result(status, fresh, oracle.variance or variance)
    if run.history:
        vars(failure)["seqdfo_result"] = run.result(Status.FAILED, [], variance)
        failure.add_note("seqdfo's progress so far is in this exception's seqdfo_result.")
    raise failure


def _follow(
    iterates: Iterator[Iterate], run: Progress, callback: Callable[..., Any] | None
) -> Status:
    wants_result = callback is not None and inputs.takes_result(callback)
    with suppress(BudgetSpent):
        for iterate in iterates:
            run.advance(iterate)
            try:
                if callback and wants_result:
                    run.as_user(callback, intermediate_result=run.snapshot())
                elif callback:
                    run.as_user(callback, run.x.copy())
            except StopIteration:
                return Status.CALLBACK_STOPPED
        return Status.STEP_TOO_SMALL if run.delta < 1 else Status.STEP_TOO_LARGE
    return Status.BUDGET_SPENT


def _refuse_others(others: dict[str, Any]) -> None:
    """SciPy passes jac, hess, hessp and constraints to every method."""
    for name, value in others.items():
        if name == "constraints":
            if not (value is None or (isinstance(value, list | tuple) and not value)):
                raise InputError("seqdfo handles bounds, but no general constraints.")
        elif name not in ("jac", "hess", "hessp"):
            hint = suggestion(name, ["budget", *(minimize.__kwdefaults__ or ())])
            raise TypeError(f"minimize got an unknown option {name!r}.{hint}")
        elif value is not None:
            warnings.warn(f"seqdfo does not use {name}.", RuntimeWarning, stacklevel=3)
