"""The oracle of a `Simulation`."""

from operator import index

import numpy as np

from seqdfo._problems.simulation import Simulation, scoring_seeds
from seqdfo._sampling.oracle import Oracle


class ReplicationOracle(Oracle):
    """Each call is one replication, on a seed that the scoring does not use."""

    def __init__(
        self, simulation: Simulation, rng: np.random.Generator, budget: int, discount: int
    ) -> None:
        super().__init__(lambda x: simulation.fun(x, self._new_seed()), budget * discount, np.nan)
        self._simulation, self._rng = simulation, rng
        self._limit = scoring_seeds(simulation, budget)[-1]
        self._offset = self._new_seed()  # so that repetitions differ, whatever seeds a solver picks

    def with_seed(self, x: np.ndarray, seed: int) -> float:
        """Calls with one seed share their random numbers. The referee minds the budget."""
        self.evaluations += 1
        return self._simulation.fun(x, (self._offset + index(seed)) % self._limit)

    def _new_seed(self) -> int:
        return int(self._rng.integers(self._limit))
