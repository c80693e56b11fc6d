"""Scores each run by the paper's measure and by four others, which docs/measures.md explains.

Every array here has a row for each instance and a column for each seed. A score is 1 or 0, or NaN
where it is not defined.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seqdfo._analysis.profiles import finite, reaches

MEASURES = ["solved", "solved_final", "solved_known", "solved_known_final", "above_f0"]


@dataclass(frozen=True)
class TrueValues:
    """The noise-free f of each run: at its start, at its best point, and at its end."""

    start: np.ndarray
    least: np.ndarray
    final: np.ndarray


def true_values(runs: pd.DataFrame, seeds: int, budget: float = np.inf) -> TrueValues:
    """Return the true values of one solver's runs at one variance, up to `budget` evaluations."""
    found = []
    for counts, values in zip(runs["trace_evaluations"], runs["trace_f"], strict=True):
        f = finite(values[: np.searchsorted(counts, budget, side="right")])
        found.append((f[0], f.min(), f[-1]))
    return TrueValues(*np.array(found).T.reshape(3, -1, seeds))


def best_values(runs: pd.DataFrame, best_known: pd.DataFrame | None) -> np.ndarray:
    """Return the best known value of each instance, as a column.

    It is NaN where f is unbounded below, or where `best_known` lacks the instance. An instance is
    matched by f(x0) as well as by name and size, since its other parameters may differ.
    """
    instances = runs.drop_duplicates(["name", "n"])[["name", "n", "f0"]]
    if best_known is None:
        return np.full((len(instances), 1), np.nan)
    table = instances.merge(best_known, "left", on=["name", "n"], suffixes=("", "_known"))
    same = np.isclose(table["f0"], table["f0_known"], rtol=1e-9, atol=0)
    return np.where(same & np.isfinite(table["best_f"]), table["best_f"], np.nan)[:, None]


def score(
    own: TrueValues, competitors: list[TrueValues], best: np.ndarray, tau: float, unimproved: str
) -> dict[str, np.ndarray]:
    """Score each of one solver's runs as 1 or 0 by each of `MEASURES`.

    The convergence test has the tolerance `tau`, and its f_L is the least value among
    `competitors`, which include `own`. `unimproved` says whether a problem on which none of them
    improves is "solved". `best` holds the best known values; the measures that need one are NaN
    without it.
    """

    def against_competitors(f: np.ndarray, others: list[np.ndarray]) -> np.ndarray:
        f_low = np.min(others, axis=0)
        return np.where(
            f_low < own.start, reaches(f, own.start, f_low, tau), unimproved == "solved"
        )

    def against_best(f: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(best), np.nan, reaches(f, own.start, best, tau))

    flags = [
        against_competitors(own.least, [other.least for other in competitors]),
        against_competitors(own.final, [other.final for other in competitors]),
        against_best(own.least),
        against_best(own.final),
        own.final > own.start,
    ]
    return {measure: flag.astype(float) for measure, flag in zip(MEASURES, flags, strict=True)}
