"""Laws of noise, each with mean 0 and variance 1."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, count

import numpy as np

_BLOCK = 1024  # even, so that a block holds whole observations of Y
# Jumps of 20 standard deviations: at variance 1, enough to cross the first test's boundary at once.
JUMP_CHANCE = 1 / 400


def _opposed_skew(rng: np.random.Generator, size: int) -> np.ndarray:
    """Rare jumps that flatter a step: up at the current point, and down at the trial point.

    Y is a difference, so a skew that both of its values share cancels. Algorithm 1 calls F at the
    two points in turn, so here the sign alternates.
    """
    jumps = rng.random(size) < JUMP_CHANCE
    standardised = (jumps - JUMP_CHANCE) / math.sqrt(JUMP_CHANCE * (1 - JUMP_CHANCE))
    standardised[1::2] *= -1
    return standardised


LAWS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "gaussian": lambda rng, size: rng.standard_normal(size),
    "uniform": lambda rng, size: rng.uniform(-math.sqrt(3), math.sqrt(3), size),
    "student_t": lambda rng, size: rng.standard_t(3, size) / math.sqrt(3),
    "skewed": lambda rng, size: rng.standard_exponential(size) - 1,
    "opposed_skew": _opposed_skew,
}


def noise_stream(
    rng: np.random.Generator, variance: float, law: str = "gaussian"
) -> Iterator[float]:
    """An endless stream of noise, drawn in blocks."""
    draw, deviation = LAWS[law], math.sqrt(variance)
    return chain.from_iterable((deviation * draw(rng, _BLOCK)).tolist() for _ in count())
