"""Warns if workers give the same noise, as copies of a generator that we cannot reach would."""

from collections import Counter
from typing import Any

import numpy as np

from seqdfo._solver.workers.reseeding.noise_sources import warn_of_shared_noise

_FALSE_ALARM = 1e-3  # The chance of a needless warning in a run whose noise takes few values.
_WATCHED_CALLS = 10_000  # Copies show early, so later calls are not examined.


class RepeatedNoise:
    """Looks for values that recur at one point between workers, but never within one worker.

    That pattern shows copies of a generator. Independent noise that takes few values recurs too,
    but as readily within a worker as between two.
    """

    def __init__(self) -> None:
        self._calls: dict[bytes, Counter[Any]] = {}  # the number of calls, by point and worker
        self._workers: dict[tuple[bytes, float], set[Any]] = {}  # who gave a value at a point
        self._p_value = 1.0  # the chance that independent noise would not have recurred in a worker
        self._calls_left = _WATCHED_CALLS

    def add(self, x: np.ndarray, value: float, worker: Any, may_be_stored: bool) -> None:
        """Examine the value that a worker gave at x, and warn once the evidence is strong.

        `may_be_stored` says that the function may have drawn its noise in advance. Such noise
        recurs in every copy, so one repeated value that is not an integer is then evidence enough.
        """
        if not self._calls_left or not np.isfinite(value):
            return
        self._calls_left -= 1
        calls = self._calls.setdefault(x.tobytes(), Counter())
        earlier = self._workers.setdefault((x.tobytes(), value), set())
        is_noisy = len(self._workers) > len(self._calls)
        if earlier and is_noisy and may_be_stored and value % 1:
            self._p_value = 0
        elif worker in earlier:
            self._calls_left = 0
        elif earlier:
            self._p_value *= 1 - calls[worker] / calls.total()
        calls[worker] += 1
        earlier.add(worker)
        if self._p_value < _FALSE_ALARM:
            self._calls_left = 0
            warn_of_shared_noise(
                "The workers repeat values, as if each had a copy of one random generator."
            )
