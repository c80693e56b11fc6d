"""A simulated mean, and when it counts as evidence against a bound."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

_ERRORS = 4  # standard errors: a true bound is then refuted about once in 30,000 comparisons


@dataclass(frozen=True)
class Estimate:
    """A Monte Carlo mean with its standard error, and the degrees of freedom of that error."""

    mean: float
    error: float  # the standard error
    freedom: float = math.inf

    @classmethod
    def of(cls, sample: ArrayLike) -> "Estimate":
        """Estimate the mean from a sample. The estimate is NaN if any value is not finite."""
        values = np.asarray(sample, dtype=float)
        if not np.isfinite(values).all():  # a run did not finish
            return cls(math.nan, math.nan)
        return cls(values.mean(), values.std(ddof=1) / math.sqrt(len(values)), len(values) - 1)

    @property
    def half_width(self) -> float:
        """Half the width of the 95% confidence interval, by Student's t."""
        return stdtrit(self.freedom, 0.975) * self.error

    def exceeds(self, bound: float) -> bool:
        """Return whether the mean is above `bound` by more than four standard errors."""
        return self.mean - _ERRORS * self.error > bound

    def falls_below(self, bound: float) -> bool:
        """Return whether the mean is below `bound` by more than four standard errors."""
        return self.mean + _ERRORS * self.error < bound

    def agrees_with(self, value: float) -> bool:
        """Return whether the mean is within four standard errors of `value`."""
        return abs(self.mean - value) <= _ERRORS * self.error

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.error * abs(factor), self.freedom)

    def __float__(self) -> float:
        return float(self.mean)

    def __str__(self) -> str:
        return f"{self.mean:.4g} ± {self.half_width:.2g}"
