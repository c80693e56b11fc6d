"""Where a run stands, and what the values at its points have been."""

import copy
import math
from collections import deque
from itertools import takewhile
from typing import Any

import numpy as np

from seqdfo._direct_search.algorithm import Iterate
from seqdfo._solver.run.budget import PendingBatch

_ENOUGH = 10  # fresh values, for their own spread to be a better guide than the run's variance
_MEMORY = 8  # values' worth of weight for the past: few, since the noise may change with x
_POINTS_KEPT = 1000  # whose values may enter the final error
_OUTLYING = 20  # times the lower quartile of the points' ranges: Gaussian noise gives about 5


class Tally:
    """The finite values at one point. A seed that comes again tells nothing new."""

    def __init__(self) -> None:
        self.count, self.total, self.squares = 0, 0.0, 0.0  # squares about the mean
        self._centre = 0.0  # Welford's running mean, which equal values leave exactly as it is
        self.least, self.most = math.inf, -math.inf
        self._seeds: set[int] = set()

    def add(self, value: float, seed: int | None) -> None:
        if not math.isfinite(value) or seed in self._seeds:
            return
        if seed is not None:
            self._seeds.add(seed)
        self.count += 1
        self.total += value
        self.least, self.most = min(self.least, value), max(self.most, value)
        offset = value - self._centre
        self._centre += offset / self.count
        self.squares += offset * (value - self._centre)

    @property
    def mean(self) -> float:
        return self.total / self.count if self.count else math.nan


class Progress:
    def __init__(self, x0: np.ndarray) -> None:
        self.x, self.nit = x0, 0
        self.history: list[dict[str, Any]] = []
        self.batches: list[PendingBatch] = []  # since the last iterate
        self.final: tuple[float, float] | None = None  # from fresh values: their mean and its error
        self.freedom = 0  # the degrees of freedom of that error
        self.has_outliers = False  # among the values behind it
        self.noisy = False  # two values at one point have differed
        self.repeated = False  # there have been two
        self._here = Tally()
        self._past: deque[Tally] = deque(maxlen=_POINTS_KEPT)
        self._earlier = 0.0, 0  # the variance at earlier points, and its degrees of freedom

    def advance(self, iterate: Iterate, nfev: int) -> None:
        self.nit += 1
        if iterate.x is not self.x and not np.array_equal(iterate.x, self.x):
            self._count(self.batches)
            self._earlier = self.variance or 0.0, min(self._freedom, _MEMORY)
            self._past.append(self._here)
            self._here = Tally()
        self.x = iterate.x
        self.absorb()
        if iterate.accepted:
            self.record(nfev)

    def absorb(self) -> None:
        """Take in the latest values at x."""
        batches, self.batches = self.batches, []
        self._count(batches)

    def so_far(self) -> "Progress":
        """A copy that has taken in every value, of a batch that is still open too."""
        other = copy.copy(self)
        other._here = copy.deepcopy(self._here)
        other.absorb()
        return other

    def record(self, nfev: int) -> None:
        variance, count = self.variance, self._here.count
        error = math.sqrt(variance / count) if count and variance is not None else math.nan
        entry = {"nfev": nfev, "x": self.x.copy(), "fun": self.estimate, "fun_se": error}
        self.history.append(entry)

    def conclude(self, fresh: list[float], variance: float | None, pool: bool) -> None:
        """`fresh` holds values at x that had no part in choosing it. `variance` is the run's.

        A few values may well miss a rare event. With `pool`, those of the whole run get a say.
        """
        if not (values := [value for value in fresh if math.isfinite(value)]):
            return
        self.freedom = len(values) - 1
        if pool:
            alike = self._points_between(min(values), max(values))
            ranges = sorted(tally.most - tally.least for tally in alike if tally.squares)
            self.has_outliers = bool(ranges) and ranges[-1] > _OUTLYING * ranges[len(ranges) // 4]
            self.freedom = sum(tally.count - 1 for tally in alike)
            if variance is None and self.freedom:
                variance = sum(tally.squares for tally in alike) / self.freedom
        with np.errstate(all="ignore"):
            offsets = np.array(values) - values[0]  # equal values then give exactly that value
            if len(values) >= (2 if variance is None else _ENOUGH):
                variance = max(offsets.var(ddof=1), variance if variance and pool else 0)
            mean = float(values[0] + offsets.mean())
        self.final = mean, math.nan if variance is None else math.sqrt(variance / len(values))

    def _points_between(self, least: float, most: float) -> list[Tally]:
        """The latest ones whose values overlap this range. Where f was higher, so may noise be."""
        replicated = (tally for tally in (self._here, *reversed(self._past)) if tally.count > 1)
        return list(takewhile(lambda t: t.least <= most and least <= t.most, replicated))

    @property
    def estimate(self) -> float:
        """The mean of the values at x so far, including those for which x was chosen."""
        return self._here.mean

    @property
    def variance(self) -> float | None:
        """Of one value at x. Earlier points stand in while x has few values."""
        variance, freedom = self._earlier
        return (self._here.squares + freedom * variance) / self._freedom if self._freedom else None

    @property
    def _freedom(self) -> int:
        return max(0, self._here.count - 1) + self._earlier[1]

    def _count(self, batches: list[PendingBatch]) -> None:
        searched, rows = None, []
        for pending in batches:
            points, seeds = pending.batch
            if points is not searched:  # a long test asks for one array many times
                searched, rows = points, (points == self.x).all(axis=1).nonzero()[0].tolist()
            for row in rows:
                self._here.add(pending.values[row], None if seeds is None else int(seeds[row]))
        self.repeated |= self._here.count > 1
        self.noisy |= self._here.squares > 0
