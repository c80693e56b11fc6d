"""A smooth map from all of space onto a box, so that the search step need not know of bounds.

It is the identity away from the bounds, bends into each bound as a parabola, and is mirrored
beyond. A minimum on the boundary becomes an ordinary smooth minimum, at the fold.
"""

import numpy as np

from seqdfo._box import Box

_SNAP = 0.05  # of the bend's depth


class Folding:
    def __init__(self, box: Box | None, length: float) -> None:
        self._box = box
        if box is not None:
            self._depth = np.clip((box.upper - box.lower) / 4, 1e-300, length / 2)
            self._low, self._high = box.lower - self._depth, box.upper + self._depth

    def place(self, position: np.ndarray) -> np.ndarray:
        """The point of the box at this position."""
        if (box := self._box) is None:
            return position
        low, high, depth = self._low, self._high, self._depth
        period = 2 * (high - low)  # infinite unless both bounds are finite
        u = np.where(position < low, low + np.fmod(low - position, period), position)
        u = np.where(u > high, high - np.fmod(u - high, period), u)
        u = np.where(u < low, 2 * low - u, u)
        x = np.where(u < low + 2 * depth, box.lower + (u - low) ** 2 / (4 * depth), u)
        x = np.where(u > high - 2 * depth, box.upper - (high - u) ** 2 / (4 * depth), x)
        return box.clip(x)

    def position(self, x: np.ndarray) -> np.ndarray:
        """A position of x, but never on a fold, where the gradient is zero by symmetry."""
        if (box := self._box) is None:
            return x
        depth, gaps = self._depth, np.array([x - box.lower, box.upper - x])
        above, below = np.where(gaps > 0, gaps, _SNAP * depth / 4)
        u = np.where(above < depth, self._low + 2 * np.sqrt(depth * above), x)
        return np.where(below < depth, self._high - 2 * np.sqrt(depth * below), u)

    def candidates(self, position: np.ndarray) -> list[np.ndarray]:
        """The point at this position, preceded by its snap onto any bounds that it nearly meets."""
        x = self.place(position)
        if not np.isfinite(x).all():
            return []
        if (box := self._box) is None:
            return [x]
        near = _SNAP * self._depth
        snapped = np.where(x - box.lower < near, box.lower, x)
        snapped = np.where(box.upper - x < near, box.upper, snapped)
        return [x] if np.array_equal(snapped, x) else [snapped, x]
