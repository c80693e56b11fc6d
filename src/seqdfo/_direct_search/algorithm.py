"""Algorithm 1: probabilistic-descent direct search, with a hypothesis test to accept steps."""

from collections.abc import Generator, Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from seqdfo._box import Box
from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.oracle import Oracle
from seqdfo._direct_search.parameters import LARGEST_STEP, SMALLEST_STEP, Parameters

_BLOCK = 64  # directions to draw at once, for speed


class Iterate(NamedTuple):
    """The state after an iteration: the point, the step size, and whether the step was accepted."""

    x: np.ndarray
    delta: float
    accepted: bool


# What a test must decide on: the current point, the trial point, the required decrease c delta^2,
# and the accuracy C.
Comparison = tuple[np.ndarray, np.ndarray, float, float]


def algorithm_1(
    x: np.ndarray,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None = None,
    unit: float | np.ndarray = 1.0,
) -> Generator[Any, bool, None]:
    """Run Algorithm 1 from x, as a generator that leaves each hypothesis test to its caller.

    An iteration yields a `Comparison`, is sent True if the test accepts the step, and then yields
    the new `Iterate`. The generator ends when the step size overflows or underflows. The trial
    point is at a distance of delta * `unit`, where `unit` may differ between variables.
    """
    delta, c, theta, gamma = parameters.delta0, parameters.c, parameters.theta, parameters.gamma
    directions = unit_directions(rng, len(x))
    while SMALLEST_STEP < delta < LARGEST_STEP:
        if not 0 < (accuracy := parameters.accuracy(delta)) < inf:
            return
        direction, length = next(directions), delta * unit
        trial = x + length * direction if box is None else box.step(x, length, direction)
        accepted = yield x, trial, c * delta**2, accuracy
        if accepted:
            x, delta = trial, gamma * delta
        else:
            delta = theta * delta
        yield Iterate(x, delta, accepted)


def direct_search(
    oracle: Oracle,
    x: np.ndarray,
    test: Test,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None = None,
) -> Iterator[Iterate]:
    """Run Algorithm 1 from x with the given test, and yield the state after each iteration.

    The oracle supplies the noisy values, and raises `BudgetSpent` when its budget is used up.
    """
    steps = algorithm_1(x, parameters, rng, box)
    for here, trial, margin, accuracy in steps:
        yield steps.send(oracle.accepts(test, here, trial, margin, accuracy))


def unit_directions(rng: np.random.Generator, n: int) -> Iterator[np.ndarray]:
    """Yield independent directions in n dimensions, uniform on the unit sphere."""
    while True:
        block = rng.standard_normal((_BLOCK, n))
        yield from block / np.sqrt((block * block).sum(axis=1, keepdims=True))
