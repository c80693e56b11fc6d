"""Tests of H0: E[Y] <= 0, the sufficient decrease condition: the paper's two, and our controls."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice, repeat
from sys import maxsize
from typing import Protocol

# The least constants that give (2.6) under Gaussian noise. The notebook derives both.
GAUSSIAN_FACTOR = 0.02889021137217646  # of the sample size: (max over t of t Phi(-t))^2
TIGHT_FACTOR = 0.1392322713805369  # of the boundary: max over t of t / (1 + exp(2 t))


class Test(Protocol):
    """Decides whether to accept a step.

    `observations` yields independent values of Y, each at the price of two evaluations; when the
    budget ends it raises an exception, which a test must let through. `variance` is Var(Y) and
    `accuracy` is the paper's C. Return True to accept the step, that is, for E[Y] <= 0.
    """

    def __call__(self, observations: Iterator[float], variance: float, accuracy: float, /) -> bool:
        """Draw as many observations as needed, and decide."""


def boundary_test(observations: Iterator[float], boundaries: Iterable[tuple[float, float]]) -> bool:
    """Test 2.1: add observations until the sum leaves the interval (b_l, a_l)."""
    total = 0.0
    for lower, upper in boundaries:
        total += next(observations)
        if total <= lower:
            return True
        if total >= upper:
            return False
    raise ValueError("The boundaries ended before the test did.")


def _constant_boundary_test(observations: Iterator[float], boundary: float) -> bool:
    return boundary_test(observations, repeat((-boundary, boundary)))


def sequential_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.1 with the paper's constant boundaries, a_l = -b_l = Var(Y) / (2 e C)."""
    return _constant_boundary_test(observations, variance / (2 * math.e * accuracy))


def sequential_tight_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.1 with the least multiple of Var(Y) / C that is C-accurate for every Gaussian Y."""
    return _constant_boundary_test(observations, TIGHT_FACTOR * variance / accuracy)


def sequential_free_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.1 with the boundary Var(Y) / C: (2.6) for any law, by the Dubins-Savage inequality.

    As with every test here, (2.5) still needs a symmetric Y.
    """
    return _constant_boundary_test(observations, variance / accuracy)


def fixed_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.2: the sign of the sum of m = Var(Y) / C^2 observations."""
    size = max(1, math.ceil(min(variance / accuracy / accuracy, maxsize // 2)))
    return sum(islice(observations, size)) <= 0


def fixed_gaussian_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.2 with the least m that is C-accurate under Gaussian noise. Not in the paper."""
    return fixed_test(observations, GAUSSIAN_FACTOR * variance, accuracy)


def fixed_cantelli_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Test 2.2 with m = Var(Y) / (4 C^2): (2.6) for any law, by Cantelli's inequality."""
    return fixed_test(observations, variance / 4, accuracy)


def single_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """No test at all: the sign of one observation, with no guarantee."""
    return next(observations) <= 0


TESTS: dict[str, Test] = {
    "sequential": sequential_test,
    "fixed": fixed_test,
    "fixed_gaussian": fixed_gaussian_test,
    "single": single_test,
    "sequential_tight": sequential_tight_test,
    "sequential_free": sequential_free_test,
    "fixed_cantelli": fixed_cantelli_test,
}
