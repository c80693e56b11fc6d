"""An oracle that estimates the noise variance from the values that it is asked for anyway."""

from collections import deque
from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.hypothesis_tests import Test
from seqdfo._direct_search.oracle import NotFinite, Oracle

_WINDOW = 32  # differences in the estimate: few enough to follow noise that changes with x
_PILOT = 4  # differences to collect before the first test
_DRIFT = 4.0  # a test starts over when the estimate has moved by this factor


class _Outdated(Exception):
    """The variance that a running test was given is no longer the estimate."""


class VarianceEstimate:
    """Half the squared difference of two values at one point is unbiased for the variance.

    Every observation holds a fresh value at the current point, so such pairs cost nothing.
    """

    def __init__(self) -> None:
        self.variance = 0.0
        self.lacking = _PILOT  # differences still to collect before a test
        self._halved_squares: deque[float] = deque(maxlen=_WINDOW)
        self._latest: dict[bytes, float] = {}  # the last value at each of the last two points

    def add(self, point: bytes, value: float) -> None:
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


def tolerated(variance: float) -> tuple[float, float]:
    """The range in which the estimate may move while a test runs with `variance`."""
    return variance / _DRIFT, variance * _DRIFT


class EstimatingOracle(Oracle):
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
        low, high = tolerated(self.variance)
        yield from seen
        while low <= self.variance <= high:
            seen.append(next(fresh))
            yield seen[-1]
        raise _Outdated
