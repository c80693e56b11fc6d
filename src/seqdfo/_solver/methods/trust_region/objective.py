"""f, as the search sees it."""

from collections.abc import Callable

import numpy as np

from seqdfo._direct_search.parameters import LARGEST_STEP
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.feasible_set import Domain
from seqdfo._solver.methods.domain.transform import Transform
from seqdfo._solver.methods.protocol import Asking, Batch, Task


class Overflow(Exception):
    """The points have left floating point."""


class Objective:
    def __init__(self, task: Task, transform: Transform) -> None:
        self.task, self.transform = task, transform
        self.domain = Domain(transform, task.constraints)
        self.calls = 0
        self.expected_loss: Callable[[np.ndarray], np.ndarray] | None = None  # added to each value

    @property
    def budget(self) -> int:
        return self.calls + self.task.left()

    @property
    def batch_size(self) -> int:
        """The user's, unless the budget would then be gone in a few rounds."""
        return min(self.task.batch_size, 1 + 2 * self.budget // settings.FEWEST_ITERATIONS)

    @property
    def spare(self) -> int:
        """Calls for samples, after a step's test and the closing comparison have had theirs."""
        return self.task.left() - 2 - max(2, int(settings.CLOSING_SHARE * self.budget))

    @property
    def is_late(self) -> bool:
        """Whether a gain that is still in doubt must now be tested."""
        return self.task.left() < settings.DOUBT_SHARE * self.budget

    def seeds(self, count: int, run: int) -> np.ndarray | None:
        """For so many calls, of which `run` in a row share one. None unless paired."""
        new = self.task.new_seeds
        return new(-(-count // run)).repeat(run)[:count] if new else None

    def __call__(self, points: np.ndarray, seeds: np.ndarray | None) -> Asking[np.ndarray]:
        """One value at each point. That of a failed call is +inf."""
        x = self.transform(points)
        if not (abs(points).max() < LARGEST_STEP and np.isfinite(x).all()):
            raise Overflow
        values = yield Batch(x, seeds)
        self.calls += len(values)
        if self.expected_loss:
            values = values + self.expected_loss(points)
        return np.where(np.isfinite(values), values, np.inf)
