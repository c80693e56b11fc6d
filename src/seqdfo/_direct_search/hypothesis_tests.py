"""The tests that decide whether a step gives sufficient decrease, that is, whether E[Y] <= 0.

`sequential_test` and `fixed_test` are the paper's Tests 2.1 and 2.2. The others are our controls.
All have the signature of `Test`. The paper calls a test *C-accurate* if it meets two conditions:

- (2.5) If E[Y] <= 0, the test accepts with a probability of at least 1/2.
- (2.6) If E[Y] > 0, the test accepts with a probability of at most C / E[Y].
"""

import math
from collections.abc import Iterable, Iterator
from itertools import islice, repeat
from sys import maxsize
from typing import Protocol

# The smallest constants that give (2.6) under Gaussian noise. The notebook derives both.
# A fixed sample needs this multiple of Var(Y) / C^2. It is (max over t of t Phi(-t))^2.
GAUSSIAN_FACTOR = 0.02889021137217646
# A sequential test's boundary needs this multiple of Var(Y) / C: max over t of t / (1 + exp(2 t)).
TIGHT_FACTOR = 0.1392322713805369


class Test(Protocol):
    """A hypothesis test: a function that returns True to accept a step, and False to reject it.

    `observations` yields independent values of Y, which is the required decrease minus the observed
    decrease. A test should accept if it finds that E[Y] <= 0. Each value costs two evaluations.
    When the budget ends, the iterator raises an exception, which the test must not catch.

    `variance` is Var(Y). `accuracy` is the paper's C: if E[Y] > 0, the test should accept with a
    probability of at most C / E[Y].
    """

    def __call__(self, observations: Iterator[float], variance: float, accuracy: float, /) -> bool:
        """Draw as many observations as needed, and return whether to accept the step."""


def boundary_test(observations: Iterator[float], boundaries: Iterable[tuple[float, float]]) -> bool:
    """Run Test 2.1: add up observations until their sum reaches a boundary.

    `boundaries` gives a (lower, upper) pair for each observation, the paper's (b_l, a_l). Return
    True, which accepts the step, at the lower boundary, and False at the upper one.
    """
    total = 0.0
    for lower, upper in boundaries:
        total += next(observations)
        if total <= lower:
            return True
        if total >= upper:
            return False
    raise ValueError("The boundaries ended before the test did.")


def _constant_boundary_test(observations: Iterator[float], boundary: float) -> bool:
    """Add up observations until their sum reaches -boundary (accept) or +boundary (reject)."""
    return boundary_test(observations, repeat((-boundary, boundary)))


def sequential_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide on a step by the paper's sequential test, Test 2.1, and return True to accept it.

    Observations are added up until their sum reaches plus or minus Var(Y) / (2 e C).
    """
    return _constant_boundary_test(observations, variance / (2 * math.e * accuracy))


def sequential_tight_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide by Test 2.1, with the narrowest boundary that is C-accurate for every Gaussian Y."""
    return _constant_boundary_test(observations, TIGHT_FACTOR * variance / accuracy)


def sequential_free_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide by Test 2.1, with the distribution-free boundary Var(Y) / C.

    The Dubins-Savage inequality then gives (2.6) for any distribution of Y. As with every test
    here, (2.5) still needs a symmetric Y.
    """
    return _constant_boundary_test(observations, variance / accuracy)


def fixed_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide on a step by the paper's fixed-sample test, Test 2.2, and return True to accept it.

    The step is accepted if the sum of m = Var(Y) / C^2 observations is at most 0.
    """
    size = max(1, math.ceil(min(variance / accuracy / accuracy, maxsize // 2)))
    return sum(islice(observations, size)) <= 0


def fixed_gaussian_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide by Test 2.2, with the smallest sample that is C-accurate under Gaussian noise."""
    return fixed_test(observations, GAUSSIAN_FACTOR * variance, accuracy)


def fixed_cantelli_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Decide by Test 2.2, with a sample of Var(Y) / (4 C^2) observations.

    Cantelli's inequality then gives (2.6) for any distribution of Y.
    """
    return fixed_test(observations, variance / 4, accuracy)


def single_test(observations: Iterator[float], variance: float, accuracy: float) -> bool:
    """Accept the step if one observation is at most 0. This is the control without a test."""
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
