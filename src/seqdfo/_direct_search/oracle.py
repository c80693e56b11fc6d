"""The oracle: a noisy function with a budget, and all that Algorithm 1 knows of its problem."""

from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.hypothesis_tests import Test


class BudgetSpent(Exception):
    """The next evaluation, or pair of evaluations, would exceed the budget."""


class NotFinite(Exception):
    """An observation was NaN or infinite."""


class Oracle:
    """Evaluates the noisy function F one value at a time, and counts the calls against a budget.

    `variance` is that of one value of F, or NaN if it is not known.
    """

    def __init__(self, fun: Callable[[np.ndarray], float], budget: int, variance: float) -> None:
        self.fun = fun
        self.budget = budget
        self.variance = variance
        self.evaluations = 0

    def __call__(self, x: np.ndarray) -> float:
        """Return one noisy value at x, or raise `BudgetSpent`."""
        if self.evaluations >= self.budget:
            raise BudgetSpent
        self.evaluations += 1
        return self.fun(x)

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        """Yield independent values of Y = margin - (F(x) - F(trial)), the paper's equation (2.2).

        Each costs two new evaluations. Raises `BudgetSpent` or `NotFinite` if it cannot give one.
        """
        while self.evaluations + 2 <= self.budget:
            y = margin - (self(x) - self(trial))
            if not isfinite(y):
                raise NotFinite
            yield y
        raise BudgetSpent

    def observation_variance(self, x: np.ndarray, trial: np.ndarray) -> float:
        """Return Var(Y) for a comparison of x with the trial point. Y holds two values of F."""
        return 2 * self.variance

    def accepts(
        self, test: Test, x: np.ndarray, trial: np.ndarray, margin: float, accuracy: float
    ) -> bool:
        """Run `test`, and return whether it finds that f(x) - f(trial) >= margin.

        A value that is NaN or infinite rejects the step.
        """
        variance = self.observation_variance(x, trial)
        try:
            return test(self.observations(x, trial, margin), variance, accuracy)
        except NotFinite:
            return False
