"""Algorithm 1: probabilistic-descent direct search, with a hypothesis test to accept steps."""

from collections.abc import Generator, Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np

from seqdfo._box import Box
from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.oracle import Oracle
from seqdfo._direct_search.parameters import LARGEST_STEP, SMALLEST_STEP, Parameters

_BLOCK = 64


class Iterate(NamedTuple):
    """The state after one iteration."""

    x: np.ndarray
    delta: float
    accepted: bool


# The current point, the trial point, the decrease that is asked for, and the paper's C
Comparison = tuple[np.ndarray, np.ndarray, float, float]


def algorithm_1(
    x: np.ndarray,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None = None,
    unit: float | np.ndarray = 1.0,
) -> Generator[Any, bool, None]:
    """Each iteration yields a `Comparison`, is sent the test's decision, and yields an `Iterate`.

    It ends when the step size leaves floating point. Steps are measured in `unit`.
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
    """Algorithm 1 on an oracle, whose budget may end it."""
    steps = algorithm_1(x, parameters, rng, box)
    for here, trial, margin, accuracy in steps:
        yield steps.send(oracle.accepts(test, here, trial, margin, accuracy))


def unit_directions(rng: np.random.Generator, n: int) -> Iterator[np.ndarray]:
    """Independent directions, uniform on the unit sphere."""
    while True:
        block = rng.standard_normal((_BLOCK, n))
        yield from block / np.sqrt((block * block).sum(axis=1, keepdims=True))
