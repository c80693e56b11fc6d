"""Positions, in which the search works, and the user's points that they stand for."""

import numpy as np

from seqdfo._box import Box

_ONE_SIDED = 0.2  # of the range: a start this near one bound has, in effect, no other
_TOUCH = 1e-13  # scales: only rounding leaves a position this near a bound and not on it
_LINEAR = 0.03  # of the way from a bound to x0: here logarithms end, so the bound can be reached


class Units:
    """A position holds the variables that are not fixed, measured from x0 in their scales.

    Between x0 and a variable's only bound the measure is logarithmic. Such a variable is usually a
    rate or a size, which acts by ratios and does great harm near its bound.
    """

    def __init__(self, x0: np.ndarray, scale: np.ndarray, box: Box | None) -> None:
        self._x0, self._bounds = x0, box
        lower, upper = (box.lower, box.upper) if box else (x0 - np.inf, x0 + np.inf)
        self._free = free = lower < upper
        self._scale = scale[free]
        self.zero = -x0[free] / self._scale  # where the user's origin is, logarithms aside
        below, above = (x0 - lower)[free] / self._scale, (upper - x0)[free] / self._scale
        room = np.minimum(below, above)
        one_sided = (room > 0) & (room < _ONE_SIDED * (below + above))
        self._side = np.where(below < above, -1, 1) * one_sided
        self.guessed = ~one_sided & (below + above == np.inf)  # no bound backs these scales
        self._depth = np.where(one_sided, room * (1 + _LINEAR), 1.0)
        far = self._depth * np.log1p(1 / _LINEAR)
        self.box = Box(-np.where(self._side < 0, far, below), np.where(self._side > 0, far, above))

    def points(self, positions: np.ndarray) -> np.ndarray:
        """One for each position; exactly on a bound wherever the position is."""
        if self._bounds is None:
            return self._x0 + self._scale * positions
        toward = np.maximum(self._side * positions, 0)
        eased = -self._side * self._depth * np.expm1(-toward / self._depth)
        moves = self._scale * np.where(toward > 0, eased, positions)
        moves[positions <= self.box.lower + _TOUCH] = -np.inf
        moves[positions >= self.box.upper - _TOUCH] = np.inf
        points = np.tile(self._x0, (*positions.shape[:-1], 1))
        points[..., self._free] += moves
        return self._bounds.clip(points)
