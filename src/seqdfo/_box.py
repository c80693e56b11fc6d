"""Lower and upper bounds on the variables. The paper has no bounds, but `minimize` accepts them."""

import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from seqdfo._errors import InputError


@dataclass(frozen=True, eq=False)
class Box:
    """The points with lower <= x <= upper. A missing bound is infinite."""

    lower: np.ndarray
    upper: np.ndarray

    @property
    def pairs(self) -> list[tuple[float, float]]:
        """The bounds as one (low, high) pair for each variable."""
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    def holds(self, x: np.ndarray) -> bool:
        """Return whether x lies within the bounds."""
        return bool(((self.lower <= x) & (x <= self.upper)).all())

    def clip(self, x: np.ndarray) -> np.ndarray:
        """Return the nearest point within the bounds."""
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def blocked(self, x: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """Return, for each variable, whether x is on a bound that `direction` would cross."""
        return np.where(direction < 0, x <= self.lower, x >= self.upper)

    def step(self, x: np.ndarray, delta: float | np.ndarray, direction: np.ndarray) -> np.ndarray:
        """Return Algorithm 1's trial point: a step of length `delta` from x, within the bounds.

        The step leaves at most one of the bounds on which x lies. A random direction would leave
        half of them at once, and near a solution on those bounds it would nearly always go uphill.
        """
        bound = (x <= self.lower) | (x >= self.upper)
        along = np.where(bound, 0.0, direction)
        if (movable := bound & (self.lower < self.upper)).any():
            k = np.argmax(np.abs(direction) * movable)
            if not self.blocked(x, direction)[k]:
                along[k] = direction[k]
            elif not along.any():  # x is at a corner, so reverse the direction
                along[k] = -direction[k]
        return self.clip(x + delta * along / (np.linalg.norm(along) or 1.0))


def unbounded(n: int) -> Box:
    """Return the box of n variables that have no bounds."""
    return Box(np.full(n, -np.inf), np.full(n, np.inf))


def box_of(bounds: Any, n: int) -> Box | None:
    """Return the box for SciPy's `Bounds` or n (low, high) pairs, or None if nothing is bounded.

    In a pair, None stands for no bound. Raises InputError if the bounds are malformed or empty.
    """
    if bounds is None:
        return None
    try:
        if hasattr(bounds, "lb"):
            sides = bounds.lb, bounds.ub
        else:
            pairs = [(-np.inf if a is None else a, np.inf if b is None else b) for a, b in bounds]
            sides = tuple(zip(*pairs, strict=True))
        lower, upper = (np.broadcast_to(np.array(side, dtype=float), n) for side in sides)
    except (TypeError, ValueError):
        raise InputError(
            f"bounds must be a Bounds object or {n} (low, high) pairs, one for each variable, "
            f"but got {reprlib.repr(bounds)}."
        ) from None
    if not (valid := (lower <= upper) & (lower < np.inf) & (upper > -np.inf)).all():
        k = valid.argmin()
        raise InputError(
            f"The bounds ({lower[k]}, {upper[k]}) leave no value for x[{k}]. "
            "Give them as (low, high), with None for no bound."
        )
    return Box(lower, upper) if np.isfinite([lower, upper]).any() else None
