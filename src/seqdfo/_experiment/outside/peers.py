"""Other packages' solvers, with the settings that their own docs give for noisy functions.

Each has the signature of a user's solver, and none uses the variance. Each reports the point that
it would answer with if it were stopped, as soon as that changes. All three packages draw from
NumPy's global generator, so it is seeded from the run's stream.
"""

import inspect
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

Function = Callable[..., float]
Callback = Callable[[np.ndarray], None]


def _seed_global(rng: np.random.Generator) -> None:
    np.random.seed(rng.integers(2**32))  # noqa: NPY002


def _strategy(x0: np.ndarray, rng: np.random.Generator, bounds: Any) -> Any:
    from cma import CMAEvolutionStrategy

    _seed_global(rng)
    options: dict[str, Any] = {"verbose": -9, "seed": np.nan}
    if bounds:  # its docs ask for a first step of a quarter of the range
        lower, upper = np.transpose(bounds)
        steps = np.where(np.isfinite(upper - lower), (upper - lower) / 4, 1.0)
        options |= {"bounds": [lower.tolist(), upper.tolist()], "CMA_stds": steps}
    return CMAEvolutionStrategy(x0, 1.0, options)


def cma(
    fun: Function,
    x0: np.ndarray,
    *,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    paired: bool = False,
    **_: Any,
) -> None:
    """CMA-ES, judged on its mean. Its stopping rules are ignored, so it gets the whole budget.

    If it is paired, the points of one generation share a seed.
    """
    strategy = _strategy(x0, rng, bounds)
    for generation in count():
        strategy.tell(*strategy.ask_and_eval(partial(fun, seed=generation) if paired else fun))
        callback(strategy.to_phenotype(strategy.mean))


def cma_noise(
    fun: Function, x0: np.ndarray, *, rng: Any, callback: Callback, bounds: Any = None, **_: Any
) -> None:
    """The same with NoiseHandler, which may average up to 30 values a point."""
    from cma import NoiseHandler

    strategy, handler = _strategy(x0, rng, bounds), NoiseHandler(len(x0), maxevals=[1, 1, 30])
    while True:
        points, values = strategy.ask_and_eval(fun, evaluations=handler.evaluations)
        strategy.tell(points, values)
        callback(strategy.to_phenotype(strategy.mean))
        strategy.sigma *= handler(points, values, fun, strategy.ask)


def noisyopt(
    fun: Function,
    x0: np.ndarray,
    *,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    paired: bool = False,
    **_: Any,
) -> Any:
    """Compass search with error control.

    It moves within a sweep of 2n directions but calls back only after one, which can take more
    than the whole budget. So its current point is looked up whenever it samples another point.
    """
    from noisyopt import minimizeCompass

    incumbent, sampled = x0, None

    def watched(x: np.ndarray, **seed: int) -> float:
        nonlocal incumbent, sampled
        if x is not sampled and (current := _variable("x", of=minimizeCompass)) is not incumbent:
            incumbent = current
            callback(incumbent)
        sampled = x
        return fun(x, **seed)

    _seed_global(rng)
    return minimizeCompass(watched, x0, bounds=bounds, errorcontrol=True, paired=paired)


def _variable(name: str, of: Callable[..., Any]) -> Any:
    """The value of a local variable of a function that is running."""
    frame: Any = inspect.currentframe()
    while frame.f_code is not of.__code__:
        frame = frame.f_back
    return frame.f_locals[name]


def pybobyqa(
    fun: Function,
    x0: np.ndarray,
    *,
    budget: int,
    rng: Any,
    callback: Callback,
    bounds: Any = None,
    **_: Any,
) -> Any:
    """Py-BOBYQA's noisy mode. It has no callback; it answers with the least value it has seen."""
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
        lower, upper = np.clip(np.transpose(bounds), -1e20, 1e20)  # its own "no bound"
        radius = min(0.1 * max(np.abs(x0).max(), 1), (upper - lower).min() / 2)  # its own rules
        options |= {"bounds": (lower, upper), "rhobeg": radius}
    return solve(watched, x0, **options)
