"""The slack: our way to make a test lenient early in a run and strict later. Not in the paper.

The k-th test runs at accuracy C + e_k, where the slack e_k falls like 1 / k^2. Because the e_k have
a finite sum, the paper's theorem still holds, with that sum added to its potential function. The
notebook has the proof.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from seqdfo._direct_search.hypothesis_tests import GAUSSIAN_FACTOR, Test

HORIZON = 1000  # After this many tests, the slack has fallen to a quarter of its first value.
# The first slack, 0.17 standard deviations of Y, is the accuracy of one Gaussian observation.
FIRST_SLACK = math.sqrt(GAUSSIAN_FACTOR)


def slack(k: Any, horizon: Any) -> Any:
    """Return the slack e_k of the k-th test, in standard deviations of Y. It accepts symbols."""
    return FIRST_SLACK / (1 + k / horizon) ** 2


def with_slack(test: Test, horizon: float = HORIZON) -> Test:
    """Return a version of `test` whose k-th call is less accurate by a slack that falls with k.

    The slack is `slack(k, horizon)` standard deviations of one observation. The result counts its
    calls, so make a new one for each run.
    """
    calls = count()

    def lenient(observations: Iterator[float], variance: float, accuracy: float) -> bool:
        extra = slack(next(calls), horizon) * math.sqrt(variance)
        return test(observations, variance, accuracy + extra)

    return lenient
