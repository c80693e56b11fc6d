"""Error rates and sample sizes of the tests, computed without simulation.

A test's boundaries or size are found by probing it, so these numbers are about the code that the
experiment runs, and not about a copy of its formulas.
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

Test = Callable[[Iterator[float], float, float], bool]  # a function, so it can key a cache

_FAR = 1e100  # beyond any boundary
_PANEL, (_NODES, _WEIGHTS) = 3.0, leggauss(10)  # ten nodes resolve three standard deviations
_REACH = 8.0  # standard deviations: a longer step has a chance of 1e-15
_NEGLIGIBLE = 1e-12  # a chance of going on
_MOST_STEPS = 20_000  # so that a walk with next to no drift cannot stall the notebook


class Outcome(NamedTuple):
    accepts: float  # the chance of ending at the lower boundary
    rejects: float
    size: float  # the mean number of observations


def _least(passes: Callable[[float], bool]) -> float:
    """The least positive number that passes, by bisection on a logarithmic scale."""
    low, high = 1 / _FAR, _FAR
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


@cache
def boundaries(test: Test, variance: float) -> tuple[float, float]:
    """At C = 1: the first observations that decide the test, whatever would follow them."""
    lower = _least(lambda y: test(chain([-y], repeat(math.inf)), variance, 1))
    upper = _least(lambda y: not test(chain([y], repeat(-math.inf)), variance, 1))
    return -lower, upper


@cache
def fixed_size(test: Test, variance: float) -> int | None:
    """At C = 1: how many observations a test takes, or None if one can be enough to stop it."""
    drawn = count()
    test((_FAR for _ in drawn), variance, 1)
    size = next(drawn)
    return size if size > 1 else None


def gaussian(test: Test, mu: float, deviation: float) -> Outcome:
    """The test on a Gaussian Y. Both numbers are in units of C."""
    if size := fixed_size(test, deviation**2):
        score = mu * math.sqrt(size) / deviation
        return Outcome(ndtr(-score), ndtr(score), size)
    lower, upper = boundaries(test, deviation**2)
    return gaussian_walk(mu / deviation, lower / deviation, upper / deviation)


def two_valued(test: Test, mu: float, deviation: float, chance: float) -> Outcome:
    """The test on a Y with two values, which takes the lower with this chance. Units as above."""
    jump = deviation / math.sqrt(chance * (1 - chance))
    high = mu + chance * jump
    if size := fixed_size(test, deviation**2):
        jumps_needed = math.ceil(size * high / jump)
        accepts = bdtrc(min(jumps_needed - 1, size), size, chance)
        return Outcome(accepts, 1 - accepts, size)
    return two_point_walk(high, high - jump, chance, *boundaries(test, deviation**2))


def gaussian_walk(drift: float, lower: float, upper: float) -> Outcome:
    """A sum of N(drift, 1) steps from 0, until it leaves (lower, upper).

    Each part u of the outcome, as a function of the start x, solves
    u(x) = (what the next step adds) + the integral of u(z) density(z - x) over the interval.
    Gauss-Legendre quadrature turns that into a banded linear system.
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
    return Outcome(*(next_step(0.0) + moves_from(0.0) @ at_nodes))


def two_point_walk(high: float, low: float, chance: float, lower: float, upper: float) -> Outcome:
    """A sum of steps from 0, each `low` with this chance and else `high`, until it leaves.

    After any number of steps the sum is known from how many were low, so we follow the law of that
    count. The two chances add up to less than 1 if the walk goes on for too long.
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
    return Outcome(accepts, rejects, size)
