"""Learns, in the main process, which of the user's random generators make the noise."""

import warnings
from typing import Any

from seqdfo._solver.workers.reseeding.generators import GLOBALS, advance, find_generators
from seqdfo._solver.workers.reseeding.reseeder import GeneratorUse

# If the first call times out this often, its own random numbers are taken to be the cause.
_FIRST_CALL_TRIES = 2


def warn_of_shared_noise(fact: str) -> None:
    """Issue a warning that states `fact`, and then how to avoid all trouble with generators."""
    advice = "Let fun take a seed, draw all noise from it, and pass paired=True."
    warnings.warn(f"{fact} {advice}", stacklevel=1)


class NoiseSources:
    """Collects the workers' reports, and decides which generators they must reseed.

    Attributes:
        noisy: The indices of the generators to reseed, or None until the first call has returned.
        are_known: Whether `noisy` is settled. Until then, calls must run one at a time.
    """

    def __init__(self, fun_and_args: tuple[Any, ...]) -> None:
        self._originals, self._data_size = find_generators(*fun_and_args)
        self.noisy: set[int] | None = None
        self.are_known = False
        self._used: set[int] = set()
        self._rebuilt: set[int] = set()
        self._timeouts = 0

    @property
    def some_built_data(self) -> bool:
        """Whether a generator has been used but is not reseeded, as it seemed to build data."""
        return any(k >= GLOBALS for k in self._used - (self.noisy or set()))

    def add(self, use: GeneratorUse | None) -> None:
        """Update `noisy` from one call's report. A call that timed out has None."""
        if use is None:
            return self._add_timeout()
        reused = {k for k in use.again if k >= GLOBALS}
        self._used |= use.first
        self._rebuilt |= use.rebuilt
        if self.noisy is None:  # the next call is at the same point, so it builds no more data
            self.noisy = {k for k in use.first if k >= GLOBALS}
            self.are_known = not use.first
        elif not self.are_known:
            self.noisy, self.are_known = reused, True
        elif reused - self.noisy or reused & self._rebuilt:
            self.noisy, self._rebuilt = self.noisy | reused, self._rebuilt - reused
            warn_of_shared_noise(
                "Some calls drew the same numbers from copies of one of fun's generators. "
                "It is reseeded for every call from now on, so do not use it for data that must "
                "be the same in all workers."
            )

    def advance_originals(self, data_size: int) -> None:
        """Change the state of the user's own generators, so that the next run gets other noise.

        `data_size` is that of the workers' copies. If it exceeds the original's, then the original
        has yet to build its data.
        """
        for k, generator in enumerate(self._originals):
            if k in self._used and (k < GLOBALS or k in (self.noisy or ())):
                advance(generator, builds_data=k >= GLOBALS and data_size > self._data_size)

    def _add_timeout(self) -> None:
        """Reseed all generators if the first call keeps timing out, or it would do so for ever."""
        self._timeouts += 1
        if self.noisy is None and self._timeouts == _FIRST_CALL_TRIES:
            self.noisy, self.are_known = set(range(GLOBALS, len(self._originals))), True
            if self.noisy:
                warn_of_shared_noise(
                    "The first calls hung, so all of fun's random generators are now reseeded "
                    "for each call, even those that build its data."
                )
