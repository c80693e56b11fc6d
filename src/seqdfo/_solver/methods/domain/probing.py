"""Measures, by calling f, the scales on which x0 and the bounds disagree."""

from collections.abc import Callable

import numpy as np

from seqdfo._box import Box
from seqdfo._solver.inputs.prior import Prior, joined
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.feasible_set import Domain
from seqdfo._solver.methods.domain.linear_sizes import longest_moves, totals
from seqdfo._solver.methods.domain.scales import Scales, guessed_scales, without_huge_bounds
from seqdfo._solver.methods.domain.transform import Transform
from seqdfo._solver.methods.protocol import Asking, Batch, Task

_LEAST_FACTOR = 10  # Each round's steps are at least this many times longer than the last round's.


class Probe:
    """Finds the scales by comparing f at other points with f at x0. `ask` evaluates a batch.

    Attributes:
        prior: The task's warm start, with the values of a random search if that has beaten x0.
    """

    def __init__(self, task: Task, box: Box, ask: Callable[[Batch], Asking[np.ndarray]]) -> None:
        self._task, self._ask, self.prior = task, ask, task.prior
        self._budget = task.left()
        near = without_huge_bounds(task.x0, box)
        self._is_bounded = near.upper - near.lower < np.inf
        # A range that reaches further than any feasible move would suggest too large a scale.
        reach = np.where(self._is_bounded, longest_moves(task.constraints, task.x0, box), np.inf)
        reach = np.where(task.is_integer, np.ceil(reach), reach)
        self._box = box = Box(box.clip(task.x0 - reach), box.clip(task.x0 + reach))
        # An integer variable's scale is at least 1, as a smaller step would round to none.
        self._least, self._most = np.maximum(guessed_scales(task.x0, box), task.is_integer)
        # An unbounded amount may be as large as a total that a linear constraint makes it part of.
        by_total = totals(task.constraints, len(task.x0)) / 4
        is_far = (_LEAST_FACTOR * self._most < by_total) & (by_total < settings.HUGE_BOUND)
        # The probe's steps grow up to these lengths.
        self._longest = np.where(is_far & ~self._is_bounded, by_total, self._most)
        # For each variable, the step that has lowered f most, and that change in f.
        self._best_steps, self._best_rises = np.zeros((2, len(task.x0)))
        self._at_x0 = np.zeros(0)  # the finite values at x0
        self._seeds: np.ndarray | None = None  # their seeds, in a paired run

    def scales(self) -> Asking[Scales]:
        """Return each variable's scale, measured where x0 and the bounds suggest different ones.

        Such a scale starts small, and grows until steps of that size make f clearly worse.
        The user's bounds set the scales after all if f cannot be probed, or if a random point
        within them is better than x0.
        """
        scale, most = self._least, self._most
        if (scale < self._longest).any() and (yield from self._measure_x0()):
            raised = yield from self._raised()
            # A total may be far from the answer, so it raises a scale only up to the best step.
            scale = np.minimum(raised, np.maximum(most, self._best_steps))
            most = np.maximum(most, scale)
            is_narrowed = self._is_bounded & (scale < most)
            if not (is_narrowed.any() and (yield from self._random_search_gains(is_narrowed))):
                return Scales(scale, most)
        return Scales(np.where(self._is_bounded, most, scale), most)

    @property
    def _spare(self) -> float:
        """The number of calls that are left for steps from x0."""
        return self._task.left() - (1 - settings.PROBE_SHARE) * self._budget

    def _measure_x0(self) -> Asking[bool]:
        """Measure f and its noise at x0, if the budget allows it. Return whether that succeeded."""
        task, count = self._task, settings.PROBE_ROUNDS
        if self._spare < count + 2:
            return False
        seeds = task.new_seeds(count) if task.new_seeds else None
        values = yield from self._ask(Batch(np.tile(task.x0, (count, 1)), seeds))
        worked = np.isfinite(values)
        self._at_x0, self._seeds = values[worked], None if seeds is None else seeds[worked]
        return len(self._at_x0) > 1

    def _raised(self) -> Asking[np.ndarray]:
        """Return the scales, each increased until a step of that size makes f clearly worse.

        Each round steps to both sides of x0 in all doubtful variables together. Only if f gets
        worse are they probed one at a time. If no step is too long before the calls run out, the
        bounded variables get their largest scales.
        """
        scale, most = self._least, self._longest
        factors = np.fmax(_LEAST_FACTOR, (most / scale) ** (1 / settings.PROBE_ROUNDS))
        steps, doubtful = scale.copy(), scale < most
        while doubtful.any() and self._spare >= 2:
            if (yield from self._are_too_long(doubtful * steps[None])):
                if not 2 < 2 * doubtful.sum() <= self._spare:
                    return scale
                doubtful[doubtful] = ~(yield from self._are_too_long(np.diag(steps)[doubtful]))
            # The longest step is accepted untried, unless only a total suggests it.
            is_last = (steps * factors >= most) & (most == self._most)
            scale = np.where(doubtful, np.where(is_last, most, steps), scale)
            doubtful, steps = doubtful & (scale < most), np.minimum(steps * factors, most)
        return np.where(doubtful & self._is_bounded, most, scale)

    def _are_too_long(self, moves: np.ndarray) -> Asking[np.ndarray]:
        """Return, for each move, whether f's mean at x0 + move and x0 - move is clearly worse."""
        batch = self._feasible_batch(self._task.x0 + np.vstack([moves, -moves]))
        level = np.median(self._at_x0) if self._seeds is None else self._at_x0[0]
        rises = (yield from self._values(batch)).reshape(2, -1) - level
        for move, rise in zip(moves, rises.min(axis=0), strict=True):
            is_best = (move > 0) & (rise < self._best_rises)
            self._best_steps[is_best], self._best_rises[is_best] = move[is_best], rise
        clear = settings.CLEAR * self._at_x0.std(ddof=1)
        return (rises.mean(axis=0) > clear) & (rises.min(axis=0) >= -clear)

    def _random_search_gains(self, chosen: np.ndarray) -> Asking[bool]:
        """Return whether a random search over the chosen variables' ranges improves on x0.

        Steps from x0 cannot tell needlessly wide bounds from a local minimum or a chance failure.
        """
        task, box = self._task, self._box
        count = min(int(settings.RANDOM_SEARCH_SHARE * self._budget), settings.LARGEST_DESIGN)
        lower, upper = (np.where(chosen, side, task.x0) for side in (box.lower, box.upper))
        batch = self._feasible_batch(task.rng.uniform(lower, upper, (count, len(chosen))))
        values = yield from self._values(batch)
        if values.min() >= self._at_x0.max():
            return False
        # The least of many values is mostly luck, so repeats on all of x0's seeds decide.
        repeats = Batch(np.tile(batch.points[values.argmin()], (len(self._at_x0), 1)), self._seeds)
        if np.median((yield from self._values(repeats))) >= np.median(self._at_x0):
            return False
        worked = values < np.inf
        seeds = np.zeros(count, int) if batch.seeds is None else batch.seeds
        found = Prior(batch.points[worked], values[worked], seeds[worked])
        self.prior = joined(self.prior, found) if self.prior else found
        return True

    def _feasible_batch(self, x: np.ndarray) -> Batch:
        """Return a batch with a feasible point near each x. If paired, it has x0's first seed."""
        task = self._task
        x = self._box.clip(np.where(task.is_integer, np.rint(x), x))
        if task.constraints:
            scales = Scales(self._least, self._least)
            transform = Transform(task.x0, self._box, scales, task.is_integer)
            domain, n = Domain(transform, task.constraints, task.rng), transform.n
            x = transform(domain.admitted(transform.inverse(x), np.zeros(n), np.eye(n)))
        return Batch(x, None if self._seeds is None else self._seeds[:1].repeat(len(x)))

    def _values(self, batch: Batch) -> Asking[np.ndarray]:
        """Return the batch's values. A failed call gives +inf."""
        values = yield from self._ask(batch)
        return np.where(np.isfinite(values), values, np.inf)
