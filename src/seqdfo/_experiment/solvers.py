"""The solvers that a study can name.

All but Algorithm 1 are loaded by name, so that each one's code counts for its own runs only.
"""

import math
from collections.abc import Iterator
from pkgutil import resolve_name
from typing import Any

import numpy as np

from seqdfo._box import Box
from seqdfo._experiment.confirmation import confirmed
from seqdfo._sampling.estimating import EstimatingOracle
from seqdfo._sampling.hypothesis import TESTS, sequential_test, single_test
from seqdfo._sampling.oracle import Oracle
from seqdfo._sampling.slack import HORIZON, with_slack
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters

CONFIRMED = {"slack": sequential_test, "single_confirmed": single_test}  # against x0, at the end
ALGORITHM_1 = TESTS | CONFIRMED | {"sequential_estimated": sequential_test}
OURS = [*ALGORITHM_1, "search"]
PARAMETERS = ("delta0", "c", "theta", "gamma")  # only our own solvers read these
OPTIONS = {"search": ("paired",), "slack": ("horizon",)}  # besides those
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
    options: dict[str, Any],
) -> Iterator[Iterate]:
    """Start one of our own solvers. `search` comes here only on a problem without bounds."""
    if solver == "search":
        return resolve_name("seqdfo._experiment.searching:iterates")(oracle, x0, parameters, rng)
    if solver == "sequential_estimated" or math.isnan(oracle.variance):
        oracle = EstimatingOracle(oracle, oracle.budget)
    test = ALGORITHM_1[solver]
    if solver == "slack":
        test = with_slack(test, options.get("horizon", HORIZON))
    steps = direct_search(oracle, x0, test, parameters, rng, box)
    if solver in CONFIRMED:
        return confirmed(steps, oracle, Iterate(x0, parameters.delta0, accepted=False))
    return steps
