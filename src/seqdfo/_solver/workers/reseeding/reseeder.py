"""Reseeds a worker's copies of the user's random generators, and reports which ones a call used."""

import random
from typing import Any, NamedTuple

import numpy as np

from seqdfo._solver.workers.reseeding.generators import (
    GLOBALS,
    find_generators,
    reseed,
    state_digest,
)


class GeneratorUse(NamedTuple):
    """The indices of the copied generators that one call drew from."""

    first: set[int]  # No earlier call has used these.
    again: set[int]  # An earlier call has, on this copy or on the one that it was made from.
    rebuilt: set[int]  # An earlier call has, but the data that it built did not reach this process.

    def may_have_built_data(self, noisy: set[int] | None) -> bool:
        """Return whether the call made the first use of a generator that was not reseeded.

        `noisy` is the argument of that name to `Reseeder.before_call`.
        """
        reseeded = set() if noisy is None else {*range(GLOBALS), *noisy}
        return bool(self.first - reseeded)


class Reseeder:
    """Travels to each worker with the user's function, and is run before and after each call.

    `data_size` counts the numbers and arrays that the function holds. A copy that holds fewer has
    yet to build its data.
    """

    def __init__(self, fun_and_args: tuple[Any, ...]) -> None:
        found, self.data_size = find_generators(*fun_and_args)
        digests = [state_digest(one) for one in found]
        self._entropies = [*digests[:GLOBALS], sum(digests[GLOBALS:])]
        self._global_states: Any = np.random.get_state(legacy=False), random.getstate()  # noqa: NPY002
        self._used: set[int] = set()
        self._found: list[Any] = []

    def __getstate__(self) -> dict[str, Any]:
        """Leave the generators out of the pickle, so that each copy finds its own.

        A generator in an imported module is another object in each worker than the pickled one.
        """
        return vars(self) | {"_found": [], "_digests": []}

    def before_call(
        self,
        fun_and_args: tuple[Any, ...],
        noisy: set[int] | None,
        key: tuple[int, ...],
        in_main_process: bool,
    ) -> None:
        """Reseed the generators that make noise, and record all states for `after_call`.

        The global generators are reseeded, and those whose indices among the function's generators
        are in `noisy`, unless this copy has yet to build its data. The seed depends on `key`. For
        the first call of a run `noisy` is None, and a worker takes over the main process's global
        states instead. In the main process the global generators are the originals, and are left
        alone.
        """
        self._first_copy = GLOBALS if in_main_process else 0
        self._is_first_call, self._lacks_data = noisy is None, False
        if not self._found:
            self._found, data_size = find_generators(*fun_and_args)
            self._lacks_data = data_size < self.data_size  # a module's data are not pickled
        if self._is_first_call and not in_main_process:
            np.random.set_state(self._global_states[0])  # noqa: NPY002
            random.setstate(self._global_states[1])
        for k, generator in self._copies():
            if noisy is not None and (k < GLOBALS or (k in noisy and not self._lacks_data)):
                seed = np.random.SeedSequence(self._entropies[min(k, GLOBALS)], spawn_key=(*key, k))
                reseed(generator, seed)
        self._digests = [(one, state_digest(one)) for one in self._found]

    def after_call(self, fun_and_args: tuple[Any, ...]) -> GeneratorUse:
        """Return which generators have changed their state since `before_call`."""
        if self._is_first_call or self._lacks_data:  # the call may have created generators
            self._found = find_generators(*fun_and_args).generators
        if self._is_first_call:
            self._entropies[GLOBALS] += sum(map(state_digest, self._found[GLOBALS:]))
        advanced = {k for k, one in self._copies() if (one, state_digest(one)) not in self._digests}
        first, known = advanced - self._used, advanced & self._used
        self._used = self._used | advanced
        if self._lacks_data:
            return GeneratorUse(first, again=set(), rebuilt=known)
        return GeneratorUse(first, again=known, rebuilt=set())

    def measure_data(self, fun_and_args: tuple[Any, ...]) -> None:
        """Update `data_size` from a function that has built its data."""
        self.data_size = find_generators(*fun_and_args).data_size

    def _copies(self) -> list[tuple[int, Any]]:
        """Return the index and the object of each generator that is a copy in this process."""
        return list(enumerate(self._found))[self._first_copy :]
