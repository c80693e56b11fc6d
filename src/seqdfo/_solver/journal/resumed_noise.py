"""Detects a resumed run that draws the same noise as before.

A generator that the user's program seeds starts over whenever that program is started again.
"""

from typing import Any

from seqdfo._solver.journal.journal import Journal
from seqdfo._solver.workers.reseeding.generators import find_generators, state_digest

_WATCHED = 100  # The calls to examine. On threads, many may finish before the first is recorded.


class ResumedNoise:
    """Finds the generators that make `fun`'s noise, and tells the journal their starting states.

    The first call may build data or create a generator. So a generator counts as a source of noise
    only if a later call advances it.
    """

    def __init__(self, fun_and_args: tuple[Any, ...], journal: Journal) -> None:
        self._fun_and_args, self._journal, self._calls = fun_and_args, journal, 0
        self._digests = self._current_digests()  # at the start, and after the first call

    def after_call(self) -> None:
        """Look for generators that have advanced, and report them to the journal once."""
        self._calls += 1
        if self._calls == 1:
            self._digests += self._current_digests()
        elif self._calls < _WATCHED:
            noisy = [
                one for one, state in dict(self._digests).items() if state_digest(one) != state
            ]
            if noisy:
                self._calls = _WATCHED
                self._journal.note_noise([f"{at:x}" for one, at in self._digests if one in noisy])

    def _current_digests(self) -> list[tuple[Any, int]]:
        """Return each generator that `fun` can reach, with the hash of its present state."""
        return [(one, state_digest(one)) for one in find_generators(*self._fun_and_args).generators]
