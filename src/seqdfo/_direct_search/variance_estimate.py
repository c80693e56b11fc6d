"""Estimates the noise variance during a run, for when it is not known. Not in the paper."""

from collections import deque
from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.oracle import NotFinite, Oracle

_WINDOW = 32  # The estimate uses only the latest differences, to follow noise that changes with x.
_PILOT = 4  # The number of differences to collect before the first test.
_DRIFT = 4.0  # A test starts over when the estimate has changed by this factor.


class _Outdated(Exception):
    """The estimate has moved too far from the variance that the running test was given."""


class VarianceEstimate:
    """A running estimate of the noise variance, from successive values at the same point.

    Half the squared difference of two such values is unbiased for the variance. A test evaluates
    its two points again and again, so these differences cost no extra calls.
    """

    def __init__(self) -> None:
        self.variance = 0.0
        self.lacking = _PILOT  # differences still to collect before a test
        self._halved_squares: deque[float] = deque(maxlen=_WINDOW)
        self._latest: dict[bytes, float] = {}  # the last value at each of the last two points

    def add(self, point: bytes, value: float) -> None:
        """Take in a value at a point, which is given as bytes, and update `variance`."""
        if point in self._latest:
            difference = value - self._latest.pop(point)
            if isfinite(halved_square := difference * difference / 2):
                self._halved_squares.append(halved_square)
                self.variance = sum(self._halved_squares) / len(self._halved_squares)
                if self.lacking:
                    self.lacking -= 1
        elif len(self._latest) == 2:
            del self._latest[next(iter(self._latest))]
        self._latest[point] = value


def tolerated_range(variance: float) -> tuple[float, float]:
    """Return the range in which the estimate may move before a test with `variance` starts over."""
    return variance / _DRIFT, variance * _DRIFT


class EstimatingOracle(Oracle):
    """An oracle that gives its tests an estimate of the noise variance, and not the true one."""

    def __init__(self, fun: Callable[[np.ndarray], float], budget: int) -> None:
        super().__init__(fun, budget, variance=0.0)
        self._estimate = VarianceEstimate()

    def __call__(self, x: np.ndarray) -> float:
        value = Oracle.__call__(self, x)
        self._estimate.add(x.tobytes(), value)
        self.variance = self._estimate.variance
        return value

    def accepts(
        self, test: Test, x: np.ndarray, trial: np.ndarray, margin: float, accuracy: float
    ) -> bool:
        """Run the test with the estimated variance, and start it over if that changes much."""
        while self._estimate.lacking:
            self(x)
        # With a stale, too large variance one test could spend the whole budget. So it is run
        # again with the new estimate, on the observations already paid for and then on new ones.
        fresh, seen = self.observations(x, trial, margin), list[float]()
        while True:
            try:
                return test(self._watched(seen, fresh), 2 * self.variance, accuracy)
            except _Outdated:
                continue
            except NotFinite:
                return False

    def _watched(self, seen: list[float], fresh: Iterator[float]) -> Iterator[float]:
        """Yield the observations in `seen` and then new ones, until the estimate is outdated."""
        low, high = tolerated_range(self.variance)
        yield from seen
        while low <= self.variance <= high:
            seen.append(next(fresh))
            yield seen[-1]
        raise _Outdated
