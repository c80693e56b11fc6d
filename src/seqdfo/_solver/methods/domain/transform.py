"""The map from the search's points to the user's x."""

import numpy as np

from seqdfo._box import Box
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.scales import Scales, spans_decades, without_huge_bounds

_TINY = 1e-300  # no scale fits into a narrower range


class Transform:
    """A point holds the variables that are not fixed, measured from x0 in their scales.

    The measure is logarithmic in a range over decades, and between x0 and a variable's only near
    bound. Such a variable is usually a rate or a size, which acts by ratios. There a move m stands
    for x0 + depth (exp(m / depth) - 1).
    """

    def __init__(
        self, x0: np.ndarray, bounds: Box, scales: Scales, whole: np.ndarray | bool = False
    ) -> None:
        self._x0, self._bounds, self._free = x0, bounds, bounds.upper - bounds.lower > _TINY
        self._whole, self.whole = whole, (whole & self._free)[self._free]  # in x, and in a point
        near = without_huge_bounds(x0, bounds)
        columns = np.array([x0, near.lower, near.upper, *scales])
        x0, lower, upper, scale, most = columns[:, self._free]
        below, above = x0 - lower, upper - x0
        scale = np.minimum(scale, upper - lower)
        room = np.minimum(below, above)
        self._decades = spans_decades(Box(lower, upper))
        self._one_sided = (room < np.inf) & ((scale < most) | (below + above == np.inf))

        depth = np.maximum((1 + settings.BOUND_MARGIN) * room, 2 * scale)
        depth = np.where(below <= above, depth, -depth)
        # From the lower bound of decades, ratios begin where the probes found f to change.
        decades_depth = np.where(x0 < 2 * lower, np.maximum(x0, scale), x0)
        self._depth = np.select([self._decades, self._one_sided], [decades_depth, depth], 1.0)
        log_range = np.log1p((below + above) / (self._depth - x0 + lower))
        log_scale = np.fmin(log_range / 4, settings.LARGEST_LOG_SCALE)
        self._scale = np.where(self._decades, self._depth * log_scale, scale)

        self.n = len(x0)
        self.box = Box(self._point_after(-below), self._point_after(above))
        doubt = np.clip(most / scale, 1, settings.HUGE_BOUND)
        self.doubt = np.where(self._decades, 1.0, doubt)  # a scale may be so many times too small

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """x for each point."""
        x = self.relaxed(points)
        return np.where(self._whole, np.rint(x) + 0.0, x) if self.whole.any() else x  # never -0

    def inverse(self, x: np.ndarray) -> np.ndarray:
        return self._point_after((x - self._x0)[..., self._free])

    def covers(self, x: np.ndarray) -> np.ndarray:
        """Whether each row has the values of the fixed variables."""
        return np.isclose(x, self._x0, atol=0)[:, ~self._free].all(axis=1)

    def rounded(self, points: np.ndarray) -> np.ndarray:
        """The points whose x needs no rounding."""
        if not self.whole.any():
            return points
        return np.where(self.whole, self.box.clip(self.inverse(self(points))), points)

    def neighbours(self, point: np.ndarray) -> np.ndarray:
        """Two rows: where each variable is at its nearest whole number, and at the next nearest."""
        x = self(point)
        upward = (x < self.relaxed(point)) | (x == self._bounds.lower)
        return self.box.clip(self.inverse(np.array([x, np.where(upward, x + 1, x - 1)])))

    def relaxed(self, points: np.ndarray) -> np.ndarray:
        """x before rounding; exactly on a bound wherever the point is."""
        moves = self._scale * points
        if self._decades.any() or self._one_sided.any():
            by_ratios = self._depth * np.expm1(moves / self._depth)
            moves = np.where(self._is_logarithmic(moves), by_ratios, moves)
        moves[points <= self.box.lower] = -np.inf
        moves[points >= self.box.upper] = np.inf
        if self.n == len(self._x0):
            return self._bounds.clip(self._x0 + moves)
        x = np.tile(self._x0, (*points.shape[:-1], 1))
        x[..., self._free] += moves
        return self._bounds.clip(x)

    def _point_after(self, change: np.ndarray) -> np.ndarray:
        ratio = np.maximum(change / self._depth, np.nextafter(-1, 0))  # a tiny bound rounds to 0
        logarithm = self._depth * np.log1p(ratio)
        return np.where(self._is_logarithmic(change), logarithm, change) / self._scale

    def _is_logarithmic(self, moves: np.ndarray) -> np.ndarray:
        return self._decades | (self._one_sided & (moves / self._depth < 0))
