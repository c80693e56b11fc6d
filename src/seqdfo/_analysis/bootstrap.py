"""95% intervals that resample instances: the seeds of one instance are not independent problems."""

from functools import cache
from typing import Any

import numpy as np

RESAMPLES = 2000
_ENDS = [0.025, 0.975]


@cache
def _multiplicities(instances: int) -> np.ndarray:
    """How often each instance is drawn in each resample: the same for all, so they are paired."""
    chances = np.full(instances, 1 / instances)
    return np.random.default_rng(0).multinomial(instances, chances, RESAMPLES).astype(float)


def interval(counts: np.ndarray, seeds: int) -> tuple[Any, Any, Any]:
    """A share and its interval, from counts of seeds with one row an instance."""
    if not len(counts):
        return np.nan, np.nan, np.nan
    pairs = len(counts) * seeds
    resampled = _multiplicities(len(counts)) @ counts  # whole numbers, so exact in any order
    low, high = np.quantile(resampled, _ENDS, axis=0) / pairs
    return counts.sum(axis=0) / pairs, low, high


def share(flags: np.ndarray) -> tuple[float, float, float]:
    """The same from instances (rows) by seeds (columns). Rows of NaN are left out."""
    counts = flags.sum(axis=1)
    return interval(counts[~np.isnan(counts)], flags.shape[1])


def median(values: np.ndarray) -> tuple[float, float, float]:
    """A median and its interval, from instances by seeds. Entries of NaN are left out."""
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
    """The same for a geometric mean."""
    sums, counts = np.nansum(np.log(values), axis=1), (~np.isnan(values)).sum(axis=1)
    if not counts.any():
        return np.nan, np.nan, np.nan
    drawn = _multiplicities(len(values))
    drawn = drawn[drawn @ counts > 0]
    low, high = np.exp(np.quantile(drawn @ sums / (drawn @ counts), _ENDS))
    return np.exp(sums.sum() / counts.sum()), low, high


def mean(values: np.ndarray) -> tuple[float, float, float]:
    """A mean and its interval, from one finite value an instance."""
    low, high = np.quantile(_multiplicities(len(values)) @ values / len(values), _ENDS)
    return values.mean(), low, high
