"""Ridge regression with block effects, whose penalties come from the data."""

from typing import NamedTuple

import numpy as np

from seqdfo._solver.methods import settings

_ROUNDING = 1e-14  # of the sum of squares
_LEAST_PENALTY = 1e-10  # keeps the system regular


class Blocks:
    """Runs of values that share a seed or a time, and so share an intercept."""

    def __init__(self, labels: np.ndarray) -> None:
        self._labels = np.cumsum(np.r_[True, labels[1:] != labels[:-1]]) - 1
        self._sizes = np.bincount(self._labels)
        self._starts = np.cumsum(self._sizes) - self._sizes

    def medians(self, values: np.ndarray) -> np.ndarray:
        """For each value, its block's lower median of the finite values."""
        ranked = values[np.lexsort((values, self._labels))]
        finite = np.add.reduceat(np.isfinite(values), self._starts, dtype=int)
        return ranked[self._starts + np.maximum(finite - 1, 0) // 2][self._labels]

    def centre(self, rows: np.ndarray, weights: np.ndarray) -> None:
        """Take each block's weighted mean off its rows."""
        sums = np.add.reduceat(rows * weights[:, None], self._starts)
        rows -= (sums / np.add.reduceat(weights, self._starts)[:, None])[self._labels]

    def freedom(self, weights: np.ndarray) -> float:
        """The weighted number of values, less one for each intercept."""
        squares, sums = np.add.reduceat([weights**2, weights], self._starts, axis=1)
        return float(weights.sum() - (squares / sums).sum())


class Regression(NamedTuple):
    coefficients: np.ndarray
    covariance: np.ndarray
    deviation: float  # of a value about the fit
    penalties: np.ndarray  # better ones, for the next fit


def ridge(gram: np.ndarray, freedom: float, kinds: np.ndarray, penalties: np.ndarray) -> Regression:
    """`gram` is that of the features and, last, the values.

    Each kind of coefficient has its own penalty, in units of the weight of its data.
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
    """Small ones, as too large a penalty is slower to correct."""
    return np.array(settings.LARGEST_PENALTIES[:kinds]) / 100
