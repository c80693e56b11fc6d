"""The solvers that a study can name."""

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import Any

import numpy as np

from seqdfo._sampling.estimating import EstimatingOracle
from seqdfo._sampling.hypothesis import fixed_gaussian_test, fixed_test, sequential_test
from seqdfo._sampling.oracle import Oracle
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters
from seqdfo._solver.search.loop import search

ALGORITHM_1 = {
    "sequential": sequential_test,
    "fixed": fixed_test,
    "fixed_gaussian": fixed_gaussian_test,
    "sequential_estimated": sequential_test,
}
OURS = [*ALGORITHM_1, "search"]
PEERS = {"cma": "cma", "cma_noise": "cma", "noisyopt": "noisyopt", "pybobyqa": "pybobyqa"}  # module


def iterates(
    solver: str, oracle: Oracle, x0: np.ndarray, parameters: Parameters, rng: np.random.Generator
) -> Iterator[Iterate]:
    """Start one of our own solvers."""
    if solver in ("sequential_estimated", "search"):  # these are not told the variance
        oracle = EstimatingOracle(oracle, oracle.budget)
    if solver == "search":
        return search(oracle, x0, sequential_test, parameters, rng)
    return direct_search(oracle, x0, ALGORITHM_1[solver], parameters, rng)


def external(solver: str) -> Callable[..., Any]:
    """A peer, or a user's function named as "module:function"."""
    return resolve_name(f"seqdfo._experiment.peers:{solver}" if solver in PEERS else solver)
