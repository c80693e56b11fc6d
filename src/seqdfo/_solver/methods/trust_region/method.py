"""The trust-region method's outer loop: local searches, restarts, and the comparison with x0."""

import math

import numpy as np

from seqdfo._box import unbounded
from seqdfo._direct_search.algorithm import Iterate
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.scales import Scales, probed_scales
from seqdfo._solver.methods.domain.transform import Transform
from seqdfo._solver.methods.protocol import Asking, Method, Task
from seqdfo._solver.methods.trust_region.acceptance import beats
from seqdfo._solver.methods.trust_region.local_search import LocalSearch
from seqdfo._solver.methods.trust_region.objective import Objective, Overflow
from seqdfo._solver.methods.trust_region.rare_losses import Losses, expected_loss, rare_losses
from seqdfo._solver.methods.trust_region.restarts import Restarts
from seqdfo._solver.methods.trust_region.warm_start import warm_start


def trust_region_method(task: Task) -> Method:
    """Run the trust-region method on a task, as a generator of batches and iterates.

    The *incumbent* is the best local search so far. The iterate is its centre if there is evidence
    that this is better than x0, and otherwise it is x0.
    """
    x = task.x0
    box = task.box or unbounded(len(x))
    given = None if task.scale is None else Scales(task.scale, task.scale)
    transform = Transform(x, box, given or (yield from probed_scales(task, box)), task.is_integer)
    if not transform.n:
        yield Iterate(x, 0.0, False)
        return
    objective = Objective(task, transform)
    incumbent, restarts = LocalSearch(objective, np.zeros(transform.n)), Restarts(objective)
    has_gained, losses = False, None
    has_won: bool | None = None  # whether the incumbent beat x0 late in the run; None until then

    def iterate() -> Iterate:
        nonlocal x
        before, (centre, step_size) = x, _x_and_step_size(transform, incumbent)
        x = centre if has_gained else task.x0
        return Iterate(x, step_size, not np.array_equal(x, before))

    try:
        if task.prior:
            incumbent = yield from warm_start(objective, task.prior)
        first = incumbent
        while True:
            while objective.spare > 2:
                if not losses and (losses := rare_losses(incumbent)):
                    incumbent = yield from _account_for_losses(losses, objective, incumbent)
                elif has_won is None and objective.is_late:
                    has_won = has_gained or (yield from _beats_x0(objective, incumbent, False))
                elif restarts.are_due(incumbent):
                    incumbent = yield from restarts.challenge(incumbent)
                else:
                    yield from incumbent.iterate(min(incumbent.sample_size(), objective.spare))
                has_gained = has_won or incumbent.has_gained or incumbent is not first
                yield iterate()
            has_gained = yield from _beats_x0(objective, incumbent, has_gained)
            yield iterate()
            # This asks for more calls than are left, which ends the run. If the user resumes it
            # with a larger budget, it goes on from here.
            yield from incumbent.iterate(max(incumbent.sample_size(), task.left() + 1))
            has_won = None
    except Overflow:
        yield Iterate(x, math.inf, False)


def _account_for_losses(
    losses: Losses, objective: Objective, incumbent: LocalSearch
) -> Asking[LocalSearch]:
    """Test whether the probability of rare losses depends on x, and return the search to continue.

    If it does, the expected loss is added to the objective, and a new search starts at the same
    centre.
    """
    centre = incumbent.region.centre
    objective.expected_loss = yield from expected_loss(objective, centre, losses)
    return LocalSearch(objective, centre) if objective.expected_loss else incumbent


def _beats_x0(objective: Objective, incumbent: LocalSearch, has_gained: bool) -> Asking[bool]:
    """Compare the incumbent's centre with x0 on the remaining calls, and return True if it wins.

    If earlier evidence favours the centre (`has_gained`), it wins unless it is clearly worse.
    Otherwise it must be significantly better.
    """
    centre, pairs = incumbent.region.centre, objective.task.left() // 2
    if not centre.any():
        return False
    lead = -settings.OVERRULING if has_gained else settings.SIGNIFICANCE
    verdict = yield from beats(objective, centre, 0 * centre, pairs, incumbent.deviation, lead)
    return has_gained if verdict is None else verdict


def _x_and_step_size(transform: Transform, incumbent: LocalSearch) -> tuple[np.ndarray, float]:
    """Return the incumbent's centre as the user's x, and its largest half-width in units of x."""
    region, widths = incumbent.region, incumbent.region.widths
    x, above, below = transform(region.centre + np.array([0 * widths, widths, -widths]))
    return x, float((above - below).max() / 2)
