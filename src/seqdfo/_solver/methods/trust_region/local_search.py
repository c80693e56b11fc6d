"""The regression trust-region method, from one start."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.linalg import norm

from seqdfo._direct_search.variance_estimate import VarianceEstimate
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.protocol import Asking
from seqdfo._solver.methods.trust_region.acceptance import Terms, accepts
from seqdfo._solver.methods.trust_region.archive import Archive
from seqdfo._solver.methods.trust_region.model import Model, fit
from seqdfo._solver.methods.trust_region.objective import Objective
from seqdfo._solver.methods.trust_region.region import Step, TrustRegion


class LocalSearch:
    def __init__(self, objective: Objective, start: np.ndarray, width: float = 1.0) -> None:
        """`width` is a factor on the first radius."""
        self._objective, self._task, self._n = objective, objective.task, len(start)
        transform, spread = objective.transform, (self._n + 1) ** 0.5  # a radius is shared
        self.region = TrustRegion(start, settings.FIRST_RADIUS * width, objective.domain)
        self._reach = spread * max(width, 1) * transform.doubt  # of its widths, until f asks more
        self._room = spread * (transform.box.upper - transform.box.lower) / 3
        self.archive, self._noise = Archive(self._n), VarianceEstimate()
        resolution = settings.PAIRED_RESOLUTION if self._task.new_seeds else settings.RESOLUTION
        self._resolution = resolution * max(1, self._n / settings.FEW_VARIABLES) ** 0.5
        self.replications: list[float] = []  # the latest values at its centres
        self._model: Model | None = None
        self._size = 0.0  # the number of fresh values that the model rests on
        self._iteration = self._sampled_early = 0
        self._is_exact = True  # no two values at one point have differed
        self._model_sees_gain = False
        self._gain = 0.0  # of the latest step, as its test measured it

    @property
    def deviation(self) -> float:
        """Of the noise in one value. Lack of fit must not excuse a step that is worse."""
        return min(self._model.deviation if self._model else 0.0, self._noise.variance**0.5)

    @property
    def has_gained(self) -> bool:
        """Whether there is evidence that the centre beats x0. Without noise every step is."""
        return self._model_sees_gain or self._is_exact

    @property
    def has_settled(self) -> bool:
        """Whether little is left but to average out the noise."""
        averaging = self._size > settings.SETTLED * self._n and self._fits
        return averaging or self.region.has_collapsed

    @property
    def _fits(self) -> bool:
        """Whether the model's residuals are about those of replications at the centre."""
        return not self._model or self._model.deviation <= settings.LACK_OF_FIT * self.deviation

    def iterate(self, count: int) -> Asking[None]:
        """Sample so many values, fit a model, test the step to its minimiser, adapt the region."""
        self._iteration, self._sampled_early = self._iteration + 1, 0
        if count:
            sample = self.region.sample(self.region.centre, count, self._task.rng)
            if self._task.constraints:
                self.region.shrink_to(sample)
            yield from self._evaluate(sample, self._objective.seeds(count, settings.GROUP + 1))
        model, region = self._fit(), self.region
        if model is None:  # a plateau may have an edge
            return self._resize(settings.GROWTH)

        to_x0 = region.offsets(np.zeros(self._n))
        self._model_sees_gain = float(norm(to_x0)) > settings.HORIZON or model.is_higher_at(to_x0)
        step = region.step(model)
        at_once = 1 + self._objective.batch_size // (2 * settings.GROUP)
        terms = Terms(settings.STEP_PAIRS, at_once, self.deviation, lead=-settings.SIGNIFICANCE)
        if (yield from accepts(self._task, partial(self._pairs, step.point), terms)):
            factor = self._take(step, model)
        else:
            factor, self._sampled_early = 1 / settings.GROWTH, 0
        region.reshape(model)
        self._resize(factor)

    def sample_size(self) -> int:
        """Enough for a gradient if the budget allows, and enough to add to what is known."""
        objective = self._objective
        affordable = max(settings.GROUP, objective.budget / settings.FEWEST_ITERATIONS)
        news = max(settings.SAMPLE_GROWTH * self._size, objective.calls / settings.MOST_ITERATIONS)
        wanted = max(min(2 * self._n + 4, affordable), min(news, self.archive.capacity / 2))
        mirrored = int(wanted) // 2 * 2
        count = max(0, mirrored + -(-mirrored // settings.GROUP) - self._sampled_early)
        return count + -count % objective.batch_size

    def _fit(self) -> Model | None:
        """Earlier values that mislead are dropped, with the region that they have shaped."""
        archive, offsets = self.archive, self.archive.keep_near(self.region)
        model, fresh = fit(offsets, archive.values, archive.blocks, self._model), archive.is_fresh
        if model and archive.earlier_values_mislead(model, offsets):
            archive.keep(fresh)
            centre, self._model = self.region.centre, None
            self.region = TrustRegion(centre, settings.FIRST_RADIUS, self._objective.domain)
            return self._fit()
        self._model, self._size = model, model.size * fresh.mean() if model else fresh.sum()
        return model

    def _take(self, step: Step, model: Model) -> float:
        """Returns the factor on the radius. A step that may be chance does not widen the region."""
        free = replace(model, gradient=step.free * model.gradient)
        is_real = free.has_slope or settings.CLEAR * model.deviation < self._gain < np.inf
        if is_real:
            distance = norm(step.point - self.region.centre)
            self._reach = np.maximum(self._reach, settings.GROWTH * distance)
        self.region.centre = step.point
        return self._growth(free, step.length if is_real else min(step.length, 1 / 2))

    def _pairs(self, trial: np.ndarray, count: int) -> Asking[np.ndarray]:
        """Values for the test. Workers that it would leave idle begin the next sample."""
        objective, calls = self._objective, 2 * count
        points, seeds = np.tile([self.region.centre, trial], (count, 1)), objective.seeds(calls, 2)
        if (idle := min(-calls % objective.batch_size, objective.spare - calls)) > 0:
            points = np.vstack([points, self.region.sample(trial, idle, self._task.rng)])
            if seeds is not None:
                seeds = np.r_[seeds, objective.seeds(idle, settings.GROUP + 1)]
            self._sampled_early += idle
        values = (yield from self._evaluate(points, seeds))[:calls].reshape(-1, 2)
        self._gain = float(np.mean(values[:, 0] - values[:, 1]))
        return values

    def _evaluate(self, points: np.ndarray, seeds: np.ndarray | None) -> Asking[np.ndarray]:
        """Without seeds an iteration is a block, so that a slow drift of f cancels."""
        values, centre = (yield from self._objective(points, seeds)), self.region.centre
        at_centre = values[(points == centre).all(axis=1) & (values < np.inf)].tolist()
        for value in at_centre:
            self._noise.add(centre.tobytes(), value)
        self.replications = (self.replications + at_centre)[-settings.REPLICATIONS :]
        self._is_exact &= not self._noise.variance
        blocks = np.full(len(points), self._iteration) if seeds is None else seeds
        self.archive.add(points, values, blocks)
        return values

    def _resize(self, factor: float) -> None:
        """If very many values show nothing within reach, f is looked at from further off."""
        patience = max(1, self._size / (settings.SETTLED * self._n))
        self.region.resize(factor, np.minimum(patience * self._reach, self._room))

    def _growth(self, model: Model, step: float) -> float:
        """The factor on the radius, after an accepted step of so many radii.

        The region should be twice as wide as a step. It should also be wide enough for a settled
        model to stand out from the noise, but width does not help against lack of fit.
        """
        values_per_variable = max(self._size / self._n, settings.SETTLED)
        error = model.regression.deviation / values_per_variable**0.5
        for_noise = self._resolution * error / (model.rise + np.finfo(float).tiny)
        if not self._fits:
            for_noise = min(for_noise, 1 / settings.GROWTH)
        half_way = max(2 * step, for_noise) ** 0.5
        return min(max(half_way, 1 / settings.GROWTH), settings.GROWTH)
