"""The noisy functions that solvers call in a study: a problem with added noise, or a simulation."""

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
    """Return an oracle that adds noise to the problem's values, as the settings describe.

    `discount` is the number of calls that are charged as one evaluation; see `runs.run`.
    """
    relative = settings.noise == "proportional"
    noise = noise_stream(rng, variance, "gaussian" if relative else settings.noise)
    stated_variance = variance * settings.variance_factor / 2  # what the tests are told
    kind = ProportionalOracle if relative else SimulatedOracle
    return kind(problem._evaluate, noise, settings.budget * discount, stated_variance)


class ReplicationOracle(Oracle):
    """An oracle for a `Simulation`, each call of which runs one replication.

    It never uses the seeds on which the run will be scored, so a solver cannot overfit them.
    """

    def __init__(
        self, simulation: Simulation, rng: np.random.Generator, budget: int, discount: int
    ) -> None:
        super().__init__(lambda x: simulation.fun(x, self._new_seed()), budget * discount, np.nan)
        self._simulation, self._rng = simulation, rng
        self._limit = scoring_seeds(simulation, budget)[-1]
        self._offset = self._new_seed()  # so that repetitions differ, whatever seeds a solver picks

    def with_seed(self, x: np.ndarray, seed: int) -> float:
        """Run one replication at x. Calls with the same seed use common random numbers.

        This method does not enforce the budget; the supervisor does.
        """
        self.evaluations += 1
        return self._simulation.fun(x, (self._offset + index(seed)) % self._limit)

    def _new_seed(self) -> int:
        return int(self._rng.integers(self._limit))
