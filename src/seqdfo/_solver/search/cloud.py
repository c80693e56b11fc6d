"""The ellipsoid in which a survey takes its values."""

import numpy as np
from numpy.linalg import norm

from seqdfo._box import Box

_TOWARD_BOUND = 0.7  # of the way: f often blows up at a bound, so only a step may go there
_LINE_SHARE = 0.2  # of a sample lies on the heading; in many variables, a quarter of that
_MEMORY = 0.7  # of the heading, from one step to the next
_MOST_STRETCH = 2.0  # of an axis at a time


class Cloud:
    """Offset z stands for the position `centre + z @ axes`; the cloud is |z| <= 1."""

    def __init__(self, centre: np.ndarray, axes: np.ndarray, box: Box) -> None:
        self.centre, self.axes, self.box = centre, axes, box
        self._path = np.zeros(len(centre))

    @property
    def widths(self) -> np.ndarray:
        """How far it extends in each variable."""
        return norm(self.axes, axis=0)

    @property
    def heading(self) -> np.ndarray:
        """The unit offset in which the centre has lately moved; 0 before it has."""
        offset = np.linalg.solve(self.axes.T, self._path)
        return offset / (norm(offset) or 1.0)

    def sample(self, size: int, mirrored: bool, rng: np.random.Generator) -> np.ndarray:
        """Positions. Mirrored ones cancel whatever curvature the surface cannot hold."""
        n, count = len(self.centre), -(-size // 2) if mirrored else size
        offsets = rng.standard_normal((count, n))
        offsets *= rng.random((count, 1)) ** (1 / (n + 2)) / norm(offsets, axis=1, keepdims=True)
        # Along a valley f changes too little for scattered points to show it.
        if n > 1 and self._path.any():
            rows = rng.permutation(count)[: int(count * _LINE_SHARE / (4 if mirrored else 1))]
            lengths = rng.uniform(0.5, 1, len(rows)) * (-1) ** np.arange(len(rows))
            offsets[rows] = np.outer(lengths, self.heading)
        moves = offsets @ self.axes
        if mirrored:
            moves = np.hstack([moves, -moves]).reshape(-1, n)[:size]
        least, most = (_TOWARD_BOUND * (b - self.centre) for b in (self.box.lower, self.box.upper))
        return self.centre + np.clip(moves, least, most)

    def move(self, centre: np.ndarray) -> None:
        self._path = _MEMORY * self._path + centre - self.centre
        self.centre = centre

    def reshape(self, directions: np.ndarray, curvatures: np.ndarray) -> None:
        """Go half the way to the shape in which these curvatures are equal."""
        stretch = np.clip(
            (curvatures.mean() / curvatures) ** 0.25, 1 / _MOST_STRETCH, _MOST_STRETCH
        )
        self.axes = (directions * stretch) @ directions.T @ self.axes

    def resize(self, factor: float, reach: float | np.ndarray) -> None:
        """No axis may pass `reach`, nor a variable's spread a third of its range."""
        limits = np.minimum(
            reach, (self.box.upper - self.box.lower) / 3 * np.sqrt(len(self.axes) + 1)
        )
        self.axes = factor * self.axes
        if (self.widths > limits).any():
            left, lengths, right = np.linalg.svd(self.axes / limits)
            self.axes = (left * np.minimum(lengths, 1)) @ right * limits
