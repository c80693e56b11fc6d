"""What a run's solver calls: a problem with noise added, or a `Simulation`."""

from operator import index

import numpy as np

from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.oracle import Oracle
from seqdfo._direct_search.simulated_oracles import ProportionalOracle, SimulatedOracle
from seqdfo._experiment.study import Settings
from seqdfo._problems.problem import Problem
from seqdfo._problems.simulation import Simulation, scoring_seeds


def with_noise(
    problem: Problem, settings: Settings, variance: float, rng: np.random.Generator, discount: int
) -> SimulatedOracle:
    relative = settings.noise == "proportional"
    noise = noise_stream(rng, variance, "gaussian" if relative else settings.noise)
    told = variance * settings.variance_factor / 2
    kind = ProportionalOracle if relative else SimulatedOracle
    return kind(problem._evaluate, noise, settings.budget * discount, told)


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
        """Calls with one seed share their random numbers. The supervisor minds the budget."""
        self.evaluations += 1
        return self._simulation.fun(x, (self._offset + index(seed)) % self._limit)

    def _new_seed(self) -> int:
        return int(self._rng.integers(self._limit))
