"""The default method's outer loop: a global search, local searches, and a last comparison."""

import math
from dataclasses import replace

import numpy as np

from seqdfo._box import unbounded
from seqdfo._direct_search.algorithm import Iterate
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.linear_sizes import weights_at
from seqdfo._solver.methods.domain.probing import Probe
from seqdfo._solver.methods.domain.scales import Scales
from seqdfo._solver.methods.domain.transform import Transform
from seqdfo._solver.methods.global_search.search import global_search
from seqdfo._solver.methods.known_values import KnownValues
from seqdfo._solver.methods.objective import Objective, Overflow
from seqdfo._solver.methods.protocol import Asking, Method, Task
from seqdfo._solver.methods.trust_region.acceptance import beats
from seqdfo._solver.methods.trust_region.local_search import LocalSearch
from seqdfo._solver.methods.trust_region.rare_losses import Losses, expected_loss, rare_losses
from seqdfo._solver.methods.trust_region.restarts import Restarts
from seqdfo._solver.methods.trust_region.warm_start import warm_start


def default_method(task: Task) -> Method:
    """Run the default method on a task, as a generator of batches and iterates.

    The *baseline* is the point that the local searches must beat: the global search's answer, or
    else x0. The *incumbent* is the best local search so far. The iterate is the incumbent's centre
    if the evidence favours that, and otherwise the baseline.
    """
    x, known = task.x0, KnownValues(task)
    box = task.box or unbounded(len(x))
    if task.scale is None:
        probe = Probe(task, box, known.ask)
        scales = yield from probe.scales()
        task = replace(task, prior=probe.prior)
    else:
        scales = Scales(task.scale, task.scale)
    transform = Transform(x, box, scales, task.is_integer, weights_at(task.constraints, x))
    if not transform.n:
        yield Iterate(x, 0.0, False)
        return
    objective = Objective(task, transform, known)
    incumbent, restarts = LocalSearch(objective, objective.baseline), Restarts(objective)
    losses = None

    def iterate(point: np.ndarray) -> Iterate:
        nonlocal x
        before, x = x, transform(point) if point.any() else task.x0
        if known.is_exact:
            x = known.best
        return Iterate(x, incumbent.region.step_size, not np.array_equal(x, before))

    try:
        if search := global_search(objective):
            while not search.is_over:
                yield from search.iterate()
                yield iterate(search.answer)
            objective.baseline = yield from search.conclude()
            incumbent = LocalSearch(objective, objective.baseline, settings.HANDOVER_WIDTH)
            incumbent.archive.add(*search.data)
        elif task.prior:
            incumbent = yield from warm_start(objective, task.prior)
        while known.idle < settings.MOST_IDLE_BATCHES:
            if objective.spare <= 2:
                yield iterate((yield from _winner(objective, incumbent)))
                # This asks for more calls than are left, which ends the run. If the user resumes it
                # with a larger budget, it goes on from here.
                yield from incumbent.iterate(max(incumbent.sample_size(), task.left() + 1))
            elif not losses and (losses := rare_losses(incumbent)):
                incumbent = yield from _account_for_losses(losses, objective, incumbent)
            elif restarts.are_due(incumbent):
                incumbent = yield from restarts.challenge(incumbent)
            else:
                yield from incumbent.iterate(min(incumbent.sample_size(), objective.spare))
            yield iterate(incumbent.region.centre if incumbent.evidence > 0 else objective.baseline)
        yield Iterate(x, 0.0, False)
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


def _winner(objective: Objective, incumbent: LocalSearch) -> Asking[np.ndarray]:
    """Compare the incumbent's centre with the baseline on the remaining calls. Return the better.

    The user's x0 has a head start, as it may rest on knowledge that the run lacks. The global
    search's answer has a handicap, as the incumbent began there and has seen more values. The more
    evidence the incumbent's model has of a gain, the less these calls need to show.
    """
    centre, baseline = incumbent.region.centre, objective.baseline
    if np.array_equal(centre, baseline):
        return baseline
    head_start = -settings.SIGNIFICANCE if baseline.any() else settings.SIGNIFICANCE
    lead = max(head_start - max(incumbent.evidence, 0), -settings.OVERRULING)
    pairs = objective.task.left() // 2
    has_won = yield from beats(objective, centre, baseline, pairs, incumbent.deviation, lead)
    return centre if has_won or (has_won is None and incumbent.evidence > 0) else baseline
