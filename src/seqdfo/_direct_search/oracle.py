"""A noisy function with a budget: all that a solver may know of its problem."""

from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.hypothesis_tests import Test


class BudgetSpent(Exception):
    """The next evaluation, or pair of evaluations, would exceed the budget."""


class NotFinite(Exception):
    """An observation was NaN or infinite."""


class Oracle:
    """Calls F one value at a time and counts the calls."""

    def __init__(self, fun: Callable[[np.ndarray], float], budget: int, variance: float) -> None:
        self.fun = fun
        self.budget = budget
        self.variance = variance  # of one value; NaN if it is not known
        self.evaluations = 0

    def __call__(self, x: np.ndarray) -> float:
        if self.evaluations >= self.budget:
            raise BudgetSpent
        self.evaluations += 1
        return self.fun(x)

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        """Values of Y = margin - (F(x) - F(trial)), equation (2.2). Nothing is reused."""
        while self.evaluations + 2 <= self.budget:
            y = margin - (self(x) - self(trial))
            if not isfinite(y):
                raise NotFinite
            yield y
        raise BudgetSpent

    def observation_variance(self, x: np.ndarray, trial: np.ndarray) -> float:
        return 2 * self.variance

    def accepts(
        self, test: Test, x: np.ndarray, trial: np.ndarray, margin: float, accuracy: float
    ) -> bool:
        """Whether `test` finds f(x) - f(trial) >= margin."""
        variance = self.observation_variance(x, trial)
        try:
            return test(self.observations(x, trial, margin), variance, accuracy)
        except NotFinite:
            return False
