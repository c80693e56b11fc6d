"""What passes between a method and whoever evaluates the function for it.

A method is a generator. It yields a `Batch` and is sent one value for each of its points, or it
yields an `Iterate` and is sent None. So it never calls the function, and it can wait for ever.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from seqdfo._box import Box
from seqdfo._sampling.hypothesis import Test
from seqdfo._solver.direct_search import Iterate
from seqdfo._solver.parameters import Parameters


class Batch(NamedTuple):
    """Calls that may run at once: one for each row of `points`."""

    points: np.ndarray
    seeds: np.ndarray | None = None  # one for each point, if the run is paired


@dataclass(frozen=True)
class Task:
    """All that a method may know of its problem."""

    x0: np.ndarray
    scale: np.ndarray  # for each variable, a positive change that should matter
    box: Box | None
    test: Test
    parameters: Parameters
    variance: float | None  # of one call, if the user knows it
    batch_size: int
    rng: np.random.Generator
    left: Callable[[], int]  # calls that it may still make; this grows if a run is continued
    new_seeds: Callable[[int], np.ndarray] | None  # so many unused seeds, if the run is paired


T = TypeVar("T")
Asking = Generator[Batch, np.ndarray, T]  # a part of a method, which needs values to return a T
Method = Generator[Batch | Iterate, np.ndarray, None]
