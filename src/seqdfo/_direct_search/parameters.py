"""The parameters of Algorithm 1."""

import math
from dataclasses import dataclass
from numbers import Real

from seqdfo._errors import InputError

# Beyond these, the square of a step size overflows or underflows.
SMALLEST_STEP, LARGEST_STEP = 1e-150, 1e150


@dataclass(frozen=True)
class Parameters:
    """The parameters of Algorithm 1, with the paper's values as defaults.

    Attributes:
        delta0: The first step size.
        c: A step of size delta must lower f by c delta^2.
        theta: The factor on the step size after a rejected step.
        gamma: The factor on the step size after an accepted step.
    """

    delta0: float = 1.0
    c: float = 0.5
    theta: float = 0.95
    gamma: float = 1.3

    def __post_init__(self) -> None:
        ranges = {
            "delta0": (SMALLEST_STEP, LARGEST_STEP),
            "c": (0, math.inf),
            "theta": (0, 1),
            "gamma": (1, LARGEST_STEP),
        }
        for name, (low, high) in ranges.items():
            value = getattr(self, name)
            if not (isinstance(value, Real) and low < float(value) < high):
                raise InputError(
                    f"{name} must lie strictly between {low} and {high}, not {value!r}."
                )

    def accuracy(self, delta: float) -> float:
        """Return the accuracy C that the test needs at step size delta (Algorithm 1, line 4)."""
        return self.c * delta**2 * (1 - self.theta**2) / (2 * (self.gamma**2 - self.theta**2))
