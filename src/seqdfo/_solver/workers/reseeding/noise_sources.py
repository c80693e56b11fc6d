"""What a run learns of the generators that make its noise in other processes; see reseeding.py."""

import warnings
from collections import Counter
from typing import Any

import numpy as np

from seqdfo._solver.workers.reseeding.generators import GLOBALS, holdings, move_on
from seqdfo._solver.workers.reseeding.reseeder import Draws

_FIRST_TRIES = 2  # of a first call that hangs, before its own noise is taken for the cause
_CHANCE = 1e-3  # of a false alarm in a run, if the noise takes few values
_WATCHED = 10_000  # calls; copies show early


def _warn(fact: str) -> None:
    advice = "Let fun take a seed, draw all noise from it, and pass paired=True."
    warnings.warn(f"{fact} {advice}", stacklevel=1)


class NoiseSources:
    def __init__(self, code: tuple[Any, ...]) -> None:
        self._originals, self._numbers = holdings(*code)
        self.noisy: set[int] | None = None  # to be reseeded; None until the first call is back
        self.are_known = False  # until then, calls run one at a time
        self._used: set[int] = set()
        self._rebuilt: set[int] = set()
        self._hung = 0

    @property
    def some_are_spared(self) -> bool:
        return any(k >= GLOBALS for k in self._used - (self.noisy or set()))

    def add(self, draws: Draws) -> None:
        own = {k for k in draws.again if k >= GLOBALS}
        self._used |= draws.first
        self._rebuilt |= draws.rebuilt
        if self.noisy is None:  # the next call is the same again, so it builds nothing
            self.noisy = {k for k in draws.first if k >= GLOBALS}
            self.are_known = not draws.first
        elif not self.are_known:
            self.noisy, self.are_known = own, True
        elif own - self.noisy or own & self._rebuilt:
            self.noisy, self._rebuilt = self.noisy | own, self._rebuilt - own
            _warn(
                "Some calls drew the same numbers from copies of one of fun's generators. "
                "It is reseeded from now on, so it must build no more data."
            )

    def add_hung(self) -> None:
        self._hung += 1
        if self.noisy is None and self._hung == _FIRST_TRIES:
            self.noisy, self.are_known = set(range(GLOBALS, len(self._originals))), True
            if self.noisy:
                _warn("The first calls hung, so fun's generators are reseeded, even for its data.")

    def close(self, numbers: int) -> None:
        """Or the next run would get the same noise. The workers' copies hold so many `numbers`."""
        for k, generator in enumerate(self._originals):
            if k in self._used and (k < GLOBALS or k in (self.noisy or ())):
                move_on(generator, builds_data=k >= GLOBALS and numbers > self._numbers)


class RepeatedNoise:
    """Copies of a generator show as values that recur at one point, but never in one worker.

    Noise that takes few values recurs too, but as readily within a worker as between two.
    """

    def __init__(self) -> None:
        self._calls: dict[bytes, Counter[Any]] = {}  # by point and worker
        self._givers: dict[tuple[bytes, float], set[Any]] = {}  # the workers that gave a value
        self._chance = 1.0  # that independent noise would have shown no recurrence in a worker
        self._left = _WATCHED

    def add(self, x: np.ndarray, value: float, worker: Any, may_be_stored: bool) -> None:
        """Noise that was drawn in advance passes for data, and recurs in any copy."""
        if not self._left or not np.isfinite(value):
            return
        self._left -= 1
        calls = self._calls.setdefault(x.tobytes(), Counter())
        givers = self._givers.setdefault((x.tobytes(), value), set())
        is_noisy = len(self._givers) > len(self._calls)
        if givers and is_noisy and may_be_stored and value % 1:
            self._chance = 0
        elif worker in givers:
            self._left = 0
        elif givers:
            self._chance *= 1 - calls[worker] / calls.total()
        calls[worker] += 1
        givers.add(worker)
        if self._chance < _CHANCE:
            self._left = 0
            _warn("The workers repeat values, as if each had a copy of one random generator.")
