"""Monte Carlo estimates of what the paper bounds, from the solver and tests of the experiment."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count, repeat
from operator import add, itemgetter

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from seqdfo import theory
from seqdfo._sampling.hypothesis import Test, sequential_test
from seqdfo._sampling.noise import noise_stream
from seqdfo._sampling.oracle import BudgetSpent
from seqdfo._sampling.simulated import SimulatedOracle
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters

Function = Callable[[np.ndarray], float]
_BUDGET = 400_000  # evaluations in one simulated run, so that no parameters can stall the notebook


@dataclass(frozen=True)
class Estimate:
    mean: float
    error: float  # the standard error
    freedom: float = math.inf

    @classmethod
    def of(cls, sample: ArrayLike) -> "Estimate":
        values = np.asarray(sample, dtype=float)
        if not np.isfinite(values).all():  # a run did not finish
            return cls(math.nan, math.nan)
        return cls(values.mean(), values.std(ddof=1) / math.sqrt(len(values)), len(values) - 1)

    @property
    def half_width(self) -> float:
        """Of the 95% interval."""
        return stdtrit(self.freedom, 0.975) * self.error

    def exceeds(self, bound: float) -> bool:
        """By 4 standard errors: a true bound is then refuted once in 30,000 comparisons at most."""
        return self.mean - 4 * self.error > bound

    def falls_below(self, bound: float) -> bool:
        return self.mean + 4 * self.error < bound

    def __str__(self) -> str:
        return f"{self.mean:.4g} ± {self.half_width:.2g}"


def run_test(
    test: Test, mu: float, variance: float, accuracy: float, trials: int, rng: np.random.Generator
) -> tuple[Estimate, Estimate]:
    """The chance of accepting H0 and the sample size, for Gaussian Y with mean mu."""
    noise, accepted, sizes = noise_stream(rng, variance), [], []
    for _ in range(trials):
        drawn = count()
        observations = map(itemgetter(0), zip(map(add, noise, repeat(mu)), drawn, strict=False))
        accepted.append(test(observations, variance, accuracy))
        sizes.append(next(drawn))
    return Estimate.of(accepted), Estimate.of(sizes)


def _iterates(
    f: Function,
    x0: np.ndarray,
    deviation: float,
    parameters: Parameters,
    rng: np.random.Generator,
    test: Test = sequential_test,
) -> Iterator[Iterate]:
    """Algorithm 1 on f, with noise that gives Y this standard deviation."""
    variance = deviation**2 / 2
    oracle = SimulatedOracle(f, noise_stream(rng, variance), _BUDGET, variance)
    return direct_search(oracle, x0, test, parameters, rng)


def _steps_until(reached: Callable[[Iterate], bool], iterates: Iterator[Iterate]) -> float:
    try:
        return next((k for k, iterate in enumerate(iterates, 1) if reached(iterate)), math.nan)
    except BudgetSpent:
        return math.nan


def _estimate(trial: Callable[[], float], trials: int) -> Estimate:
    sample = [trial(), trial()]
    while len(sample) < trials and not math.isnan(sample[-1]):
        sample.append(trial())
    return Estimate.of(sample)


def potential_decrease(
    parameters: Parameters, mu_over_c: float, trials: int, rng: np.random.Generator
) -> Estimate:
    """E[Phi_0 - Phi_1] at step size 1, from the centre of a bowl: mu is the same all round."""
    p = replace(parameters, delta0=1.0)
    curvature, eta = mu_over_c * p.accuracy(1) - p.c, theory.eta(p.c, p.theta, p.gamma)

    def trial() -> float:
        run = _iterates(lambda x: curvature * float(x @ x), np.zeros(2), 30 * p.accuracy(1), p, rng)
        x, delta, _ = next(run)
        return eta - (curvature * (x @ x) + eta * delta**2)

    return _estimate(trial, trials)


def renewal_time(
    parameters: Parameters, trials: int, rng: np.random.Generator, *, worst_case: bool
) -> Estimate:
    """Iterations until the step size is back at Delta_epsilon, on a plane with slope epsilon = 1.

    In the worst case a coin with Lemma 3.4's probability takes the place of the test.
    """
    n = 10
    threshold = parameters.theta * theory.delta_epsilon(parameters.c, 0, n, 1)
    p = replace(parameters, delta0=threshold)
    test: Test = sequential_test
    if worst_case:
        test = lambda *_: rng.random() < theory.success_probability()  # noqa: E731

    def trial() -> float:
        run = _iterates(itemgetter(0), np.zeros(n), 30 * p.accuracy(threshold), p, rng, test)
        return _steps_until(lambda iterate: iterate.delta >= threshold, run)

    return _estimate(trial, trials)


@dataclass(frozen=True)
class Radial:
    """f(x) = profile(|x|), with f* = 0, started at distance `start` from its minimiser."""

    profile: Callable[[float], float]
    slope: Callable[[float], float]
    lipschitz: float
    start: float


def bowl(epsilon: float) -> Radial:
    """|x|^2 / 2: an easy case, on which T grows like log(1 / epsilon)."""
    return Radial(lambda r: r * r / 2, lambda r: r, 1.0, math.sqrt(2))


def funnel(epsilon: float) -> Radial:
    """A cone with a rounded tip and slope 2 epsilon: the gradient is small all the way down."""
    a = 2 * epsilon
    start = math.sqrt((1 + 1 / a) ** 2 - 1)
    return Radial(
        lambda r: a * (math.hypot(1, r) - 1), lambda r: a * r / math.hypot(1, r), a, start
    )


def stopping_time(
    parameters: Parameters,
    f: Radial,
    n: int,
    epsilon: float,
    trials: int,
    rng: np.random.Generator,
    noisy: bool = True,
) -> tuple[Estimate, float]:
    """T_epsilon, and Theorem 3.1's bound on its mean.

    The bound does not depend on the noise, which is set so that tests near the end take several
    observations and not millions.
    """
    p, x0 = parameters, np.full(n, f.start / math.sqrt(n))
    deviation = noisy * 5 * p.accuracy(epsilon / (p.c + f.lipschitz / 2) / math.sqrt(n))

    def trial() -> float:
        run = _iterates(lambda x: f.profile(math.sqrt(x @ x)), x0, deviation, p, rng)
        return _steps_until(lambda i: i.accepted and f.slope(math.sqrt(i.x @ i.x)) <= epsilon, run)

    facts = {"gap": f.profile(f.start), "lipschitz": f.lipschitz, "n": n, "epsilon": epsilon}
    bound = theory.iteration_bound(p.c, p.theta, p.gamma, delta0=p.delta0, **facts)
    return _estimate(trial, trials), bound
