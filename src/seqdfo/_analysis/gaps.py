"""On a simulation: the share of the start's gap that a run leaves, and the error of that figure."""

import numpy as np
import pandas as pd

from seqdfo._analysis import bootstrap

_RUN = ["name", "n", "variance", "seed", "solver"]
_FIGURES = ["replications", "f0", "f0_se", "final_f", "final_se", "best_f", "gap_left", "gap_se"]


def gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each run on a simulation."""
    if "final_replications" not in runs:
        return pd.DataFrame(columns=[*_RUN, *_FIGURES])
    rows = []
    for _, own in runs.dropna(subset="final_replications").groupby(["name", "n"]):
        start, best = own["start_replications"].iloc[0], own["best_replications"].iloc[0]
        if best is None:
            ends = own["final_replications"][np.isfinite(own["final_f"])]
            best = min([start, *ends], key=np.mean)
        for run in own.itertuples():
            which, final = [getattr(run, key) for key in _RUN], run.final_replications
            values = run.f0, _error(start), run.final_f, _error(final), best.mean()
            rows.append((*which, len(start), *values, *_share(start, final, best)))
    return pd.DataFrame(rows, columns=[*_RUN, *_FIGURES])


def _error(values: np.ndarray) -> float:
    """Of their mean."""
    return values.std(ddof=1) / np.sqrt(len(values)) if np.isfinite(values).all() else np.nan


def _share(start: np.ndarray, final: np.ndarray, best: np.ndarray) -> tuple[float, float]:
    """A ratio of two means on the same seeds, with its standard error by the delta method."""
    gap = (start - best).mean()
    if not gap > 0 or not np.isfinite(final).all():
        return np.nan, np.nan
    share = (final - best).mean() / gap
    return share, _error(final - best - share * (start - best)) / gap


def _mean(shares: pd.Series) -> float:
    return shares.mean(skipna=False)


def by_solver(table: pd.DataFrame) -> pd.DataFrame:
    """The summary's columns. They are empty for a solver that ends a run where f has no value."""
    rows = []
    for variance, these in table[table["f0"] > table["best_f"]].groupby("variance"):
        means = these.groupby(["solver", "name", "n"])["gap_left"].agg(_mean)
        first = these["solver"].iloc[0]
        for solver, own in these.groupby("solver"):
            left, lead = means[solver].to_numpy(), (means[solver] - means[first]).to_numpy()
            medians = own["gap_left"].median(skipna=False), own["gap_se"].median()
            rows.append((variance, solver, *bootstrap.mean(left), *medians, *bootstrap.mean(lead)))
    columns = ["gap_left", "gap_left_low", "gap_left_high", "gap_median", "gap_se"]
    columns += ["gap_behind", "gap_behind_low", "gap_behind_high"]
    return pd.DataFrame(rows, columns=["variance", "solver", *columns])


def by_instance(table: pd.DataFrame) -> pd.DataFrame:
    """For a report. `left` has each solver's mean share, in the study's order."""
    rows = []
    for _, own in table.groupby(["name", "n"]):
        means = own.groupby("solver", sort=False)["gap_left"].agg(_mean)
        facts = own.iloc[0][["name", "n", "replications", "f0", "f0_se", "best_f"]].to_dict()
        left = [None if np.isnan(share) else share for share in means]
        rows.append(facts | {"gap_se": own["gap_se"].median(), "left": left})
    return pd.DataFrame(rows)
