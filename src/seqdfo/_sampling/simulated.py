"""Oracles that add simulated noise to a known f."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import isfinite

import numpy as np

from seqdfo._sampling.oracle import BudgetSpent, NotFinite, Oracle


class SimulatedOracle(Oracle):
    """F = f + noise. Gives the same numbers as a plain `Oracle`, but computes f once a point."""

    def __init__(
        self, f: Callable[[np.ndarray], float], noise: Iterator[float], budget: int, variance: float
    ) -> None:
        super().__init__(self._noisy_value, budget, variance)
        self._noise = noise
        self._cached_f = lru_cache(maxsize=4)(lambda key: f(np.frombuffer(key)))

    def true_value(self, x: np.ndarray) -> float:
        """Free of charge: for the record of a run, never for a solver."""
        return self._cached_f(x.tobytes())

    @property
    def true_values_computed(self) -> int:
        return self._cached_f.cache_info().misses

    def _noisy_value(self, x: np.ndarray) -> float:
        return self.true_value(np.asarray(x, dtype=float)) + next(self._noise)

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        here, there, noise = self.true_value(x), self.true_value(trial), self._noise
        while self.evaluations + 2 <= self.budget:
            self.evaluations += 2
            # Noise is added to each value, as F does it: beside a huge f it rounds away.
            y = margin - ((here + next(noise)) - (there + next(noise)))
            if not isfinite(y):
                raise NotFinite
            yield y
        raise BudgetSpent


class ProportionalOracle(SimulatedOracle):
    """F = f + |f| noise, so `variance` is relative. Tests are told the true variance of Y."""

    observations = Oracle.observations

    def _noisy_value(self, x: np.ndarray) -> float:
        value = self.true_value(np.asarray(x, dtype=float))
        return value + abs(value) * next(self._noise)

    def observation_variance(self, x: np.ndarray, trial: np.ndarray) -> float:
        here, there = self.true_value(x), self.true_value(trial)
        total = self.variance * (here * here + there * there)
        return total if isfinite(here + there) else 0.0  # the first observation ends that test
