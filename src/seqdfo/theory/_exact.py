"""Computes the error rates and sample sizes of the hypothesis tests without simulation.

A test's boundaries or fixed size are found by calling it on chosen observations. So the numbers
describe the code that the experiment runs, and not a copy of its formulas. C is the paper's
accuracy constant, and Y is one observation.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, count, repeat
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import solve_banded
from scipy.special import bdtrc, ndtr

TestFunction = Callable[[Iterator[float], float, float], bool]  # hashable, to key a cache

_FAR = 1e100  # beyond any boundary
_PANEL, (_NODES, _WEIGHTS) = 3.0, leggauss(10)  # ten nodes resolve three standard deviations
_REACH = 8.0  # standard deviations: a longer step has a chance of 1e-15
_NEGLIGIBLE = 1e-12  # a walk is followed until its probability of going on is below this
_MOST_STEPS = 20_000  # so that a walk with next to no drift cannot stall the notebook


class OperatingCharacteristics(NamedTuple):
    """A test's probabilities of accepting and of rejecting a step, and its mean sample size."""

    accepts: float  # the sum of observations ends at the lower boundary
    rejects: float
    size: float  # the mean number of observations


def _least(passes: Callable[[float], bool]) -> float:
    """Find the least positive number for which `passes` is true, by bisection on a log scale."""
    low, high = 1 / _FAR, _FAR
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


@cache
def boundaries(test: TestFunction, variance: float) -> tuple[float, float]:
    """Find a sequential test's lower and upper boundary at C = 1.

    They are the smallest first observations that decide the test, whatever would follow them.
    """
    lower = _least(lambda y: test(chain([-y], repeat(math.inf)), variance, 1))
    upper = _least(lambda y: not test(chain([y], repeat(-math.inf)), variance, 1))
    return -lower, upper


@cache
def fixed_size(test: TestFunction, variance: float) -> int | None:
    """Return a fixed test's sample size at C = 1, or None if one observation can end the test."""
    drawn = count()
    test((_FAR for _ in drawn), variance, 1)
    size = next(drawn)
    return size if size > 1 else None


def gaussian(test: TestFunction, mu: float, deviation: float) -> OperatingCharacteristics:
    """Compute how a test behaves on a Gaussian Y, whose mean and deviation are in units of C."""
    if size := fixed_size(test, deviation**2):
        score = mu * math.sqrt(size) / deviation
        return OperatingCharacteristics(ndtr(-score), ndtr(score), size)
    lower, upper = boundaries(test, deviation**2)
    return gaussian_walk(mu / deviation, lower / deviation, upper / deviation)


def two_valued(
    test: TestFunction, mu: float, deviation: float, chance: float
) -> OperatingCharacteristics:
    """Compute how a test behaves on a Y with two values.

    The lower value has probability `chance`. The mean `mu` and the deviation are in units of C.
    """
    jump = deviation / math.sqrt(chance * (1 - chance))
    high = mu + chance * jump
    if size := fixed_size(test, deviation**2):
        jumps_needed = math.ceil(size * high / jump)
        accepts = bdtrc(min(jumps_needed - 1, size), size, chance)
        return OperatingCharacteristics(accepts, 1 - accepts, size)
    return two_point_walk(high, high - jump, chance, *boundaries(test, deviation**2))


def gaussian_walk(drift: float, lower: float, upper: float) -> OperatingCharacteristics:
    """Compute where and when a sum of N(drift, 1) steps from 0 leaves (lower, upper).

    Each of the three results, as a function u of the starting point x, solves u(x) = (what the next
    step adds) + the integral of u(z) density(z - x) over the interval. Gauss-Legendre quadrature
    turns that into a banded linear system.
    """
    panels = math.ceil((upper - lower) / _PANEL)
    width = (upper - lower) / panels
    nodes = lower + width * (np.arange(panels)[:, None] + (_NODES + 1) / 2).ravel()
    weights = np.tile(width * _WEIGHTS / 2, panels)

    def moves_from(x: np.ndarray | float) -> np.ndarray:
        return weights * np.exp(-((nodes - x - drift) ** 2) / 2) / math.sqrt(2 * math.pi)

    def next_step(x: np.ndarray | float) -> np.ndarray:
        return np.array([ndtr(lower - x - drift), ndtr(x + drift - upper), np.ones_like(x)]).T

    band = min(panels, math.ceil((abs(drift) + _REACH) / width) + 1) * len(_NODES)
    starts = nodes.take(np.arange(len(nodes)) + np.arange(-band, band + 1)[:, None], mode="clip")
    matrix = -moves_from(starts)
    matrix[band] += 1
    at_nodes = solve_banded((band, band), matrix, next_step(nodes))
    return OperatingCharacteristics(*(next_step(0.0) + moves_from(0.0) @ at_nodes))


def two_point_walk(
    high: float, low: float, chance: float, lower: float, upper: float
) -> OperatingCharacteristics:
    """Compute where and when a sum of two-valued steps from 0 leaves (lower, upper).

    Each step is `low` with probability `chance`, and otherwise `high`. The sum is determined by how
    many steps were low, so the code follows the distribution of that count. The two probabilities
    of the result add up to less than 1 if the walk outlasts `_MOST_STEPS`.
    """
    accepts = rejects = size = 0.0
    law, fewest = np.ones(1), 0  # law[k] is the chance of going on with fewest + k low steps
    for steps in range(1, _MOST_STEPS):
        if (going_on := law.sum()) < _NEGLIGIBLE:
            break
        size += going_on
        law = np.convolve(law, [1 - chance, chance])
        sums = steps * high - (fewest + np.arange(len(law))) * (high - low)
        above, below = sums >= upper, sums <= lower
        rejects += law[above].sum()
        accepts += law[below].sum()
        law, fewest = law[~above & ~below], fewest + int(above.sum())
    return OperatingCharacteristics(accepts, rejects, size)
