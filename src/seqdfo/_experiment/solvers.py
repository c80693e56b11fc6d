"""The solvers that a study can name.

All but Algorithm 1 are loaded by name, so that each one's code counts for its own runs only.
"""

import math
from collections.abc import Iterator
from pkgutil import resolve_name

import numpy as np

from seqdfo._box import Box
from seqdfo._sampling.estimating import EstimatingOracle
from seqdfo._sampling.hypothesis import TESTS, sequential_test
from seqdfo._sampling.oracle import Oracle
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters

ALGORITHM_1 = TESTS | {"sequential_estimated": sequential_test}
OURS = [*ALGORITHM_1, "search"]
PARAMETERS = ("delta0", "c", "theta", "gamma")  # only our own solvers read these
PEERS = {"cma": "cma", "cma_noise": "cma", "noisyopt": "noisyopt", "pybobyqa": "pybobyqa"}  # module


def address(solver: str) -> str:
    """Where a solver that is not ours is, as "module:function"."""
    return f"seqdfo._experiment.peers:{solver}" if solver in PEERS else solver


def iterates(
    solver: str,
    oracle: Oracle,
    x0: np.ndarray,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None,
) -> Iterator[Iterate]:
    """Start one of our own solvers. `search` comes here only on a problem without bounds."""
    if solver == "search":
        return resolve_name("seqdfo._experiment.searching:iterates")(oracle, x0, parameters, rng)
    if solver == "sequential_estimated" or math.isnan(oracle.variance):
        oracle = EstimatingOracle(oracle, oracle.budget)
    return direct_search(oracle, x0, ALGORITHM_1[solver], parameters, rng, box)
