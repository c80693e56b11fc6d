"""Oracles for experiments, which add simulated noise to an f whose true values are known."""

from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.oracle import BudgetSpent, NotFinite, Oracle


class SimulatedOracle(Oracle):
    """An oracle for F = f + noise, which computes f only once for each point of a test.

    It gives the same numbers as a plain `Oracle` would, but much faster.
    """

    def __init__(
        self, f: Callable[[np.ndarray], float], noise: Iterator[float], budget: int, variance: float
    ) -> None:
        super().__init__(self._noisy_value, budget, variance)
        self._f, self._noise = f, noise
        self.true_values_computed = 0
        self._last = self._before = b"", 0.0  # the last two points, as (bytes of x, f(x))

    def true_value(self, x: np.ndarray) -> float:
        """Return f(x) without noise and at no cost to the budget. A solver must never see this."""
        point = x.tobytes()
        if point == self._before[0]:
            self._before, self._last = self._last, self._before
        elif point != self._last[0]:
            self._before, self._last = self._last, (point, self._f(x))
            self.true_values_computed += 1
        return self._last[1]

    def _noisy_value(self, x: np.ndarray) -> float:
        return self.true_value(np.asarray(x, dtype=float)) + next(self._noise)

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        here, there, noise = self.true_value(x), self.true_value(trial), self._noise
        while self.evaluations + 2 <= self.budget:
            self.evaluations += 2
            # Add the noise to each value first, so that beside a huge f it rounds away as in F.
            y = margin - ((here + next(noise)) - (there + next(noise)))
            if not isfinite(y):
                raise NotFinite
            yield y
        raise BudgetSpent


class ProportionalOracle(SimulatedOracle):
    """An oracle for F = f + |f| * noise, so that `variance` is relative to f^2."""

    observations = Oracle.observations

    def _noisy_value(self, x: np.ndarray) -> float:
        value = self.true_value(np.asarray(x, dtype=float))
        return value + abs(value) * next(self._noise)

    def observation_variance(self, x: np.ndarray, trial: np.ndarray) -> float:
        """Return the true Var(Y), which here depends on f at both points."""
        here, there = self.true_value(x), self.true_value(trial)
        total = self.variance * (here * here + there * there)
        return total if isfinite(here + there) else 0.0  # then the first observation rejects
