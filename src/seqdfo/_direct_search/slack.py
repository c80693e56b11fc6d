"""A test that is lenient early in a run and strict later. Not in the paper.

The k-th test runs at accuracy C + e_k. As the e_k have a finite sum, the paper's theorem still
holds, with that sum added to its potential. The notebook has the proof.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from seqdfo._direct_search.hypothesis_tests import GAUSSIAN_FACTOR, Test

HORIZON = 1000  # tests, after which the slack is a quarter of the first
FIRST_SLACK = math.sqrt(GAUSSIAN_FACTOR)  # the accuracy of one Gaussian observation, 0.17 sd(Y)


def slack(k: Any, horizon: Any) -> Any:
    """e_k, in standard deviations of Y. The notebook sums it on symbols."""
    return FIRST_SLACK / (1 + k / horizon) ** 2


def with_slack(test: Test, horizon: float = HORIZON) -> Test:
    """For one run, as it counts its calls."""
    calls = count()

    def lenient(observations: Iterator[float], variance: float, accuracy: float) -> bool:
        extra = slack(next(calls), horizon) * math.sqrt(variance)
        return test(observations, variance, accuracy + extra)

    return lenient
