"""The ellipsoid in which values are sampled and steps are taken."""

from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.feasible_set import Domain
from seqdfo._solver.methods.trust_region.model import Model

# Of the curvatures, per unit of slope. The last keeps any step inside the region.
_SHIFTS = np.r_[0, 1.3 ** np.arange(-30, 1)]
_ROUNDING = 1e-13


class Step(NamedTuple):
    point: np.ndarray
    length: float  # in radii, before any rounding to whole numbers
    free: float  # the share of the slope that no bound or constraint holds back


class TrustRegion:
    """The offset z stands for the point `centre + z @ axes`, and the region is |z| <= 1."""

    def __init__(self, centre: np.ndarray, radius: float, domain: Domain) -> None:
        self.centre, self._domain, self._box = centre, domain, domain.box
        self._axes, self._inverse = np.eye(len(centre)) * radius, np.eye(len(centre)) / radius
        self._span_whole_numbers()

    @property
    def widths(self) -> np.ndarray:
        """How far it extends in each variable."""
        return norm(self._axes, axis=0)

    @property
    def has_collapsed(self) -> bool:
        """Whether it is so thin that it holds little but rounding errors."""
        return not (norm(self._inverse, axis=1) * (1 + abs(self.centre))).max() < 1 / _ROUNDING

    def offsets(self, points: np.ndarray) -> np.ndarray:
        return (points - self.centre) @ self._inverse

    def sample(self, centre: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Groups of `centre` and mirrored pairs about it, along orthogonal directions."""
        n, pairs = len(centre), (count + 1) // 2
        radii = rng.random((pairs, 1)) ** (1 / (n + 2))
        moves = radii * _orthogonal_directions(pairs, n, rng) @ self._axes
        room = settings.TOWARD_BOUND * (np.array([self._box.lower, self._box.upper]) - centre)
        moves = np.hstack([moves, -moves]).reshape(-1, n)
        moves = np.clip(2 * np.clip(moves, *room) - moves, *room)  # reflected, not piled up there
        moved = np.arange(count) % (settings.GROUP + 1) > 0
        points = np.tile(centre, (count, 1))
        points[moved] += moves[: moved.sum()]
        return self._domain.admitted(points, centre, self._axes)

    def step(self, model: Model) -> Step:
        """To the model's least point in the region and the domain, damped by its uncertainty.

        A step that the domain cuts short is tried with smaller shifts, to slide along the edge.
        """
        slopes = model.gradient @ model.directions
        damped = np.maximum(model.curvatures, 0) + settings.DAMPING * model.gradient_error
        shifted = damped + _SHIFTS[:, None] * norm(slopes)
        inside = (norm(slopes / shifted, axis=1) <= 1).argmax()
        best, least = None, np.inf
        for curvatures in shifted[inside::-2]:
            aim = self.centre - model.directions @ (slopes / curvatures) @ self._axes
            metric = (model.directions * np.sqrt(curvatures.min() / curvatures)).T @ self._axes
            point = self._domain.nearest(aim, self.centre, metric)
            move = self.offsets(point) @ model.directions
            change = move @ (slopes + damped * move / 2)
            if best and not (change < least and norm(move) <= 1):
                break
            free = 1.0 if point is aim else min(1.0, float(norm(move) / norm(slopes / curvatures)))
            trial = self._domain.rounded(point, self.centre, metric)
            best, least = Step(trial, float(norm(move)), free), change
        assert best
        return best

    def reshape(self, model: Model) -> None:
        """Go part of the way to the shape in which the model curves alike in all directions."""
        curvatures = np.maximum(model.curvatures, 0) + model.curvature_errors + np.finfo(float).tiny
        stretch = np.clip((curvatures.mean() / curvatures) ** settings.RESHAPING, 1 / 2, 2)
        self._axes = (model.directions * stretch).T @ self._axes
        self._inverse = self._inverse @ (model.directions / stretch)

    def resize(self, factor: float, limits: np.ndarray) -> None:
        """Only the axes that would pass `limits` are held back, which makes the region rounder."""
        self._axes, self._inverse = self._axes * factor, self._inverse / factor
        if (self.widths > limits).any():
            self._hold_within(limits)
        self._span_whole_numbers()

    def shrink_to(self, sample: np.ndarray) -> None:
        """The feasible set may be far smaller than the region."""
        if 0 < (spread := norm(self.offsets(sample), axis=1).max()) < 1 / settings.HORIZON:
            self.resize(spread * settings.HORIZON, np.full(len(self.centre), np.inf))

    def _hold_within(self, limits: np.ndarray) -> None:
        if len(limits) > settings.FULL_HESSIAN_SIZE:  # the axes are still the variables'
            lengths, directions = self.widths / limits, np.eye(len(limits))
        else:
            _, lengths, directions = np.linalg.svd(self._axes / limits)
        lengths = np.minimum(lengths, 1)[:, None]
        self._axes, self._inverse = directions * lengths * limits, (directions / lengths / limits).T

    def _span_whole_numbers(self) -> None:
        """Stretch it until samples often round to the next whole numbers, and those lie inside."""
        transform = self._domain.transform
        if not transform.whole.any():
            return
        nearest, following = transform.neighbours(self.centre)
        units = np.where(transform.whole, following - nearest, 0)
        least = settings.WHOLE_SPREAD * (len(units) + 2) ** 0.5 * units
        _, shortfalls, directions = np.linalg.svd(least[:, None] * self._inverse)
        stretch = np.maximum(shortfalls, 1)
        self._axes = (directions.T * stretch) @ directions @ self._axes
        self._inverse = self._inverse @ (directions.T / stretch) @ directions


def _orthogonal_directions(count: int, n: int, rng: np.random.Generator) -> np.ndarray:
    """Unit vectors, in orthogonal sets of n."""
    sets = rng.standard_normal((-(-count // n), n, min(n, count)))
    return np.linalg.qr(sets).Q.transpose(0, 2, 1).reshape(-1, n)[:count]
