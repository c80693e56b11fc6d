"""Adapts Algorithm 1 to the solver's protocol, so that it asks for values in batches."""

from collections import deque
from collections.abc import Callable, Iterator
from math import isfinite

import numpy as np

from seqdfo._direct_search.algorithm import Comparison, algorithm_1
from seqdfo._direct_search.hypothesis_tests import sequential_test
from seqdfo._direct_search.oracle import NotFinite
from seqdfo._direct_search.variance_estimate import VarianceEstimate, tolerated_range
from seqdfo._solver.methods.protocol import Asking, Batch, Method, Task

# A function that evaluates a generator's batches at once, and returns the generator's result.
Fetch = Callable[[Asking[float]], float]


class _NoObservation(Exception):
    """The test asks for an observation that is not available yet."""


class Algorithm1:
    """Runs Algorithm 1 and its hypothesis tests on values that arrive in batches.

    A test sees the observations in the order in which they were requested. Once it has decided, the
    rest of the batch is dropped, so its decision has the same distribution at every batch size.
    """

    def __init__(self, task: Task, first_value: float, fetch: Fetch | None) -> None:
        self._task = task
        self._fetch = None if task.test is sequential_test else fetch
        self._paired = task.new_seeds is not None
        self._estimate = VarianceEstimate() if self._paired or task.variance is None else None
        if self._estimate and not self._paired:
            self._estimate.add(task.x0.tobytes(), first_value)

    def method(self, unit: float | np.ndarray) -> Method:
        """Return the method's generator. A step of size 1 has the length `unit` in x."""
        task = self._task
        steps = algorithm_1(task.x0, task.parameters, task.rng, task.box, unit)
        if not self._paired:
            yield from self._pilot()
        for comparison in steps:
            yield steps.send((yield from self._accepts(comparison)))

    @property
    def call_variance(self) -> float:
        """The known or estimated variance of one call. It has no meaning in a paired run."""
        return self._estimate.variance if self._estimate else self._task.variance or 0.0

    @property
    def _variance(self) -> float:
        """Var(Y). Common random numbers cancel noise, so a paired run estimates it from Y."""
        return (
            self._estimate.variance if self._estimate and self._paired else 2 * self.call_variance
        )

    def _pilot(self) -> Asking[None]:
        """Evaluate x0 until there is a first estimate of the noise variance, if one is needed."""
        x = self._task.x0
        while self._estimate and self._estimate.lacking:
            count = max(1, min(self._estimate.lacking, self._task.left()))
            for value in (yield Batch(np.tile(x, (count, 1)))).tolist():
                self._estimate.add(x.tobytes(), value)

    def _accepts(self, comparison: Comparison) -> Asking[bool]:
        """Run the hypothesis test on one comparison, and return whether it accepts the step."""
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
        """Run the test with this variance, and return its decision.

        Return None if the estimate of the variance has changed so much that the test must start
        over.
        """
        low, high = tolerated_range(variance)
        given = self._seen.copy()

        def observations() -> Iterator[float]:
            yield from given
            while self._fetch and low <= self._variance <= high:
                yield self._fetch(self._observe())
            raise _NoObservation

        while True:
            try:
                return bool(self._task.test(observations(), variance, accuracy))
            except _NoObservation:
                if not low <= self._variance <= high:
                    return None
            # The test cannot wait, so it starts over. The sequential one needs only the sum.
            if self._task.test is sequential_test and given:
                given = [sum(given)]
            given.append((yield from self._observe()))

    def _observe(self) -> Asking[float]:
        """Return one more observation Y = margin - (F(x) - F(trial)), the paper's (2.2)."""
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
        """Return a batch of (x, trial) pairs: as many as fit the batch size and budget, or one."""
        task = self._task
        pairs = max(1, min(task.batch_size, task.left()) // 2)
        points = self._pair if pairs == 1 else np.tile(self._pair, (pairs, 1))
        return Batch(points, task.new_seeds(pairs).repeat(2) if task.new_seeds else None)
