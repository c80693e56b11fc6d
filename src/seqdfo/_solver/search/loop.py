"""Direct search with a search step: candidates first, and Algorithm 1's poll when they fail."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seqdfo._sampling.hypothesis import Test, capped
from seqdfo._sampling.oracle import Oracle
from seqdfo._solver.box import Box
from seqdfo._solver.direct_search import Iterate, direct_search
from seqdfo._solver.parameters import Parameters
from seqdfo._solver.search.explorer import Explorer
from seqdfo._solver.search.folding import Folding

_LARGEST_SIZE = 2000  # a frame holds n^2 numbers
_TEST_SHARE = 0.25  # observations that a test may take, per evaluation spent on its candidate
_POLL_SHARE = 0.05  # evaluations spent on polls, per evaluation spent on a failed candidate
_WIDENINGS = 2  # of the first explorer's reach, if f looks constant around x0
_SETTLED = 8  # repeats of the stencil, at which an explorer has little left to find
_SCOUT_SHARE = 0.4  # of all evaluations
_SCOUT_COST = 50  # evaluations per variable that must be left for a scout to have a chance
_PATIENCE = 10  # iterations over which a scout's pace is judged


def search(
    oracle: Oracle,
    x: np.ndarray,
    test: Test,
    parameters: Parameters,
    rng: np.random.Generator,
    box: Box | None = None,
) -> Iterator[Iterate]:
    """Like `direct_search`. Every move is accepted by `test`, with a cap on its observations."""
    if len(x) > min(_LARGEST_SIZE, oracle.budget / 3):  # no gradient is affordable
        return direct_search(oracle, x, test, parameters, rng, box)
    return _Search(oracle, x, test, parameters, rng, box).iterates()


@dataclass
class _Search:
    oracle: Oracle
    x0: np.ndarray
    test: Test
    parameters: Parameters
    rng: np.random.Generator
    box: Box | None

    def __post_init__(self) -> None:
        self.x, self.delta = self.x0, self.parameters.delta0
        self.folding = Folding(self.box, self.delta)
        self.leader = self._explorer(self.x0, self.delta, _WIDENINGS)  # the explorer that found x
        self.cost = 0  # of the latest candidate
        self.scouted = 0  # evaluations spent on scouts

    def iterates(self) -> Iterator[Iterate]:
        while self.parameters.allows(self.delta):
            if (point := self._advance(self.leader, self.x)) is not None:
                self.x = point
            yield Iterate(self.x, self.delta, point is not None)
            if point is None:
                yield from self._polls()
            while self._time_to_scout():
                before = self.oracle.evaluations
                moved = self._scout()
                self.scouted += max(1, self.oracle.evaluations - before)
                yield Iterate(self.x, self.delta, moved)

    def _advance(self, explorer: Explorer, rival: np.ndarray) -> np.ndarray | None:
        """One iteration of an explorer. Returns its new point if that beats `rival`."""
        before = self.oracle.evaluations
        position = explorer.propose()
        self.cost = self.oracle.evaluations - before
        for point in [] if position is None else self.folding.candidates(position):
            if self._beats(point, rival, explorer.deviation):
                explorer.adapt(position)
                return point
        explorer.adapt(None)
        return None

    def _beats(self, trial: np.ndarray, x: np.ndarray, deviation: float) -> bool:
        # At this accuracy the sequential test stops early once its sum passes 0.7 standard
        # deviations of a sum of `cap` observations. The margin only breaks exact ties.
        accuracy = deviation / math.sqrt(self._cap) / math.e
        return self.oracle.accepts(capped(self.test, self._cap), x, trial, 1e-300, accuracy)

    @property
    def _cap(self) -> int:
        return max(2, int(_TEST_SHARE * self.cost))

    def _polls(self) -> Iterator[Iterate]:
        until = self.oracle.evaluations + _POLL_SHARE * self.cost
        test, parameters = capped(self.test, self._cap), replace(self.parameters, delta0=self.delta)
        for iterate in direct_search(self.oracle, self.x, test, parameters, self.rng, self.box):
            self.x, self.delta, accepted = iterate
            if accepted:
                self.leader.move(self.folding.position(self.x))
            yield iterate
            if self.oracle.evaluations >= until:
                return

    def _time_to_scout(self) -> bool:
        spent = self.oracle.evaluations
        affordable = self.oracle.budget - spent > _SCOUT_COST * len(self.x)
        return (
            self.leader.repeats >= _SETTLED and affordable and self.scouted < _SCOUT_SHARE * spent
        )

    def _scout(self) -> bool:
        """Send a new explorer to look for a lower valley. It takes the lead if it finds one."""
        rng, delta0 = self.rng, self.parameters.delta0
        centre = self.x0 if rng.random() < 0.5 else self.x
        scale = delta0 if rng.random() < 0.5 else np.abs(centre) + np.abs(self.x - self.x0)
        jump, length = 10 ** rng.uniform(-1, 0.5, size=2)
        start = centre + jump * scale * rng.standard_normal(len(centre))
        scout = self._explorer(self.box.clip(start) if self.box else start, length * delta0)
        point, gaps = self.folding.place(scout.position), list[float]()
        while scout.repeats < _SETTLED / 2 and np.isfinite(point).all():
            found = self._advance(scout, point)
            point = point if found is None else found
            gaps.append(scout.value - self.leader.value)
            deviation = self.leader.deviation
            if gaps[-1] < -3 * deviation and self._beats(point, self.x, deviation):
                self.x, self.leader = point, scout
                return True
            too_slow = len(gaps) > _PATIENCE and gaps[-_PATIENCE] - gaps[-1] < 0.2 * abs(gaps[-1])
            if too_slow or not math.isfinite(gaps[-1]):
                break
        return False

    def _explorer(self, x: np.ndarray, length: float, widenings: int = 0) -> Explorer:
        place, position = self.folding.place, self.folding.position(x)
        return Explorer(self.oracle, place, position, length, self.rng, widenings)
