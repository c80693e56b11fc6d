"""A closing comparison with x0, so that a run that has wandered uphill returns its start."""

import math
from collections.abc import Iterator
from itertools import islice

from seqdfo._sampling.oracle import BudgetSpent, Oracle
from seqdfo._solver.direct_search import Iterate

SHARE = 0.02  # of the budget
_ERRORS = 2  # standard errors by which the last point must be lower: in doubt, x0 is the answer


def confirmed(iterates: Iterator[Iterate], oracle: Oracle, start: Iterate) -> Iterator[Iterate]:
    """`iterates`, on all but a share of the budget; then the comparison, as one more iteration."""
    size = math.ceil(SHARE * oracle.budget / 2)  # observations, of two evaluations each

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
