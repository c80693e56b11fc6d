"""Once the incumbent has settled, wider searches from other starts challenge it."""

import numpy as np

from seqdfo._solver.methods import settings
from seqdfo._solver.methods.protocol import Asking
from seqdfo._solver.methods.trust_region.acceptance import beats
from seqdfo._solver.methods.trust_region.local_search import LocalSearch
from seqdfo._solver.methods.trust_region.objective import Objective


class Restarts:
    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._calls, prior = 0, objective.task.prior
        self._owes_x0 = bool(prior and len(prior.values))  # earlier values may have led astray

    def are_due(self, incumbent: LocalSearch) -> bool:
        objective = self._objective
        cost = 2 * settings.SETTLED * objective.transform.n  # to get there, and to settle
        allowed = min(objective.spare, settings.RESTART_SHARE * objective.calls - self._calls)
        affordable = cost < allowed or (self._owes_x0 and cost / 2 < objective.spare)
        return incumbent.region.has_collapsed or (incumbent.has_settled and affordable)

    def challenge(self, incumbent: LocalSearch) -> Asking[LocalSearch]:
        """The winner, after a rival has run until it settled, or for as long as all before it."""
        objective, rng, before = self._objective, self._objective.task.rng, self._objective.calls
        here, width = incumbent.region.centre, settings.RESTART_WIDTH ** rng.random()
        start = objective.transform.box.clip(here + width * rng.standard_normal(len(here)))
        start = objective.domain.admitted(start[None], here, np.eye(len(here)))[0]
        if self._owes_x0:
            start, width, self._owes_x0 = 0 * here, 1.0, False
        rival, pairs = LocalSearch(objective, start, width), settings.GROUP
        end = before + min(before, objective.spare - 2 * pairs)
        while not rival.has_settled and (spare := end - objective.calls) > 0:
            yield from rival.iterate(min(rival.sample_size(), spare))
        deviation = min(incumbent.deviation, rival.deviation)
        won = yield from beats(
            objective, rival.region.centre, here, pairs, deviation, settings.OVERRULING
        )
        self._calls += objective.calls - before
        return rival if won else incumbent
