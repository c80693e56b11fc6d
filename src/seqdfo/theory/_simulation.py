"""Monte Carlo estimates for single tests and single steps, from the code of the experiment."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, islice, repeat
from operator import add, itemgetter

import numpy as np

from seqdfo import theory
from seqdfo._direct_search.algorithm import direct_search
from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.parameters import Parameters
from seqdfo._direct_search.simulated_oracles import SimulatedOracle
from seqdfo.theory._estimate import Estimate

Function = Callable[[np.ndarray], float]
DEVIATION = 30  # of Y, in units of C: a test takes some tens of observations
_PLANE_SIZE = 10
_LONGEST_RETURN = 300  # iterations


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


def _oracle(
    f: Function, deviation: float, rng: np.random.Generator, law: str = "gaussian"
) -> SimulatedOracle:
    """f, with noise that gives Y this standard deviation."""
    variance = deviation**2 / 2
    return SimulatedOracle(f, noise_stream(rng, variance, law), sys.maxsize, variance)


def acceptance_under(
    law: str, test: Test, mu: float, deviation: float, trials: int, rng: np.random.Generator
) -> Estimate:
    """The chance of accepting a step under a noise of the experiment. Numbers are in units of C."""
    oracle, x = _oracle(lambda x: 0.0, deviation, rng, law), np.zeros(1)
    return Estimate.of([oracle.accepts(test, x, x, mu, 1) for _ in range(trials)])


def potential_decrease(
    test: Test, parameters: Parameters, mu: float, trials: int, rng: np.random.Generator
) -> Estimate:
    """E[Phi_0 - Phi_1] at step size 1, from a quadratic's minimiser: E[Y] = mu C all round."""
    p = replace(parameters, delta0=1.0)
    curvature, eta = mu * p.accuracy(1) - p.c, theory.eta(p.c, p.theta, p.gamma)
    oracle = _oracle(lambda x: curvature * float(x @ x), DEVIATION * p.accuracy(1), rng)
    steps = (next(direct_search(oracle, np.zeros(2), test, p, rng)) for _ in range(trials))
    return Estimate.of([eta - (curvature * (s.x @ s.x) + eta * s.delta**2) for s in steps])


def _step_sizes_on_plane(
    test: Test, parameters: Parameters, rng: np.random.Generator
) -> Iterator[Iterator[float]]:
    """Runs from the threshold Delta_epsilon, on a plane of slope epsilon, as multiples of it."""
    threshold = parameters.theta * theory.delta_epsilon(parameters.c, 0, _PLANE_SIZE, 1)
    p = replace(parameters, delta0=threshold)
    oracle = _oracle(itemgetter(0), DEVIATION * p.accuracy(threshold), rng)
    while True:
        run = direct_search(oracle, np.zeros(_PLANE_SIZE), test, p, rng)
        yield (iterate.delta / threshold for iterate in run)


def returns(
    test: Test, parameters: Parameters, trials: int, rng: np.random.Generator
) -> tuple[Estimate, Estimate]:
    """The chance that a step of the threshold's size is accepted, and the time to be back there.

    Long waits are cut short. That can only lower their mean, and keeps its error finite.
    """
    times = []
    for run in islice(_step_sizes_on_plane(test, parameters, rng), trials):
        back = (k for k, delta in enumerate(islice(run, _LONGEST_RETURN), 1) if delta >= 1)
        times.append(next(back, _LONGEST_RETURN))
    return Estimate.of(np.equal(times, 1)), Estimate.of(times)
