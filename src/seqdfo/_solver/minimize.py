"""`minimize`: the solver for a user's own noisy function."""

from collections.abc import Callable
from contextlib import closing
from os import PathLike
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from seqdfo._direct_search.hypothesis_tests import Test, sequential_test
from seqdfo._direct_search.parameters import Parameters
from seqdfo._solver.inputs.arguments import function
from seqdfo._solver.inputs.options import OPTIONS, Options
from seqdfo._solver.journal.resumed_noise import ResumedNoise
from seqdfo._solver.run.driver import CarriedStopIteration, Driver
from seqdfo._solver.status import Status
from seqdfo._solver.workers.selection import engine_for

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    *,
    budget: int | None = None,
    noise_variance: float | None = None,
    rng: Any = None,
    args: Any = (),
    bounds: Any = None,
    integrality: ArrayLike | None = None,
    constraints: Any = None,
    prior: tuple[ArrayLike, ArrayLike] | str | PathLike[str] | None = None,
    timeout: float | None = None,
    paired: bool = False,
    workers: Any = 1,
    batch_size: int | None = None,
    journal: str | PathLike[str] | None = None,
    callback: Callable[..., Any] | None = None,
    search: bool = True,
    test: Test = sequential_test,
    progress: bool = False,
    delta0: ArrayLike | None = None,
    c: float = Parameters.c,
    theta: float = Parameters.theta,
    gamma: float = Parameters.gamma,
    max_time: float | None = None,
    tol: float | None = None,
    maxiter: int | None = None,
    maxfev: int | None = None,
    disp: bool = False,
    **others: Any,
) -> "OptimizeResult":
    """Minimise the mean of a noisy function. Also works as a `method` of SciPy's `minimize`.

    Args:
        fun: ``fun(x, *args)`` returns one noisy value, or NaN if it fails. Unless `paired`, its
            noise must be independent between calls.
        x0: The starting point.
        budget: The most calls of `fun`. About 2% of them go to the final estimate. Required,
            unless `max_time`, `tol` or `maxiter` is given; it is then 1,000 a variable.
        noise_variance: The variance of one call; estimated during the run if None.
        rng: A seed or a NumPy generator, for the solver's own random choices.
        args: Further arguments of `fun`.
        bounds: SciPy's `Bounds`, or (low, high) pairs. `fun` is never called outside them.
        integrality: One flag for each variable. `fun` sees only whole numbers where it is True.
        constraints: Cheap inequalities without noise, as SciPy's `LinearConstraint`,
            `NonlinearConstraint` or dicts. `fun` is never called outside them.
        prior: ``(points, values)`` from earlier work, or the path of a journal. They guide the
            search, cost no budget, and never enter the result's `fun` or `fun_se`.
        timeout: Seconds after which a call is ended, and counts as failed. Calls then run in
            other processes, so `workers` must be a number.
        paired: Call ``fun(x, *args, seed=s)``, and compare points on shared seeds.
        workers: A number of processes, -1 for one a core, anything with `submit`, such as an
            `Executor` or Dask's `Client`, or a function like `map`.
        batch_size: How many calls you can run at once. The iterates may depend on it, and so it
            does not follow `workers`: give both.
        journal: A file that keeps every value. The same call again replays it and goes on.
        callback: ``callback(x)`` or ``callback(intermediate_result)``, after each iteration. It
            may raise StopIteration to end the run.
        search: Use our search step. False gives the paper's Algorithm 1.
        test: The hypothesis test that accepts steps; see `seqdfo.Test`.
        progress: Show a progress bar.
        delta0: The first step size, in the units of x: one number, or one for each variable. If
            None, it comes from `bounds` and `x0`, or is 1 if `search` is False.
        c: A poll must decrease f by c times the squared step size.
        theta: The factor on the step size after a rejected poll.
        gamma: The factor on the step size after an accepted poll.
        max_time: Seconds after which no call is started.
        tol: Stop when the step size, in the units of x, is below this.
        maxiter: The most iterations.
        maxfev: SciPy's name for `budget`.
        disp: Print a summary at the end.

    Returns:
        SciPy's `OptimizeResult`, with `x`; `fun`, the mean of fresh values at `x`; `fun_se`, its
        standard error; `status`, `success` and `message`; `nfev` and `nit`; `nfail`, the calls
        that gave NaN or infinity; and `history`, a list with the `nfev`, `x`, `fun` and `fun_se`
        of the start and of each accepted step. Ctrl-C returns the result so far. Any other
        exception propagates, with that result as its `seqdfo_result`.
    """
    shared = {name: value for name, value in locals().items() if name in OPTIONS}
    options = Options(x0, **shared, **others)
    fun_and_args = function("fun", fun), *(args if isinstance(args, tuple) else (args,))
    engine = engine_for(fun_and_args, workers, options)
    driver: Driver = Driver(options, lambda pending: engine.fill(pending, driver.budget))
    if driver.journal and not paired:
        driver.budget.after_call = ResumedNoise(fun_and_args, driver.journal).after_call
    with closing(driver.budget), closing(engine):
        try:
            for pending in driver.batches():
                engine.fill(pending, driver.budget)
            return driver.result()
        except KeyboardInterrupt:
            driver.status = Status.INTERRUPTED
            return driver.result()
        except CarriedStopIteration as carrier:
            failure = carrier.__cause__ or carrier
        except Exception as error:
            failure = error
    raise driver.failed(failure)
