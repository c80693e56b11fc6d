"""How far an explorer may probe. Where f is flat, the curvature alone would set no limit."""

import numpy as np

_FACTOR = 30.0  # the first limit over the scale of the start, and each widening
_STRIDE = 3.0  # the limit over the longest step that has clearly paid
_CONTRAST = 5.0  # noise deviations by which probes must differ for f not to look constant


class Reach:
    def __init__(self, position: np.ndarray, length: float, widenings: int) -> None:
        self.limit = _FACTOR * max(length, np.abs(position).max())
        self.blind = widenings > 0  # f has looked constant so far, and the probes may yet widen
        self._length, self._widenings = length, widenings

    def observe(self, contrast: float) -> None:
        self.blind &= contrast < _CONTRAST

    def follow(self, step: np.ndarray) -> None:
        self.limit = max(self.limit, _STRIDE * np.linalg.norm(step))

    def reconsider(self) -> None:
        """The longest probes found no slope. Either f is still wider, or it levels off far away."""
        self.blind &= self._widenings > 0
        self._widenings -= 1
        self.limit = _FACTOR * self.limit if self.blind else 2 * self._length
