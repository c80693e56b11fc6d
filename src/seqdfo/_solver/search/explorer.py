"""Proposes quasi-Newton steps, and adapts its probes to the noise from how they fare."""

import math
from collections.abc import Callable
from itertools import repeat

import numpy as np
from numpy.linalg import norm

from seqdfo._sampling.oracle import Oracle
from seqdfo._solver.search.frame import Frame, Slope
from seqdfo._solver.search.line_search import line_search
from seqdfo._solver.search.reach import Reach
from seqdfo._solver.search.stencil import Stencil

_LEAST_LEVEL = 10.0  # noise deviations in a second difference
_LOST, _REAL, _PLAIN = 2.0, 5.0, 30.0  # signals: the gradient is noise, is there, is accurate
_LEVEL_PER_DECREASE = 0.1  # long probes during fast progress step over ripples and kinks
_LINE_SHARE = 0.1  # of the probes' repeats, per variable, for one value in the line search


class Explorer:
    """Works in its own coordinates; `place` maps them to a point at which to call the oracle."""

    def __init__(
        self,
        oracle: Oracle,
        place: Callable[[np.ndarray], np.ndarray],
        position: np.ndarray,
        length: float,
        rng: np.random.Generator,
        widenings: int,
    ) -> None:
        self._oracle, self._place, self._length, self._rng = oracle, place, length, rng
        self.position = position
        self.value = math.inf  # an estimate of f there
        self.deviation = 0.0  # of the noise there
        self.repeats = 1  # of the stencil: it doubles when precision runs out
        self._frame: Frame | None = None
        self._reach = Reach(position, length, widenings)
        self._turned = False
        self._biased = False  # a clear gradient has just led nowhere
        self._slope = Slope(np.zeros(0), 0.0)
        self._signal = 0.0  # the gradient's squared length over that of its noise
        self._multiple = 0.0  # of the Newton step, in the latest candidate

    def move(self, position: np.ndarray) -> None:
        """Go to a point that was found in another way."""
        self.position = position
        if self._frame:
            self._frame.last = None

    def propose(self) -> np.ndarray | None:
        """A candidate, or None. Either way, call `adapt` next."""
        n, x = len(self.position), self.position
        affordable = (self._oracle.budget - self._oracle.evaluations) // (4 * n)
        repeats = max(1, min(self.repeats, affordable))
        self.value = self._mean(x, max(2, int(repeats * math.sqrt(n) / 2)) if self._frame else 2)
        if self.value == math.inf:
            self._frame = None
            return None
        # Rounding is noise too. As a NumPy number, it overflows without raising.
        self.deviation = np.max([math.sqrt(self._oracle.variance), 2e-16 * abs(self.value), 1e-150])
        if not self._measure(repeats) or not self._signal:
            return None
        assert self._frame
        gradient = self._slope.gradient
        direction = -gradient @ self._frame.axes
        expected = self._frame.level * (gradient @ gradient) / 2
        needed = (2 * self.deviation / expected) ** 2
        count = max(1, int(np.fmin(needed, _LINE_SHARE * n * repeats)))
        error, limit = self.deviation / math.sqrt(count), self._reach.limit / norm(direction)
        first = min(1.0, limit)
        self._multiple = first * line_search(
            lambda t: self._mean(x + t * first * direction, count), self.value, error, limit / first
        )
        return x + self._multiple * direction if self._multiple else None

    def adapt(self, accepted: np.ndarray | None) -> None:
        """Take the candidate if it was accepted, and set the probes' length and number."""
        if accepted is not None:
            if self._signal > _REAL:
                self._reach.follow(accepted - self.position)
            self.position = accepted
        if not (frame := self._frame):
            return
        gradient = self._slope.gradient
        floor = _LEAST_LEVEL * self.deviation / math.sqrt(self.repeats)
        signal, level, repeats = self._signal, frame.level, self.repeats
        if accepted is None:
            frame.last = None
            if signal < _LOST:
                level, repeats = 2 * level, repeats if self._reach.blind else 2 * repeats
            else:  # the probes reach too far for the gradient to be right
                level = max(level / (16 if signal > _PLAIN**2 else 4), floor)
                repeats *= 2 if signal < _PLAIN or level == floor else 1
        else:
            frame.last = -self._multiple * gradient, self._slope
            if signal < _LOST:
                level, repeats = (level, 2 * repeats) if self._biased else (2 * level, repeats)
            elif signal > _PLAIN:
                decrease = level * self._multiple * (gradient @ gradient)
                level = max(
                    _LEVEL_PER_DECREASE * decrease, level * max(_PLAIN / signal, 0.01), floor
                )
                repeats = max(1, repeats // 2)
        self._biased = accepted is None and (self._biased or signal >= _LOST)
        self._turned |= signal < _LOST or repeats > 1
        self.repeats = min(repeats, self._oracle.budget)
        frame.set_level(level)
        if frame.confine(self._reach.limit) and signal < _LOST:
            self._reach.reconsider()
            if self._reach.blind:
                frame.set_level(level)
            else:  # short probes, averaged often
                self._frame = Frame(self._length * np.eye(len(self.position)), self.deviation)

    def _measure(self, repeats: int) -> bool:
        """Update the frame and the slope. False, and a new start, if the numbers overflow."""
        # Short probes are averaged until their second differences stand clear of the noise.
        needed = (_LEAST_LEVEL * self.deviation / self._frame.level) ** 2 if self._frame else 1
        count = max(1, round(np.fmin(needed, repeats)))
        deviation = self.deviation / math.sqrt(count)
        stencil = Stencil(lambda x: self._mean(x, count), self.position, self.value, deviation)
        if self._frame is None:
            least = _LEAST_LEVEL * self.deviation
            self._frame, slope, curvature = stencil.first_frame(self._length, least)
        elif self._turned:
            slope, curvature = stencil.turned(self._frame, round(repeats / count), self._rng)
        else:
            slope, curvature = stencil.along_axes(self._frame)
        self._signal = float(np.mean((slope.gradient / slope.error) ** 2))
        self._reach.observe(stencil.contrast if self._signal < _REAL else math.inf)
        if np.isfinite(curvature).all():
            self._slope = self._frame.learn(slope, curvature)
            if np.isfinite(self._slope.gradient @ self._frame.axes).all():
                return True
        self._frame = None
        return False

    def _mean(self, position: np.ndarray, count: int) -> float:
        if not np.isfinite(point := self._place(position)).all():
            return math.inf
        mean = sum(map(self._oracle, repeat(point, count))) / count
        return mean if math.isfinite(mean) else math.inf
