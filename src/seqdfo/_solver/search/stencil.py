"""Central differences along a frame's axes, which give a slope and the curvature on each axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seqdfo._solver.search.frame import Frame, Slope

_TOO_CURVED = 30.0  # times the level: such a probe is repeated closer in
_RETRIES = 8
_FLATTEST = 1 / 16  # times the level: so an axis grows at most fourfold at a time


@dataclass
class Stencil:
    """Probes around x, where the mean of several values is `value`."""

    fun: Callable[[np.ndarray], float]
    x: np.ndarray
    value: float
    deviation: float  # of one value
    contrast: float = 0.0  # the largest mean second difference so far, in deviations

    def differences(self, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """First and second differences. Where f is not finite, the second is infinite."""
        ahead, behind = (
            np.array([self.fun(point) for point in self.x + side]) for side in (offsets, -offsets)
        )
        first, second = ahead / 2 - behind / 2, (ahead - self.value) + (behind - self.value)
        finite = np.isfinite(second)
        contrast = abs(second.mean()) / self.deviation if finite.all() else np.inf
        self.contrast = max(self.contrast, contrast)
        return np.where(finite, first, 0.0), np.where(finite, np.abs(second), np.inf)

    def first_frame(self, length: float, least_level: float) -> tuple[Frame, Slope, np.ndarray]:
        """Coordinate axes of this length, at the level of their median second difference."""
        axes = length * np.eye(len(self.x))
        first, second = self.differences(axes)
        finite = second[np.isfinite(second)]
        frame = Frame(axes, max(least_level, np.median(finite) if len(finite) else 0.0))
        gradient, curvature = self._refined(axes, first, second, frame.level, turned=False)
        return frame, self._slope(gradient, frame, 1), np.diag(curvature)

    def along_axes(self, frame: Frame) -> tuple[Slope, np.ndarray]:
        """The slope, and the logarithm of the curvature as a matrix."""
        found = self.differences(frame.axes)
        gradient, curvature = self._refined(frame.axes, *found, frame.level, turned=False)
        return self._slope(gradient, frame, 1), np.diag(curvature)

    def turned(
        self, frame: Frame, repeats: int, rng: np.random.Generator
    ) -> tuple[Slope, np.ndarray]:
        """The same, averaged over random rotations of the axes.

        A rotated probe moves every variable a little, so it can be far longer than a probe along
        one variable before higher derivatives bias it. Longer probes mean less noise.
        """
        n = len(self.x)
        gradient, curvature = np.zeros(n), np.zeros((n, n))
        for _ in range(repeats):
            rotation = np.linalg.qr(rng.standard_normal((n, n))).Q
            offsets = rotation @ frame.axes
            first, logs = self._refined(
                offsets, *self.differences(offsets), frame.level, turned=True
            )
            gradient += first @ rotation / repeats
            curvature += (rotation.T * logs) @ rotation / repeats
        return self._slope(gradient, frame, repeats), curvature

    def _slope(self, gradient: np.ndarray, frame: Frame, repeats: int) -> Slope:
        return Slope(gradient, self.deviation / frame.level / np.sqrt(2 * repeats))

    def _refined(
        self, offsets: np.ndarray, first: np.ndarray, second: np.ndarray, level: float, turned: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Gradient and log curvature on each offset, after redoing probes that went too far."""
        reach = np.ones(len(offsets))
        for _ in range(_RETRIES):
            if not (far := second > _TOO_CURVED * level).any():
                break
            reach[far] *= np.maximum((level / second[far]) ** 0.4, 1e-3)
            first[far], second[far] = self.differences(offsets[far] * reach[far, None])
        curvature, noise = np.minimum(second / level, 1e6), 2 * self.deviation / level
        if turned:  # all should then be alike, and noise would distort the frame
            apart = curvature - np.median(curvature)
            curvature -= np.clip(apart, -noise, noise)
        curvature = np.maximum(curvature, _FLATTEST if turned else max(_FLATTEST, noise))
        return first / level / reach, np.log(curvature / reach**2)
