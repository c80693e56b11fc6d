"""Laws of noise, each with mean 0 and variance 1."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, count

import numpy as np

_BLOCK = 1024
LAWS: dict[str, Callable[[np.random.Generator, int], np.ndarray]] = {
    "gaussian": lambda rng, size: rng.standard_normal(size),
    "uniform": lambda rng, size: rng.uniform(-math.sqrt(3), math.sqrt(3), size),
    "student_t": lambda rng, size: rng.standard_t(3, size) / math.sqrt(3),
    "skewed": lambda rng, size: rng.standard_exponential(size) - 1,
}


def noise_stream(
    rng: np.random.Generator, variance: float, law: str = "gaussian"
) -> Iterator[float]:
    """An endless stream of noise, drawn in blocks."""
    draw, deviation = LAWS[law], math.sqrt(variance)
    return chain.from_iterable((deviation * draw(rng, _BLOCK)).tolist() for _ in count())
