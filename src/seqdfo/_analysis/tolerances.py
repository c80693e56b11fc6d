"""The numbers that the reproduction check compares, and how far new seeds may move them."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.scores import MEASURES

_FALSE_ALARM = 0.01  # the chance that a correct run with new seeds fails any comparison of a study
_LEAST_SHARE = 0.005  # for a share that happened not to vary between the measured seeds
_COLUMNS = ["solved", "fastest", "unimproved", "mean_iterations", "mean_accepted"]
_PROFILE_POINTS = {"performance": (4,), "data": (10, 100)}
_COUNTS = {"iterations": "mean_iterations", "accepted": "mean_accepted"}
_CASE = ["variance", "solver"]


def measures(folder: Path) -> pd.Series:
    """Read the numbers that the reproduction check compares, from the paper's study's folder."""
    found: dict[str, float] = {}
    curves = read_csv(folder / "profiles.csv")
    for _, row in read_csv(folder / "summary.csv").iterrows():
        case = f"variance {row['variance']:g}, {row['solver']}"
        found |= {f"{case}: {column}": row[column] for column in _COLUMNS}
        own = curves[(curves["variance"] == row["variance"]) & (curves["solver"] == row["solver"])]
        for profile, points in _PROFILE_POINTS.items():
            for x in points:
                shares = own["share"][(own["profile"] == profile) & (own["x"] <= x)]
                found[f"{case}: {profile} profile at {x}"] = shares.max()
    return pd.Series(found, dtype=float).rename_axis("measure")


def variation(folders: list[Path]) -> pd.DataFrame:
    """Compute a tolerance for each number from repeats of the study with other base seeds.

    If a number has standard deviation s, the difference of two runs has s sqrt(2). As s is itself
    estimated, the tolerance is a Student prediction interval, with Bonferroni's correction for the
    number of comparisons.
    """
    repeats = pd.concat(map(measures, folders), axis=1)
    deviation = repeats.std(axis=1)
    factor = np.sqrt(2) * stdtrit(len(folders) - 1, 1 - _FALSE_ALARM / (2 * len(repeats)))
    tolerance = np.maximum(factor * deviation, _LEAST_SHARE)
    table = {"mean": repeats.mean(axis=1), "deviation": deviation, "tolerance": tolerance}
    return pd.DataFrame(table).assign(base_seeds=len(folders)).reset_index()


def control_measures(folder: Path) -> pd.Series:
    """Read the numbers that the reproduction check compares, from the folder of the controls."""
    summary = read_csv(folder / "summary.csv").groupby(_CASE).first()
    return _named(summary[[*MEASURES, *_COUNTS.values()]])


def control_variation(folder: Path) -> pd.DataFrame:
    """Compute a tolerance for each number of the controls, from the spread between their seeds.

    Repeating the whole study would take too long. A few seeds can miss a rare event, so two
    imaginary instances are added. Each has the largest variance seen, or a fair coin's if that is
    larger.
    """
    runs = read_csv(folder / "scores.csv").merge(read_csv(folder / "runs.csv"))
    values = runs.rename(columns=_COUNTS).set_index([*_CASE, "name", "n"])
    values = values[[*MEASURES, *_COUNTS.values()]]
    within = values.groupby([*_CASE, "name", "n"]).var().groupby(_CASE)
    total = within.sum() + 2 * within.max().clip(lower=1 / 4)
    deviation = _named((total / within.count() / values.groupby(_CASE).count()) ** 0.5)
    factor = np.sqrt(2) * ndtri(1 - _FALSE_ALARM / (2 * len(deviation)))
    table = {"mean": control_measures(folder), "deviation": deviation}
    return pd.DataFrame(table).assign(tolerance=factor * deviation, base_seeds=1).reset_index()


def _named(table: pd.DataFrame) -> pd.Series:
    """Flatten a table into a series with labels like "controls, variance 1, slack: solved"."""
    found = {
        f"controls, variance {variance:g}, {solver}: {column}": value
        for (variance, solver, column), value in table.stack().to_dict().items()
    }
    return pd.Series(found, dtype=float).rename_axis("measure")
