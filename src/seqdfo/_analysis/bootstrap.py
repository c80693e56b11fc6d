"""95% bootstrap intervals that resample problem instances.

The seeds of one instance are not independent problems, so they are drawn together. Every function
returns an estimate, and the lower and upper end of its interval.
"""

from functools import cache
from typing import Any

import numpy as np

RESAMPLES = 2000
_ENDS = [0.025, 0.975]


@cache
def _multiplicities(instances: int) -> np.ndarray:
    """Return how often each instance (column) is drawn in each resample (row).

    All intervals use the same resamples, which makes comparisons between solvers paired.
    """
    chances = np.full(instances, 1 / instances)
    return np.random.default_rng(0).multinomial(instances, chances, RESAMPLES).astype(float)


def interval(counts: np.ndarray, seeds: int) -> tuple[Any, Any, Any]:
    """Return the share of successful runs, and its interval.

    `counts` has a row for each instance, and holds how many of its `seeds` runs succeeded. With
    several columns, each gets its own share and interval.
    """
    if not len(counts):
        return np.nan, np.nan, np.nan
    pairs = len(counts) * seeds
    resampled = _multiplicities(len(counts)) @ counts  # sums of integers, so exact in any order
    low, high = np.quantile(resampled, _ENDS, axis=0) / pairs
    return counts.sum(axis=0) / pairs, low, high


def share(flags: np.ndarray) -> tuple[float, float, float]:
    """Return the mean of an instances-by-seeds array, and its interval, without rows of NaN."""
    counts = flags.sum(axis=1)
    return interval(counts[~np.isnan(counts)], flags.shape[1])


def median(values: np.ndarray) -> tuple[float, float, float]:
    """Return the median of an instances-by-seeds array, and its interval, ignoring NaN."""
    rows, columns = np.nonzero(~np.isnan(values))
    if not len(rows):
        return np.nan, np.nan, np.nan
    order = np.argsort(values[rows, columns])
    ordered = values[rows, columns][order]
    below = _multiplicities(len(values))[:, rows[order]].cumsum(axis=1)
    below = below[below[:, -1] > 0]
    half = below[:, -1:] / 2
    middles = ordered[(below >= half).argmax(axis=1)], ordered[(below > half).argmax(axis=1)]
    low, high = np.quantile(np.mean(middles, axis=0), _ENDS)
    return float(np.median(ordered)), low, high


def geometric_mean(values: np.ndarray) -> tuple[float, float, float]:
    """Return the geometric mean of an instances-by-seeds array, and its interval, ignoring NaN."""
    sums, counts = np.nansum(np.log(values), axis=1), (~np.isnan(values)).sum(axis=1)
    if not counts.any():
        return np.nan, np.nan, np.nan
    drawn = _multiplicities(len(values))
    drawn = drawn[drawn @ counts > 0]
    low, high = np.exp(np.quantile(drawn @ sums / (drawn @ counts), _ENDS))
    return np.exp(sums.sum() / counts.sum()), low, high


def mean(values: np.ndarray) -> tuple[float, float, float]:
    """Return the mean of one finite value for each instance, and its interval."""
    low, high = np.quantile(_multiplicities(len(values)) @ values / len(values), _ENDS)
    return values.mean(), low, high
