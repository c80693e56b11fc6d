"""The solvers that a study can name, and how to start our own."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from seqdfo._box import Box
from seqdfo._direct_search.algorithm import Iterate, direct_search
from seqdfo._direct_search.hypothesis_tests import TESTS, sequential_test, single_test
from seqdfo._direct_search.oracle import BudgetSpent, Oracle
from seqdfo._direct_search.parameters import Parameters
from seqdfo._direct_search.slack import HORIZON, with_slack
from seqdfo._direct_search.variance_estimate import EstimatingOracle

CONFIRMED = {"slack": sequential_test, "single_confirmed": single_test}  # against x0, at the end
ALGORITHM_1 = TESTS | CONFIRMED | {"sequential_estimated": sequential_test}
OURS = [*ALGORITHM_1, "search"]
PARAMETERS = ("delta0", "c", "theta", "gamma")  # only our own solvers read these
OPTIONS = {"search": ("paired",), "slack": ("horizon",)}  # besides those
PEERS = {"cma": "cma", "cma_noise": "cma", "noisyopt": "noisyopt", "pybobyqa": "pybobyqa"}  # module
CLOSING_SHARE = 0.02  # of the budget, for a closing comparison with x0
_ERRORS = 2  # standard errors by which the last point must be lower: in doubt, x0 is the answer


def address(solver: str) -> str:
    """Where a solver that is not ours is, as "module:function"."""
    return f"seqdfo._experiment.outside.peers:{solver}" if solver in PEERS else solver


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
        return _search(oracle, x0, parameters, rng)
    if solver == "sequential_estimated" or math.isnan(oracle.variance):
        oracle = EstimatingOracle(oracle, oracle.budget)
    test = ALGORITHM_1[solver]
    if solver == "slack":
        test = with_slack(test, options.get("horizon", HORIZON))
    steps = direct_search(oracle, x0, test, parameters, rng, box)
    if solver in CONFIRMED:
        return confirmed(steps, oracle, Iterate(x0, parameters.delta0, accepted=False))
    return steps


def _search(
    oracle: Oracle, x0: np.ndarray, parameters: Parameters, rng: np.random.Generator
) -> Iterator[Iterate]:
    """The default method of `minimize`. It is not told the variance."""
    # Imported here, so that editing them redoes no other solver's runs.
    from seqdfo._solver.methods.protocol import Task
    from seqdfo._solver.methods.trust_region.method import search

    task = Task(
        x0,
        scale=np.full(len(x0), parameters.delta0),
        box=None,
        test=sequential_test,
        parameters=parameters,
        variance=None,
        batch_size=1,
        rng=rng,
        left=lambda: oracle.budget - oracle.evaluations,
        new_seeds=None,
    )
    method = search(task)
    values: Any = None
    while True:
        try:
            message = method.send(values)
        except StopIteration:
            return
        if isinstance(message, Iterate):
            values = yield message
        else:
            values = np.array([oracle(point) for point in message.points])


def confirmed(iterates: Iterator[Iterate], oracle: Oracle, start: Iterate) -> Iterator[Iterate]:
    """`iterates`, on all but a share of the budget; then a comparison with x0, as one iteration."""
    size = math.ceil(CLOSING_SHARE * oracle.budget / 2)  # observations, of two evaluations each

    def is_lower(observations: Iterator[float], variance: float, _: float) -> bool:
        return sum(islice(observations, size)) <= -_ERRORS * math.sqrt(size * variance)

    last, spent = start, False
    oracle.budget -= 2 * size
    try:
        for last in iterates:
            yield last
    except BudgetSpent:
        spent = True
    oracle.budget += 2 * size
    if last.x is not start.x:
        stays = oracle.accepts(is_lower, start.x, last.x, 0.0, math.inf)
        yield Iterate(last.x if stays else start.x, last.delta, accepted=not stays)
    if spent:
        raise BudgetSpent
