"""Checks a compiled evaluator against S2MPJ's own `fx`."""

import math
from dataclasses import dataclass

import numpy as np

from seqdfo._problems.compiler.rounding import rounding_bound
from seqdfo._problems.problem import Assembly
from seqdfo._problems.quick_fx import quick_fx

RELATIVE_TOLERANCE = 2e-15


@dataclass(frozen=True)
class Agreement:
    """How closely our evaluator of a problem agrees with S2MPJ's at a few points."""

    compiled: bool
    points: int  # the number of points at which S2MPJ's value is finite
    relative_error: float  # the largest over those points
    share_of_allowance: float  # the largest ratio of error to allowed error; above 1 is a mismatch


def compare(assembly: Assembly) -> Agreement | None:
    """Compare our f with S2MPJ's at x0, near it and far from it. Return None if S2MPJ lacks it."""
    problem, sif, program = assembly
    if sif is None:
        return None
    fx = quick_fx(sif)
    rng, x0 = np.random.default_rng(0), problem.x0
    near = x0 + 0.1 * np.where(x0, np.abs(x0), 1) * rng.standard_normal(problem.n)
    relative, shares = [], [0.0]
    for x in (x0, near, x0 + rng.standard_normal(problem.n)):
        with np.errstate(all="ignore"):
            expected, actual = fx(x), problem.f(x)
        if not math.isfinite(expected):
            shares.append(math.inf if math.isfinite(actual) else 0.0)
            continue
        error = abs(actual - expected) if math.isfinite(actual) else math.inf
        allowed = RELATIVE_TOLERANCE * abs(expected)
        if error > allowed and program:
            allowed = max(allowed, 2 * rounding_bound(program, x))  # both sides round
        relative.append(_ratio(error, abs(expected)))
        shares.append(_ratio(error, allowed))
    return Agreement(program is not None, len(relative), max(relative, default=0.0), max(shares))


def _ratio(error: float, scale: float) -> float:
    """Return error / scale. If the scale is 0 or infinite, any error counts as infinite."""
    return float(error / scale) if 0 < scale < math.inf else math.inf if error else 0.0
