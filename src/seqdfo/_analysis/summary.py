"""The tables of a study, with bootstrap intervals that resample instances."""

from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from seqdfo._analysis import profiles
from seqdfo._experiment.study import Study
from seqdfo._experiment.traces import SCALAR_COLUMNS, read_traces

RESAMPLES = 2000
_CHUNK = 1000  # points of a curve to resample at a time
CONTRAST_COLUMNS = ["measure", "tau", "solver", "rival", "variance", "minus_variance"]
CONTRAST_COLUMNS += ["difference", "low", "high"]


def load_runs(study: Study, files: list[Path]) -> pd.DataFrame:
    """All the study's runs, in an order that does not depend on the files'."""
    runs = pa.concat_tables(map(read_traces, files)).to_pandas()
    rank = runs["solver"].map(study.settings.solvers.index)
    keys = ["name", "n", "variance", "seed", "rank"]
    return runs.assign(rank=rank).sort_values(keys).drop(columns="rank").reset_index(drop=True)


def tables(study: Study, runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The study's CSV files by name; docs/results.md describes them."""
    seeds, summary, curves = study.settings.seeds, [], []
    counts: dict[tuple[str, float, float, str], np.ndarray] = {}  # of seeds, for each instance
    for variance, tau in product(study.settings.variances, study.taus):
        these = runs[runs["variance"] == variance]
        cost = profiles.costs(these, tau, study.unimproved)
        ratios, budgets = profiles.performance_ratios(cost), profiles.simplex_gradients(cost)
        for solver, own in these.groupby("solver", sort=False):
            case = {"variance": variance, "tau": tau, "solver": solver}
            row = dict(case)
            for measure, limit in (("solved", np.finfo(float).max), ("fastest", 1.0)):
                found = profiles.counts_within(ratios[solver], np.array([limit]))[:, 0]
                counts[measure, variance, tau, solver] = found
                names = measure, f"{measure}_low", f"{measure}_high"
                row |= zip(names, interval(found, seeds), strict=True)
            summary.append(row | _facts(own) | {"unimproved": _unimproved(cost)})
            curves.append(_curve(ratios[solver], 1.0, seeds, case | {"profile": "performance"}))
            curves.append(_curve(budgets[solver], 0.0, seeds, case | {"profile": "data"}))
    return {
        "runs": runs[SCALAR_COLUMNS],
        "summary": pd.DataFrame(summary),
        "contrasts": _contrasts(study, counts),
        "profiles": pd.concat(curves),
        "decisions": _decisions(runs),
    }


@cache
def _multiplicities(instances: int) -> np.ndarray:
    """How often each instance is drawn in each resample: the same for all, so they are paired."""
    chances = np.full(instances, 1 / instances)
    return np.random.default_rng(0).multinomial(instances, chances, RESAMPLES).astype(float)


def interval(counts: np.ndarray, seeds: int) -> tuple[Any, Any, Any]:
    """A share and its 95% interval, from counts of seeds with one row an instance."""
    pairs = len(counts) * seeds
    resampled = _multiplicities(len(counts)) @ counts  # whole numbers, so exact in any order
    low, high = np.quantile(resampled, [0.025, 0.975], axis=0) / pairs
    return counts.sum(axis=0) / pairs, low, high


def _facts(runs: pd.DataFrame) -> dict[str, Any]:
    means = {f"mean_{key}": runs[key].mean() for key in ("evaluations", "iterations", "accepted")}
    return {"runs": len(runs), "crashed": (runs["stop"] == "crashed").sum()} | means


def _unimproved(cost: pd.DataFrame) -> float:
    return cost.min(axis=1).isin([0, np.inf]).mean()


def _curve(values: pd.Series, start: float, seeds: int, case: dict[str, Any]) -> pd.DataFrame:
    """Every corner of a step curve."""
    x = np.unique([start, *values[np.isfinite(values)]])
    chunks = np.split(x, range(_CHUNK, len(x), _CHUNK))
    parts = [interval(profiles.counts_within(values, chunk), seeds) for chunk in chunks]
    share, low, high = np.concatenate(parts, axis=1)
    return pd.DataFrame(case | {"x": x, "share": share, "low": low, "high": high})


def _contrasts(study: Study, counts: dict[Any, np.ndarray]) -> pd.DataFrame:
    """The first solver's lead over each other, and how it changes from least to most noise."""
    (solver, *rivals), variances = study.settings.solvers, study.settings.variances
    rows = []
    for measure, tau, rival in product(("solved", "fastest"), study.taus, rivals):
        lead = {
            variance: counts[measure, variance, tau, solver] - counts[measure, variance, tau, rival]
            for variance in variances
        }
        cases: list[Any] = [(variance, np.nan, lead[variance]) for variance in variances]
        if (most := max(variances)) > (least := min(variances)):
            cases.append((most, least, lead[most] - lead[least]))
        for *where, found in cases:
            rows.append(
                (measure, tau, solver, rival, *where, *interval(found, study.settings.seeds))
            )
    return pd.DataFrame(rows, columns=CONTRAST_COLUMNS)


def _decisions(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean number of observations in a finished iteration, by step size."""
    columns = {f"bin_{name}": name for name in ("delta", "decisions", "observations")}
    repeats = runs["bin_delta"].map(len)
    bins = runs[["variance", "solver"]].loc[runs.index.repeat(repeats)]
    bins = bins.assign(**{new: np.concatenate(list(runs[old])) for old, new in columns.items()})
    totals = bins.groupby(["variance", "solver", "delta"], as_index=False).sum()
    return totals.assign(observations=totals["observations"] / totals["decisions"])
