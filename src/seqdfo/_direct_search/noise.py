"""The distributions of simulated noise. Each one in `LAWS` has mean 0 and variance 1."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, count

import numpy as np

_BLOCK = 1024  # Values to draw at once. It is even, because an observation of Y takes two values.
# The probability of a jump in `_opposed_skew`. A jump then measures 20 standard deviations, which
# at variance 1 is enough to cross the first test's boundary at once.
JUMP_CHANCE = 1 / 400


def _opposed_skew(rng: np.random.Generator, size: int) -> np.ndarray:
    """Draw noise with rare jumps that favour a step: up at the current point, down at the trial.

    Y is a difference, so a skew that both of its values share would cancel. Algorithm 1 evaluates
    the two points in turn, so here the sign of the jumps alternates.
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
    """Return an endless iterator of noise with the given variance, from one of the `LAWS`."""
    draw, deviation = LAWS[law], math.sqrt(variance)
    return chain.from_iterable((deviation * draw(rng, _BLOCK)).tolist() for _ in count())
