"""The trust region: an ellipsoid in which values are sampled and steps are taken."""

from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.feasible_set import Domain
from seqdfo._solver.methods.trust_region.model import Model

# The amounts to try adding to the model's curvatures, as multiples of the gradient's length. A
# larger shift gives a shorter step, and the last one keeps every step inside the region.
_SHIFTS = np.r_[0, 1.3 ** np.arange(-30, 1)]
_ROUNDING = 1e-13


class Step(NamedTuple):
    """A proposed step: the trial point, the step's length, and how much the domain shortened it."""

    point: np.ndarray
    length: float  # in radii, before integer variables are rounded
    free: float  # the share of the slope that no bound or constraint holds back


class TrustRegion:
    """An ellipsoid about `centre`. It holds the points `centre + z @ axes` for offsets |z| <= 1."""

    def __init__(self, centre: np.ndarray, radius: float, domain: Domain) -> None:
        self.centre, self._domain, self._box = centre, domain, domain.box
        self._axes, self._inverse = np.eye(len(centre)) * radius, np.eye(len(centre)) / radius
        self._span_integers()

    @property
    def widths(self) -> np.ndarray:
        """The distance from the centre to the region's edge along each variable."""
        return norm(self._axes, axis=0)

    @property
    def has_collapsed(self) -> bool:
        """Whether the region is so thin that its points differ by little more than rounding."""
        return not (norm(self._inverse, axis=1) * (1 + abs(self.centre))).max() < 1 / _ROUNDING

    def offsets(self, points: np.ndarray) -> np.ndarray:
        """Return the points in the region's own coordinates, in which it is the unit ball."""
        return (points - self.centre) @ self._inverse

    def sample(self, centre: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return `count` feasible points, drawn from a region of this shape about `centre`.

        The points come in groups. Each has `centre` itself, and then mirrored pairs along random
        orthogonal directions.
        """
        n, pairs = len(centre), (count + 1) // 2
        radii = rng.random((pairs, 1)) ** (1 / (n + 2))
        moves = radii * _orthogonal_directions(pairs, n, rng) @ self._axes
        room = settings.TOWARD_BOUND * (np.array([self._box.lower, self._box.upper]) - centre)
        moves = np.hstack([moves, -moves]).reshape(-1, n)
        # Reflect long moves, because clipping alone would pile the points up near a bound.
        moves = np.clip(2 * np.clip(moves, *room) - moves, *room)
        moved = np.arange(count) % (settings.GROUP + 1) > 0
        points = np.tile(centre, (count, 1))
        points[moved] += moves[: moved.sum()]
        return self._domain.admitted(points, centre, self._axes)

    def step(self, model: Model) -> Step:
        """Return the step to the model's minimiser within the region and the feasible set.

        The more uncertain the gradient is, the more the step is damped. If the feasible set cuts
        the step short, longer steps are projected too, so that the search slides along the
        boundary.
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
        """Stretch the region toward the shape in which the model's curvatures are all equal."""
        curvatures = np.maximum(model.curvatures, 0) + model.curvature_errors + np.finfo(float).tiny
        stretch = np.clip((curvatures.mean() / curvatures) ** settings.RESHAPING, 1 / 2, 2)
        self._axes = (model.directions * stretch).T @ self._axes
        self._inverse = self._inverse @ (model.directions / stretch)

    def resize(self, factor: float, limits: np.ndarray) -> None:
        """Scale the region by `factor`, but shorten the axes whose widths would exceed `limits`."""
        self._axes, self._inverse = self._axes * factor, self._inverse / factor
        if (self.widths > limits).any():
            self._hold_within(limits)
        self._span_integers()

    def shrink_to(self, sample: np.ndarray) -> None:
        """Shrink the region if the constraints have confined a sample to a small part of it."""
        if 0 < (spread := norm(self.offsets(sample), axis=1).max()) < 1 / settings.HORIZON:
            self.resize(spread * settings.HORIZON, np.full(len(self.centre), np.inf))

    def _hold_within(self, limits: np.ndarray) -> None:
        """Shorten the axes so that the region's width in each variable is within its limit."""
        if len(limits) > settings.FULL_HESSIAN_SIZE:  # the axes are still the variables'
            lengths, directions = self.widths / limits, np.eye(len(limits))
        else:
            _, lengths, directions = np.linalg.svd(self._axes / limits)
        lengths = np.minimum(lengths, 1)[:, None]
        self._axes, self._inverse = directions * lengths * limits, (directions / lengths / limits).T

    def _span_integers(self) -> None:
        """Stretch the region until its samples often reach each integer variable's next value."""
        transform = self._domain.transform
        if not transform.is_integer.any():
            return
        nearest, following = transform.neighbours(self.centre)
        units = np.where(transform.is_integer, following - nearest, 0)
        least = settings.INTEGER_SPREAD * (len(units) + 2) ** 0.5 * units
        _, shortfalls, directions = np.linalg.svd(least[:, None] * self._inverse)
        stretch = np.maximum(shortfalls, 1)
        self._axes = (directions.T * stretch) @ directions @ self._axes
        self._inverse = self._inverse @ (directions.T / stretch) @ directions


def _orthogonal_directions(count: int, n: int, rng: np.random.Generator) -> np.ndarray:
    """Return `count` random unit vectors in n dimensions, in mutually orthogonal sets of n."""
    sets = rng.standard_normal((-(-count // n), n, min(n, count)))
    return np.linalg.qr(sets).Q.transpose(0, 2, 1).reshape(-1, n)[:count]
