"""Computes the cost of solving each problem, and from it performance and data profiles."""

from typing import Any

import numpy as np
import pandas as pd

PAIR = ["name", "n", "seed"]  # an instance and a seed, which a profile counts as one problem


def finite(values: Any) -> np.ndarray:
    """Replace NaN and -inf among values of f with inf, so that they never count as progress."""
    return np.where(np.isfinite(values), values, np.inf)


def reaches(f: Any, f0: Any, f_low: Any, tau: float) -> np.ndarray:
    """Apply Moré and Wild's convergence test, f <= f_low + tau (f0 - f_low).

    It also requires f < f0, since rounding could otherwise let the starting point pass.
    """
    with np.errstate(invalid="ignore"):
        return (f <= f_low + tau * (f0 - f_low)) & (f < f0)


def costs(runs: pd.DataFrame, tau: float, unimproved: str = "unsolved") -> pd.DataFrame:
    """Return how many evaluations each solver (column) needs to solve each problem (row).

    A problem is an instance with a seed, and `runs` must hold one variance only. A run solves it
    when f <= f_L + tau (f0 - f_L), where f_L is the least value that any solver reached on it. The
    cost is inf if that never happens. If no solver improves on f0, `unimproved` says whether the
    problem counts as "solved", at cost 0, or as "unsolved".
    """
    traces = list(map(finite, runs["trace_f"]))
    table = runs[[*PAIR, "solver"]].assign(least=[f.min() for f in traces])
    least = table.groupby(PAIR)["least"].transform("min")
    found = []
    for counts, f, f_low in zip(runs["trace_evaluations"], traces, least, strict=True):
        if f_low < f[0]:
            solved = reaches(f, f[0], f_low, tau)
            found.append(counts[solved.argmax()] if solved.any() else np.inf)
        else:
            found.append(0 if unimproved == "solved" else np.inf)
    table["cost"] = np.array(found, dtype=float)
    return table.pivot(index=PAIR, columns="solver", values="cost")[list(runs["solver"].unique())]


def performance_ratios(cost: pd.DataFrame) -> pd.DataFrame:
    """Divide each cost by the least cost on its problem. Ties get 1, and failures get inf."""
    best = cost.min(axis=1)
    return cost.div(best, axis=0).mask(cost.eq(best, axis=0), 1.0).mask(np.isinf(cost), np.inf)


def simplex_gradients(cost: pd.DataFrame) -> pd.DataFrame:
    """Convert costs to units of n + 1 evaluations, the horizontal axis of a data profile."""
    return cost.div(cost.index.get_level_values("n").to_numpy() + 1, axis=0)


def counts_within(values: pd.Series, limits: np.ndarray) -> np.ndarray:
    """Count, for each instance (row) and limit (column), the seeds with a value up to it."""
    instances = np.sort(values.unstack("seed").to_numpy())
    return np.array([np.searchsorted(seeds, limits, side="right") for seeds in instances])
