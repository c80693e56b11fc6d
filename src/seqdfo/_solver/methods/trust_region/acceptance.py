"""Whether to move: the run's hypothesis test, truncated, on fresh values at both points."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from seqdfo._solver.methods import settings
from seqdfo._solver.methods.protocol import Asking, Task
from seqdfo._solver.methods.trust_region.objective import Objective

Pairs = Callable[[int], Asking[np.ndarray]]  # so many rows of values at the old and new point


class Terms(NamedTuple):
    most: int  # pairs; then the sign of their sum decides
    at_once: int
    deviation: float  # of one value, at least
    lead: float  # standard errors of `most` pairs by which the new point must win, or may lose


class _Undecided(Exception):
    """The test wants more observations than there are."""


def accepts(task: Task, pairs: Pairs, terms: Terms) -> Asking[bool | None]:
    """A pair with a failed call is left out, as that may be chance. None if no pair is left."""
    values, rises = np.zeros((0, 2)), np.zeros(0)
    while count := min(terms.at_once, terms.most - len(values), task.left() // 2):
        values = np.concatenate([values, (yield from pairs(count))])
        rises = values[:, 1] - values[:, 0]
        rises = rises[np.isfinite(rises)]
        if len(rises) and (verdict := _verdict(task, rises, terms)) is not None:
            return verdict
    return bool(_observations(rises, terms)[0].sum() <= 0) if len(rises) else None


def beats(
    objective: Objective,
    point: np.ndarray,
    other: np.ndarray,
    most: int,
    deviation: float,
    lead: float,
) -> Asking[bool | None]:
    """For points far apart, whose noise may differ: several pairs at once show its size."""

    def pairs(count: int) -> Asking[np.ndarray]:
        points = np.tile([other, point], (count, 1))
        return (yield from objective(points, objective.seeds(2 * count, 2))).reshape(-1, 2)

    at_once = max(settings.STEP_PAIRS, most // 4, objective.batch_size // 2)
    return accepts(objective.task, pairs, Terms(most, at_once, deviation, lead))


def _observations(rises: np.ndarray, terms: Terms) -> tuple[np.ndarray, float]:
    """Values of the paper's Y, and their standard deviation."""
    spread = float(rises.std(ddof=1)) if len(rises) > 1 else 0.0
    deviation = max(math.sqrt(2) * terms.deviation, spread, np.finfo(float).tiny)
    return rises + terms.lead * deviation / math.sqrt(terms.most), deviation


def _verdict(task: Task, rises: np.ndarray, terms: Terms) -> bool | None:
    observations, deviation = _observations(rises, terms)

    def offered() -> Iterator[float]:
        yield from observations.tolist()
        raise _Undecided

    # The accuracy C at which the paper's boundary, Var(Y) / (2 e C), is the one that we want
    boundary = settings.BOUNDARY * deviation * math.sqrt(terms.most)
    variance = deviation * deviation if task.variance is None else 2 * task.variance
    accuracy = variance / (2 * math.e * boundary)
    try:
        return task.test(offered(), variance, accuracy if 0 < accuracy < math.inf else 1.0)
    except _Undecided:
        return None
