"""The change of variables between the default method's points and the user's x."""

import numpy as np

from seqdfo._box import Box
from seqdfo._solver.methods import settings
from seqdfo._solver.methods.domain.scales import Scales, spans_decades, without_huge_bounds

_TINY = 1e-300  # A variable whose range is narrower than this counts as fixed.


class Transform:
    """Maps a point, which holds the free variables measured from x0 in their scales, to x.

    The map is linear, with two exceptions: it is logarithmic in a range that spans decades, and
    between x0 and a variable's only nearby bound. Such a variable is usually a rate or a size,
    whose ratios matter. There a move m stands for x0 + depth (exp(m / depth) - 1), where `depth` is
    the distance from x0 to the asymptote.

    `is_weight` marks the variables that must add up to a total. In a range over decades, their map
    turns linear well below x0. Without that, f would often hardly change over most of the
    logarithmic range, and a weight that had become small would stay small.

    Attributes:
        is_free: For each of the user's variables, whether its bounds let it vary.
        n: The number of free variables, which is the length of a point.
        box: The bounds on a point.
        is_integer: For each coordinate of a point, whether its variable is an integer.
        is_integer_in_x: The same for each of the user's variables.
        doubt: For each coordinate, the factor by which its scale may be too small.
    """

    def __init__(
        self,
        x0: np.ndarray,
        bounds: Box,
        scales: Scales,
        is_integer: np.ndarray | bool = False,
        is_weight: np.ndarray | bool = False,
    ) -> None:
        self._x0, self._bounds, self.is_free = x0, bounds, bounds.upper - bounds.lower > _TINY
        self.is_integer_in_x = np.broadcast_to(is_integer, x0.shape)
        self.is_integer = (is_integer & self.is_free)[self.is_free]
        near = without_huge_bounds(x0, bounds)
        linear_below = np.where(is_weight, settings.LINEAR_SHARE * x0, 0)
        columns = np.array([x0, near.lower, near.upper, *scales, linear_below])
        x0, lower, upper, scale, most, linear_below = columns[:, self.is_free]
        below, above = x0 - lower, upper - x0
        scale = np.minimum(scale, upper - lower)
        room = np.minimum(below, above)
        self._decades = spans_decades(Box(lower, upper))
        self._one_sided = (room < np.inf) & ((scale < most) | (below + above == np.inf))

        depth = np.maximum((1 + settings.BOUND_MARGIN) * room, 2 * scale)
        depth = np.where(below <= above, depth, -depth)
        # If x0 is near the lower bound, the map is nearly linear up to the probed scale.
        decades_depth = np.where(x0 < 2 * lower, np.maximum(x0, scale), x0) + linear_below
        self._depth = np.select([self._decades, self._one_sided], [decades_depth, depth], 1.0)
        log_range = np.log1p((below + above) / (self._depth - x0 + lower))
        log_scale = np.fmin(log_range / 4, settings.LARGEST_LOG_SCALE)
        self._scale = np.where(self._decades, self._depth * log_scale, scale)

        self.n = len(x0)
        self.box = Box(self._point_after(-below), self._point_after(above))
        doubt = np.clip(most / scale, 1, settings.HUGE_RATIO)
        self.doubt = np.where(self._decades, 1.0, doubt)

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """Return the user's x for each point, with the integer variables rounded."""
        x = self.relaxed(points)
        if not self.is_integer.any():
            return x
        return np.where(self.is_integer_in_x, np.rint(x) + 0.0, x)  # adding 0 turns -0 into 0

    def inverse(self, x: np.ndarray) -> np.ndarray:
        """Return the point for each x."""
        return self._point_after((x - self._x0)[..., self.is_free])

    def covers(self, x: np.ndarray) -> np.ndarray:
        """Return, for each row of x, whether it agrees with x0 in all the fixed variables."""
        return np.isclose(x, self._x0, atol=0)[:, ~self.is_free].all(axis=1)

    def rounded(self, points: np.ndarray, shifts: np.ndarray | None = None) -> np.ndarray:
        """Return the points, each moved so that its integer variables have integer values.

        `shifts`, in the units of x, are added to the free variables before they are rounded.
        """
        if not self.is_integer.any():
            return points
        x = self.relaxed(points)
        x[..., self.is_free] += 0 if shifts is None else shifts
        whole = self.inverse(self._bounds.clip(np.rint(x)))
        return np.where(self.is_integer, self.box.clip(whole), points)

    def neighbours(self, point: np.ndarray) -> np.ndarray:
        """Return two points: at each variable's nearest integer, and at its second nearest."""
        x = self(point)
        upward = (x < self.relaxed(point)) | (x == self._bounds.lower)
        return self.box.clip(self.inverse(np.array([x, np.where(upward, x + 1, x - 1)])))

    def adjacent(self, point: np.ndarray) -> np.ndarray:
        """Return the points at which one integer variable is 1 higher or lower, if it can be."""
        sides = self.inverse(self._bounds.clip(self(point) + np.array([[1], [-1]])))
        chosen = np.eye(self.n, dtype=bool)[self.is_integer]
        return np.where(chosen, sides[:, None], point).reshape(-1, self.n)

    def relaxed(self, points: np.ndarray) -> np.ndarray:
        """Return x for each point without rounding. A point on a bound gives exactly that bound."""
        moves = self._scale * points
        if self._decades.any() or self._one_sided.any():
            by_ratios = self._depth * np.expm1(moves / self._depth)
            moves = np.where(self._is_logarithmic(moves), by_ratios, moves)
        moves[points <= self.box.lower] = -np.inf
        moves[points >= self.box.upper] = np.inf
        if self.n == len(self._x0):
            return self._bounds.clip(self._x0 + moves)
        x = np.tile(self._x0, (*points.shape[:-1], 1))
        x[..., self.is_free] += moves
        return self._bounds.clip(x)

    def _point_after(self, change: np.ndarray) -> np.ndarray:
        """Return the point at which the free variables differ from x0 by `change`."""
        ratio = np.maximum(change / self._depth, np.nextafter(-1, 0))  # a tiny bound rounds to 0
        logarithm = self._depth * np.log1p(ratio)
        return np.where(self._is_logarithmic(change), logarithm, change) / self._scale

    def _is_logarithmic(self, moves: np.ndarray) -> np.ndarray:
        """Return, for each coordinate, whether this move from x0 is mapped to x logarithmically.

        A range over decades always is. A variable with one nearby bound is only towards that bound.
        """
        return self._decades | (self._one_sided & (moves / self._depth < 0))
