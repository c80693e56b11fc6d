"""A seeded generator starts over with its program, so a resumed run would draw old noise again."""

from typing import Any

from seqdfo._solver.journal.journal import Journal
from seqdfo._solver.workers.reseeding.generators import holdings, mark

_WATCHED = 100  # calls; on threads, many may be over before the first is recorded


class ResumedNoise:
    """The first call may build data, or make a generator. What later ones advance is noise."""

    def __init__(self, code: tuple[Any, ...], journal: Journal) -> None:
        self._code, self._journal, self._calls = code, journal, 0
        self._marks = self._now()  # at the start, and after the first call

    def after_call(self) -> None:
        self._calls += 1
        if self._calls == 1:
            self._marks += self._now()
        elif self._calls < _WATCHED:
            noisy = [one for one, state in dict(self._marks).items() if mark(one) != state]
            if noisy:
                self._calls = _WATCHED
                self._journal.note_noise([f"{at:x}" for one, at in self._marks if one in noisy])

    def _now(self) -> list[tuple[Any, int]]:
        return [(one, mark(one)) for one in holdings(*self._code).generators]
