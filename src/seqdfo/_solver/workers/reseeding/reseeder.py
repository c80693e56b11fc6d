"""Copies of one generator would give every worker the same noise, so each call reseeds them.

A generator may also build a model's data, which must not change. So its first use is left alone,
and the function is copied as that call left it. It counts as noise once it is used again.
A generator is known by its place among the function's holdings.
"""

import random
from typing import Any, NamedTuple

import numpy as np

from seqdfo._solver.workers.reseeding.generators import GLOBALS, holdings, mark, reseed


class Draws(NamedTuple):
    """The copies of generators that a call has advanced."""

    first: set[int]
    again: set[int]  # an earlier call has, on this copy or on the one that it was made from
    rebuilt: set[int]  # an earlier call has, but what it built did not reach this process


class Reseeder:
    """Travels with the function, and works on each copy."""

    def __init__(self, code: tuple[Any, ...]) -> None:
        found, self.numbers = holdings(*code)  # a copy that holds fewer has yet to build its data
        marks = [mark(one) for one in found]
        self._entropies = [*marks[:GLOBALS], sum(marks[GLOBALS:])]
        self._global_states: Any = np.random.get_state(legacy=False), random.getstate()  # noqa: NPY002
        self._used: set[int] = set()
        self._found: list[Any] = []

    def __getstate__(self) -> dict[str, Any]:
        """A copy must find its own generators: a module's are not the ones that were pickled."""
        return vars(self) | {"_found": [], "_marks": []}

    def before(
        self, code: tuple[Any, ...], noisy: set[int] | None, key: tuple[int, ...], at_home: bool
    ) -> None:
        """`noisy` is None for the first call. At home, the global generators are no copies."""
        self._shared, self._is_first, self._is_bare = GLOBALS * at_home, noisy is None, False
        if not self._found:
            self._found, numbers = holdings(*code)
            self._is_bare = numbers < self.numbers  # a module's data do not travel
        if self._is_first and not at_home:
            np.random.set_state(self._global_states[0])  # noqa: NPY002
            random.setstate(self._global_states[1])
        for k, generator in self._copies():
            if noisy is not None and (k < GLOBALS or (k in noisy and not self._is_bare)):
                seed = np.random.SeedSequence(self._entropies[min(k, GLOBALS)], spawn_key=(*key, k))
                reseed(generator, seed)
        self._marks = [(one, mark(one)) for one in self._found]

    def after(self, code: tuple[Any, ...]) -> Draws:
        if self._is_first or self._is_bare:  # the call may have made generators
            self._found = holdings(*code).generators
        if self._is_first:
            self._entropies[GLOBALS] += sum(map(mark, self._found[GLOBALS:]))
        advanced = {k for k, one in self._copies() if (one, mark(one)) not in self._marks}
        first, known = advanced - self._used, advanced & self._used
        self._used = self._used | advanced
        return Draws(first, set(), known) if self._is_bare else Draws(first, known, set())

    def _copies(self) -> list[tuple[int, Any]]:
        return list(enumerate(self._found))[self._shared :]
