"""Simulates whole runs of Algorithm 1, on functions whose constants are known."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seqdfo import theory
from seqdfo._direct_search.algorithm import direct_search
from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.oracle import BudgetSpent
from seqdfo._direct_search.parameters import Parameters
from seqdfo._direct_search.simulated_oracles import SimulatedOracle
from seqdfo.theory._estimate import Estimate

_BUDGET = 400_000  # evaluations in one run, so that no parameters can stall the notebook
_ITERATIONS = 2_000  # in all, for one mean: long runs vary little, so they need few repeats


@dataclass(frozen=True)
class Radial:
    """A test function f(x) = profile(|x|), with least value 0 at the origin.

    `slope` is the derivative of `profile`, `lipschitz` is the gradient's Lipschitz constant, and
    runs begin at distance `start` from the origin.
    """

    profile: Callable[[float], float]
    slope: Callable[[float], float]
    lipschitz: float
    start: float

    def __call__(self, x: np.ndarray) -> float:
        return self.profile(math.sqrt(x.dot(x)))

    def x0(self, n: int) -> np.ndarray:
        """Return the starting point in n variables, at distance `start` from the origin."""
        return np.full(n, self.start / math.sqrt(n))


def quadratic(epsilon: float = 0.0) -> Radial:
    """Return |x|^2 / 2, an easy case on which the iterations grow like log(1 / epsilon).

    The argument is unused; it gives this function the same signature as `cone`.
    """
    return Radial(lambda r: r * r / 2, lambda r: r, 1.0, math.sqrt(2))


def cone(epsilon: float) -> Radial:
    """Return a cone with a rounded tip and slope 2 epsilon, whose gradient is small everywhere."""
    a = 2 * epsilon
    start = math.sqrt((1 + 1 / a) ** 2 - 1)
    return Radial(
        lambda r: a * (math.hypot(1, r) - 1), lambda r: a * r / math.hypot(1, r), a, start
    )


def stopping_time(
    test: Test,
    parameters: Parameters,
    f: Radial,
    n: int,
    epsilon: float,
    rng: np.random.Generator,
    noisy: bool = True,
) -> tuple[Estimate, float]:
    """Estimate the mean iterations until |gradient| <= epsilon, and return Theorem 3.6's bound too.

    The bound does not depend on the noise. The noise is set so that the tests near the end of a run
    take several observations, and not millions.
    """
    p = parameters
    variance = (noisy * 5 * p.accuracy(epsilon / (p.c + f.lipschitz / 2) / math.sqrt(n))) ** 2 / 2
    noise = noise_stream(rng, variance)

    def trial() -> float:
        run = direct_search(SimulatedOracle(f, noise, _BUDGET, variance), f.x0(n), test, p, rng)
        with suppress(BudgetSpent):
            for k, step in enumerate(run, 1):
                if step.accepted and f.slope(math.sqrt(step.x.dot(step.x))) <= epsilon:
                    return k
        return math.nan

    times = [trial(), trial()]
    while sum(times) < _ITERATIONS:
        times.append(trial())
    facts = {"gap": f.profile(f.start), "lipschitz": f.lipschitz, "n": n, "epsilon": epsilon}
    bound = theory.iteration_bound(p.c, p.theta, p.gamma, delta0=p.delta0, **facts)
    return Estimate.of(times), bound


class Decision(NamedTuple):
    """One finished hypothesis test of a run, with the true values that the solver cannot see."""

    delta: float
    change: float  # the size of the true change in f that the step would make
    observations: int
    accepted: bool
    gradient: float  # the norm of the gradient at the current point


def decisions(
    test: Test,
    parameters: Parameters,
    f: Radial,
    n: int,
    variance: float,
    budget: int,
    rng: np.random.Generator,
) -> Iterator[Decision]:
    """Run Algorithm 1 until the budget is spent, and yield each decision that it finishes."""
    values = []  # the oracle computes f once at each point, so the last is the trial point's

    def watched(x: np.ndarray) -> float:
        values.append(f(x))
        return values[-1]

    oracle = SimulatedOracle(watched, noise_stream(rng, variance), budget, variance)
    x, delta, spent = f.x0(n), parameters.delta0, 0
    with suppress(BudgetSpent):
        for step in direct_search(oracle, x, test, parameters, rng):
            observations = (oracle.evaluations - spent) // 2
            change, gradient = abs(f(x) - values[-1]), f.slope(math.sqrt(x.dot(x)))
            yield Decision(delta, change, observations, step.accepted, gradient)
            x, delta, spent = step.x, step.delta, oracle.evaluations
