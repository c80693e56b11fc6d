"""What passes between a method and whoever evaluates the function for it.

A method is a generator. It yields a `Batch` and is sent one value for each of its points, or it
yields an `Iterate` and is sent None. So it never calls the function, and it can wait for ever.
"""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from seqdfo._box import Box
from seqdfo._direct_search.algorithm import Iterate
from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.parameters import Parameters
from seqdfo._errors import InputError
from seqdfo._solver.inputs.constraints import Constraint
from seqdfo._solver.inputs.prior import Prior

_MASK = 2**31 - 1  # every generator takes a seed this small
_MULTIPLIERS = 0x2C1B3C6D, 0x297A2D39  # odd, so that each step of the scrambling can be undone


class Batch(NamedTuple):
    """Calls that may run at once: one for each row of `points`."""

    points: np.ndarray
    seeds: np.ndarray | None = None  # one for each point, if the run is paired


class Seeds:
    """Those of a paired run: counts, scrambled one to one, so that no seed comes twice."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._origin, self._used = int(rng.integers(_MASK)), 0

    def new(self, count: int) -> np.ndarray:
        """For the method, which counts up."""
        self._used += count
        return self._scrambled(np.arange(self._used - count, self._used))

    def final(self, used: int, count: int) -> np.ndarray:
        """For final estimates, which count down, and so leave the method's seeds as they were."""
        return self._scrambled(-1 - np.arange(used, used + count))

    def _scrambled(self, counts: np.ndarray) -> np.ndarray:
        seeds = (self._origin + counts) & _MASK
        for multiplier in _MULTIPLIERS:
            seeds = (seeds ^ (seeds >> 15)) * multiplier & _MASK
        return seeds ^ (seeds >> 15)


@dataclass(frozen=True)
class Task:
    """All that a method may know of its problem."""

    x0: np.ndarray
    scale: np.ndarray | None  # for each variable a change that should matter, if the user knows it
    box: Box | None
    test: Test
    parameters: Parameters
    variance: float | None  # of one call, if the user knows it
    batch_size: int
    rng: np.random.Generator
    left: Callable[[], int]  # calls that it may still make; this grows if a run is continued
    new_seeds: Callable[[int], np.ndarray] | None  # so many unused seeds, if the run is paired
    whole: np.ndarray | bool = False  # for each variable, whether it takes only whole numbers
    constraints: Sequence[Constraint] = ()
    prior: Prior | None = None


T = TypeVar("T")
Asking = Generator[Batch, np.ndarray, T]  # a part of a method, which needs values to return a T
Method = Generator[Batch | Iterate, np.ndarray, None]


def scalar(value: Any, rule: str = "fun must return") -> float:
    """A value of the user's function: whatever `float` takes, alone or as an array's one entry."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, list | tuple) and len(value) == 1:
        return scalar(value[0], rule)
    if np.ma.is_masked(value) and value.size == 1:  # underneath lies a number that means nothing
        return math.nan
    with suppress(TypeError, ValueError):
        entry = value.item() if hasattr(value, "item") else value
        try:
            return float(entry)
        except OverflowError:
            return math.inf
    raise InputError(f"{rule} one real number, not {value!r}.")
