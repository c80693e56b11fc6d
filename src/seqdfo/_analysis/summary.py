"""The tables of a study, with bootstrap intervals that resample instances."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from seqdfo._analysis import bootstrap, duels, gaps, profiles
from seqdfo._analysis.bootstrap import interval
from seqdfo._analysis.scores import MEASURES, best_values, outcome, score
from seqdfo._experiment.study import Study
from seqdfo._experiment.traces import SCALAR_COLUMNS, read_traces

_CASE = ["variance", "tau", "solver"]
_CHUNK = 1000  # points of a curve to resample at a time
CONTRAST_COLUMNS = ["measure", "tau", "solver", "rival", "variance", "minus_variance"]
CONTRAST_COLUMNS += ["difference", "low", "high"]


def load_runs(study: Study, files: list[Path]) -> pd.DataFrame:
    """All the study's runs, in an order that does not depend on the files'."""
    runs = pa.concat_tables(map(read_traces, files), promote_options="default").to_pandas()
    runs = runs[runs["solver"].isin(study.settings.solvers) & (runs["seed"] < study.settings.seeds)]
    rank = runs["solver"].map(study.settings.solvers.index)
    keys = ["name", "n", "variance", "seed", "rank"]
    return runs.assign(rank=rank).sort_values(keys).drop(columns="rank").reset_index(drop=True)


def tables(
    study: Study, runs: pd.DataFrame, best_known: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    """The study's CSV files by name; docs/results.md and docs/measures.md describe them."""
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
                row |= zip(_with_interval(measure), interval(found, seeds), strict=True)
            row |= _facts(own) | {"unimproved": _unimproved(cost)}
            row["median_iterations"] = own["iterations"].median()
            summary.append(row | {"unanswered": _unanswered(study, str(solver), own)})
            curves.append(_curve(ratios[solver], 1.0, seeds, case | {"profile": "performance"}))
            curves.append(_curve(budgets[solver], 0.0, seeds, case | {"profile": "data"}))
    best = best_values(runs, best_known)
    scores = _scored(study, runs, best)
    shares = pd.DataFrame(summary).merge(_further_shares(scores, seeds), "left", on=_CASE)
    left = gaps.gaps(runs)
    if study.simulations:
        shares = shares.merge(gaps.by_solver(left), "left", on=["variance", "solver"])
    return {
        "runs": runs[SCALAR_COLUMNS],
        "summary": shares,
        "contrasts": _contrasts(study, counts),
        "profiles": pd.concat(curves),
        "decisions": _decisions(runs),
        "scores": scores,
        "duels": duels.duels(study, runs, best),
        "cost_ratios": duels.cost_ratios(study, runs),
        "gaps": left,
    }


def _scored(study: Study, runs: pd.DataFrame, best: np.ndarray) -> pd.DataFrame:
    """One row for each run and tau, with its score by each measure."""
    parts = []
    for variance in study.settings.variances:
        groups = dict(iter(runs[runs["variance"] == variance].groupby("solver", sort=False)))
        outcomes = {solver: outcome(own, study.settings.seeds) for solver, own in groups.items()}
        for tau, (solver, own) in product(study.taus, groups.items()):
            flags = score(outcomes[solver], list(outcomes.values()), best, tau, study.unimproved)
            columns = {measure: values.ravel() for measure, values in flags.items()}
            parts.append(own[[*profiles.PAIR, "variance", "solver"]].assign(tau=tau, **columns))
    return pd.concat(parts)


def _further_shares(scores: pd.DataFrame, seeds: int) -> pd.DataFrame:
    """The summary's columns for the measures that the paper does not use."""
    rows = []
    for case, own in scores.groupby(_CASE):
        row = dict(zip(_CASE, case, strict=True))
        for measure in MEASURES[1:]:
            flags = own[measure].to_numpy().reshape(-1, seeds)
            row |= zip(_with_interval(measure), bootstrap.share(flags), strict=True)
        rows.append(row | {"known_instances": own["solved_known"].count() // seeds})
    return pd.DataFrame(rows)


def _with_interval(measure: str) -> list[str]:
    return [measure, f"{measure}_low", f"{measure}_high"]


def _facts(runs: pd.DataFrame) -> dict[str, Any]:
    means = {f"mean_{key}": runs[key].mean() for key in ("evaluations", "iterations", "accepted")}
    return {"runs": len(runs), "crashed": (runs["stop"] == "crashed").sum()} | means


def _unanswered(study: Study, solver: str, runs: pd.DataFrame) -> int:
    """Runs of a user's solver that the budget cut off before it had named any point but x0."""
    silent = (runs["stop"] == "budget") & (runs["accepted"] == 0) & (runs["iterations"] <= 1)
    return silent.sum() if ":" in study.settings.definition(solver)[0] else 0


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
