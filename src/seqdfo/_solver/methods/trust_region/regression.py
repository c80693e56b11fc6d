"""Ridge regression with an intercept for each block, and with penalties estimated from the data."""

from typing import NamedTuple

import numpy as np

from seqdfo._solver.methods import settings

_ROUNDING = 1e-14  # The least residual sum of squares, relative to the total.
_LEAST_PENALTY = 1e-10  # This keeps the normal equations invertible.


class Blocks:
    """Groups of consecutive values that share a seed or an iteration, and so share an intercept."""

    def __init__(self, labels: np.ndarray) -> None:
        self._labels = np.cumsum(np.r_[True, labels[1:] != labels[:-1]]) - 1
        self._sizes = np.bincount(self._labels)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def medians(self, values: np.ndarray) -> np.ndarray:
        """Return, for each value, the lower median of the finite values in its block."""
        ranked = values[np.lexsort((values, self._labels))]
        finite = np.add.reduceat(np.isfinite(values), self._starts, dtype=int)
        return ranked[self._starts + np.maximum(finite - 1, 0) // 2][self._labels]

    def centre(self, rows: np.ndarray, weights: np.ndarray) -> None:
        """Subtract each block's weighted mean from its rows, in place."""
        sums = np.add.reduceat(rows * weights[:, None], self._starts)
        rows -= (sums / np.add.reduceat(weights, self._starts)[:, None])[self._labels]

    def freedom(self, weights: np.ndarray) -> float:
        """Return the degrees of freedom: the weighted number of values, less one for each block."""
        squares, sums = np.add.reduceat([weights**2, weights], self._starts, axis=1)
        return float(weights.sum() - (squares / sums).sum())


class Regression(NamedTuple):
    """The result of a ridge regression."""

    coefficients: np.ndarray
    covariance: np.ndarray
    deviation: float  # the standard deviation of the residuals
    penalties: np.ndarray  # improved penalties, to use in the next fit


def ridge(gram: np.ndarray, freedom: float, kinds: np.ndarray, penalties: np.ndarray) -> Regression:
    """Solve a ridge regression from the Gram matrix of its features and, last, its values.

    `kinds` gives each coefficient's index into `penalties`. A penalty is relative to the mean of
    the Gram matrix's diagonal over its kind. `freedom` is the data's degrees of freedom.
    """
    features, moments, total = gram[:-1, :-1], gram[:-1, -1], gram[-1, -1]
    weights = np.bincount(kinds, features.diagonal()) / np.bincount(kinds) + _ROUNDING
    precisions = (penalties * weights)[kinds]
    inverse = np.linalg.inv(features + np.diag(precisions))
    coefficients = inverse @ moments
    variance = max(total - coefficients @ moments, _ROUNDING * total) / freedom
    # One step toward the greatest evidence: MacKay (1992), "Bayesian interpolation"
    determined = np.bincount(kinds, 1 - precisions * inverse.diagonal())
    better = determined * variance / np.bincount(kinds, coefficients**2) / weights
    better = np.fmax(np.fmin(better, settings.LARGEST_PENALTIES[: len(weights)]), _LEAST_PENALTY)
    return Regression(coefficients, variance * inverse, variance**0.5, better)


def first_penalties(kinds: int) -> np.ndarray:
    """Return the penalties for a first fit. They are small, as large ones are slow to correct."""
    return np.array(settings.LARGEST_PENALTIES[:kinds]) / 100
