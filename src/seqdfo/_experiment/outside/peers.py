"""Other packages' solvers, with the settings that their own docs give for noisy functions.

Each function here has the signature of a user's solver, and none uses the noise variance. Each
passes to `callback` the point that it would answer with if it were stopped, as soon as that point
changes. All three packages draw from NumPy's global generator, so it is seeded from `rng`.
"""

import inspect
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

NoisyFunction = Callable[..., float]
Callback = Callable[[np.ndarray], None]


def _seed_global(rng: np.random.Generator) -> None:
    np.random.seed(rng.integers(2**32))  # noqa: NPY002


def _strategy(x0: np.ndarray, rng: np.random.Generator, bounds: Any) -> Any:
    """Return pycma's evolution strategy, silent and seeded, starting at x0."""
    from cma import CMAEvolutionStrategy

    _seed_global(rng)
    options: dict[str, Any] = {"verbose": -9, "seed": np.nan}
    if bounds:  # its docs ask for a first step of a quarter of the range
        lower, upper = np.transpose(bounds)
        steps = np.where(np.isfinite(upper - lower), (upper - lower) / 4, 1.0)
        options |= {"bounds": [lower.tolist(), upper.tolist()], "CMA_stds": steps}
    return CMAEvolutionStrategy(x0, 1.0, options)


def cma(
    fun: NoisyFunction,
    x0: np.ndarray,
    *,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    paired: bool = False,
    **_: Any,
) -> None:
    """Run pycma's CMA-ES, with the mean of its distribution as its answer.

    Its stopping rules are ignored, so it uses the whole budget. With `paired`, the points of one
    generation are evaluated with common random numbers.
    """
    strategy = _strategy(x0, rng, bounds)
    for generation in count():
        strategy.tell(*strategy.ask_and_eval(partial(fun, seed=generation) if paired else fun))
        callback(strategy.to_phenotype(strategy.mean))


def cma_noise(
    fun: NoisyFunction,
    x0: np.ndarray,
    *,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    **_: Any,
) -> None:
    """Run pycma's CMA-ES with its NoiseHandler, which may average up to 30 values at a point."""
    from cma import NoiseHandler

    strategy, handler = _strategy(x0, rng, bounds), NoiseHandler(len(x0), maxevals=[1, 1, 30])
    while True:
        points, values = strategy.ask_and_eval(fun, evaluations=handler.evaluations)
        strategy.tell(points, values)
        callback(strategy.to_phenotype(strategy.mean))
        strategy.sigma *= handler(points, values, fun, strategy.ask)


def noisyopt(
    fun: NoisyFunction,
    x0: np.ndarray,
    *,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    paired: bool = False,
    **_: Any,
) -> Any:
    """Run noisyopt's compass search with error control.

    It can move during a sweep of the 2n directions, but calls back only after the sweep, which can
    take more than the whole budget. So its current point is read from its stack frame whenever it
    samples a new point.
    """
    from noisyopt import minimizeCompass

    incumbent, sampled = x0, None

    def watched(x: np.ndarray, **seed: int) -> float:
        nonlocal incumbent, sampled
        if (
            x is not sampled
            and (current := _local_variable("x", of=minimizeCompass)) is not incumbent
        ):
            incumbent = current
            callback(incumbent)
        sampled = x
        return fun(x, **seed)

    _seed_global(rng)
    return minimizeCompass(watched, x0, bounds=bounds, errorcontrol=True, paired=paired)


def _local_variable(name: str, of: Callable[..., Any]) -> Any:
    """Read a local variable of the function `of`, which must be on the call stack."""
    frame: Any = inspect.currentframe()
    while frame.f_code is not of.__code__:
        frame = frame.f_back
    return frame.f_locals[name]


def pybobyqa(
    fun: NoisyFunction,
    x0: np.ndarray,
    *,
    budget: int,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    **_: Any,
) -> Any:
    """Run Py-BOBYQA in its noisy mode.

    It has no callback. Its answer is the point with the least value seen, so that is what we
    report.
    """
    from pybobyqa import solve

    least = np.inf

    def watched(x: np.ndarray) -> float:
        nonlocal least
        if (value := fun(x)) < least:
            least = value
            callback(x)
        return value

    _seed_global(rng)
    options: dict[str, Any] = {"maxfun": budget, "objfun_has_noise": True, "do_logging": False}
    if bounds:
        lower, upper = np.clip(np.transpose(bounds), -1e20, 1e20)  # its value for "no bound"
        radius = min(0.1 * max(np.abs(x0).max(), 1), (upper - lower).min() / 2)  # as its docs ask
        options |= {"bounds": (lower, upper), "rhobeg": radius}
    return solve(watched, x0, **options)
