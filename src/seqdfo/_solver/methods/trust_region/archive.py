"""The archive of points and values to which a local search fits its models."""

import numpy as np

from seqdfo._solver.methods import settings
from seqdfo._solver.methods.trust_region.model import Model, fit
from seqdfo._solver.methods.trust_region.region import TrustRegion


class Archive:
    """Points with their values, and for each the label of its block in the regression."""

    def __init__(self, n: int) -> None:
        self.points, self.values, self.blocks = np.zeros((0, n)), np.zeros(0), np.zeros(0, int)
        self.capacity = max(settings.ARCHIVE_NUMBERS // n, 3 * n)  # a whole sample must fit

    def add(self, points: np.ndarray, values: np.ndarray, blocks: np.ndarray) -> None:
        self.points = np.concatenate([self.points, points])
        self.values = np.concatenate([self.values, values])
        self.blocks = np.concatenate([self.blocks, blocks])

    def add_earlier(self, points: np.ndarray, values: np.ndarray, seeds: np.ndarray) -> None:
        """Add the values of a warm start.

        They get negative labels, so they share no intercept with new values. A constant shift of f
        since they were measured then does no harm.
        """
        self.add(points, values, -1 - seeds)

    @property
    def is_fresh(self) -> np.ndarray:
        """For each value, whether it is from this run and not from the warm start."""
        return self.blocks >= 0

    def earlier_values_mislead(self, model: Model, offsets: np.ndarray) -> bool:
        """Return whether the warm start's values have biased the model's gradient.

        They have if the residuals of this run's own values show a significant slope.
        """
        if (fresh := self.is_fresh).all():
            return False
        residuals = self.values[fresh] - model(offsets[fresh])
        missed = fit(offsets[fresh], residuals, self.blocks[fresh], None)
        return missed is not None and missed.has_slope

    def keep(self, rows: np.ndarray) -> None:
        """Keep only the given rows, which are a mask or indices."""
        self.points, self.values = self.points[rows], self.values[rows]
        self.blocks = self.blocks[rows]

    def keep_near(self, region: TrustRegion) -> np.ndarray:
        """Drop far points and the oldest beyond the capacity. Return the offsets of the rest."""
        offsets = region.offsets(self.points)
        kept = np.flatnonzero(np.vecdot(offsets, offsets) < settings.HORIZON**2)[-self.capacity :]
        self.keep(kept)
        return offsets[kept]
