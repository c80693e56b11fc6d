"""Algorithm 1 as a method: it asks for a test's observations in batches."""

from collections import deque
from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.algorithm import Comparison, algorithm_1
from seqdfo._direct_search.hypothesis_tests import sequential_test
from seqdfo._direct_search.oracle import NotFinite
from seqdfo._direct_search.variance_estimate import VarianceEstimate, tolerated
from seqdfo._solver.methods.protocol import Asking, Batch, Method, Task

Fetch = Callable[[Asking[float]], float]  # makes the calls that are asked for, there and then


class _Dry(Exception):
    """A test wants an observation that cannot be given to it now."""


class Polling:
    """A test sees the observations in the order they were asked for, until it decides.

    The rest of its last batch is dropped, so its decision has the same law at every batch size.
    """

    def __init__(self, task: Task, first_value: float, fetch: Fetch | None) -> None:
        self._task = task
        self._fetch = None if task.test is sequential_test else fetch
        self._paired = task.new_seeds is not None
        self._estimate = VarianceEstimate() if self._paired or task.variance is None else None
        if self._estimate and not self._paired:
            self._estimate.add(task.x0.tobytes(), first_value)

    def method(self, unit: float | np.ndarray) -> Method:
        task = self._task
        steps = algorithm_1(task.x0, task.parameters, task.rng, task.box, unit)
        if not self._paired:
            yield from self._pilot()
        for comparison in steps:
            yield steps.send((yield from self._accepts(comparison)))

    @property
    def call_variance(self) -> float:
        """Of one value, in a run that is not paired."""
        return self._estimate.variance if self._estimate else self._task.variance or 0.0

    @property
    def _variance(self) -> float:
        """Var(Y). Shared seeds cancel much of the noise, so a paired Y has its own estimate."""
        return (
            self._estimate.variance if self._estimate and self._paired else 2 * self.call_variance
        )

    def _pilot(self) -> Asking[None]:
        x = self._task.x0
        while self._estimate and self._estimate.lacking:
            count = max(1, min(self._estimate.lacking, self._task.left()))
            for value in (yield Batch(np.tile(x, (count, 1)))).tolist():
                self._estimate.add(x.tobytes(), value)

    def _accepts(self, comparison: Comparison) -> Asking[bool]:
        x, trial, margin, accuracy = comparison
        self._pair, self._margin = np.array([x, trial]), margin
        self._keys = x.tobytes(), trial.tobytes()
        self._waiting: deque[float] = deque()  # values that are paid for, but not yet seen
        self._seen: list[float] = []
        try:
            # One paired difference would say nothing of the variance.
            while (
                self._paired and self._estimate and (self._estimate.lacking or not self._seen[1:])
            ):
                yield from self._observe()
            while (verdict := (yield from self._test(self._variance, accuracy))) is None:
                pass
        except NotFinite:
            return False
        return verdict

    def _test(self, variance: float, accuracy: float) -> Asking[bool | None]:
        """The decision, or None if the estimate of the variance has left `variance` behind."""
        low, high = tolerated(variance)
        given = self._seen.copy()

        def observations() -> Iterator[float]:
            yield from given
            while self._fetch and low <= self._variance <= high:
                yield self._fetch(self._observe())
            raise _Dry

        while True:
            try:
                return bool(self._task.test(observations(), variance, accuracy))
            except _Dry:
                if not low <= self._variance <= high:
                    return None
            # The test cannot wait, so it starts over. The sequential one needs only the sum.
            if self._task.test is sequential_test and given:
                given = [sum(given)]
            given.append((yield from self._observe()))

    def _observe(self) -> Asking[float]:
        """One more Y = margin - (F(x) - F(trial)), equation (2.2)."""
        if not self._waiting:
            self._waiting.extend((yield self._batch()).tolist())
        here, there = self._waiting.popleft(), self._waiting.popleft()
        y = self._margin - (here - there)
        if self._estimate and self._paired:
            self._estimate.add(b"".join(self._keys), y)
        elif self._estimate:
            self._estimate.add(self._keys[0], here)
            self._estimate.add(self._keys[1], there)
        if not isfinite(y):
            raise NotFinite
        self._seen.append(y)
        return y

    def _batch(self) -> Batch:
        task = self._task
        pairs = max(1, min(task.batch_size, task.left()) // 2)
        points = self._pair if pairs == 1 else np.tile(self._pair, (pairs, 1))
        return Batch(points, task.new_seeds(pairs).repeat(2) if task.new_seeds else None)
