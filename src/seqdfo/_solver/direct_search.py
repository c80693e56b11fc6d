"""Algorithm 1: probabilistic-descent direct search, with a hypothesis test to accept steps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqdfo._sampling.hypothesis import Test
from seqdfo._sampling.oracle import Oracle
from seqdfo._solver.box import Box
from seqdfo._solver.parameters import Parameters

_BLOCK = 64


class Iterate(NamedTuple):
    """The state after one iteration."""

    x: np.ndarray
    delta: float
    accepted: bool


def direct_search(
    oracle: Oracle,
    x: np.ndarray,
    test: Test,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None = None,
) -> Iterator[Iterate]:
    """Yields iterates until the step size leaves floating point or the oracle's budget ends."""
    delta, c, theta, gamma = parameters.delta0, parameters.c, parameters.theta, parameters.gamma
    directions = unit_directions(rng, len(x))
    while parameters.allows(delta):
        direction = next(directions)
        trial = x + delta * direction if box is None else box.step(x, delta, direction)
        accepted = oracle.accepts(test, x, trial, c * delta**2, parameters.accuracy(delta))
        if accepted:
            x, delta = trial, gamma * delta
        else:
            delta = theta * delta
        yield Iterate(x, delta, accepted)


def unit_directions(rng: np.random.Generator, n: int) -> Iterator[np.ndarray]:
    """Independent directions, uniform on the unit sphere."""
    while True:
        block = rng.standard_normal((_BLOCK, n))
        yield from block / np.sqrt((block * block).sum(axis=1, keepdims=True))
