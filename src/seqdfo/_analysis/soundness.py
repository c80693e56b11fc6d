"""Checks that a study's runs are complete and consistent, before any table is made from them."""

import numpy as np
import pandas as pd

from seqdfo._errors import InputError
from seqdfo._experiment.study import Study

_ROUNDING = 1e-9  # the relative difference in f(x0) to allow between different machines


def require_sound(study: Study, runs: pd.DataFrame) -> None:
    """Raise InputError if the runs are incomplete, inconsistent, or from a broken solver."""
    _require_complete(study, runs)
    for (name, n), own in runs.groupby(["name", "n"]):
        _require_one_problem(f"{name} (n = {n})", own["f0"].to_numpy())
    for label, own in runs.groupby("solver", sort=False):
        _require_working(str(label), own)
        if ":" in study.settings.definition(str(label))[0]:
            _require_answers(str(label), own)


def _require_complete(study: Study, runs: pd.DataFrame) -> None:
    """Raise InputError unless the traces hold each run that the config asks for exactly once."""
    expected = {
        (run.instance.name, run.instance.n, variance, run.seed, run.label)
        for variance, run in study.runs(study.instances, study.settings.solvers)
    }
    found = runs[["name", "n", "variance", "seed", "solver"]].itertuples(index=False, name=None)
    if len(runs) != len(expected) or set(found) != expected:
        raise InputError(
            f"The traces of {study.name} do not hold the runs that the config asks for, as can "
            f"happen after --touch. Delete {study.name}/traces in the results, and run again."
        )


def _require_one_problem(instance: str, starts: np.ndarray) -> None:
    """Raise InputError unless all runs on an instance saw the same finite f(x0)."""
    if not np.isfinite(starts).all():
        raise InputError(
            f"f(x0) of {instance} must be finite, in every replication, but one gave "
            f"{starts[~np.isfinite(starts)][0]}. Choose a starting point where f never fails."
        )
    if not np.allclose(starts, starts[0], rtol=_ROUNDING, atol=0):
        raise InputError(
            f"The runs on {instance} disagree about their problem: f(x0) goes from {starts.min()} "
            f"to {starts.max()}. If it draws random data, give that a fixed seed. If it changed in "
            "a way that the workflow cannot see, delete .runs in the results."
        )


def _require_working(solver: str, runs: pd.DataFrame) -> None:
    """Raise InputError if a solver crashed in every run, as a lead over it would mean nothing."""
    if (runs["stop"] == "crashed").all():
        first = runs.iloc[0]
        raise InputError(
            f"The solver {solver} crashed in all of its {len(runs)} runs. Mend it and run "
            "again; if the cause is not in its code, add --forceall. "
            f"The first crash, on {first['name']} (n = {first['n']}):\n{first['error']}"
        )


def _require_answers(solver: str, runs: pd.DataFrame) -> None:
    """Raise InputError if the budget cut off every run of a solver before it reported any point.

    That happens to a solver that never calls its callback, and reports a point only by returning.
    """
    if ((runs["stop"] == "budget") & (runs["iterations"] == 0)).all():
        raise InputError(
            f"The solver {solver} met the end of the budget in all of its {len(runs)} runs before "
            "it had named any point. Have it call callback with its current point, as SciPy's "
            "methods do when given callback=callback, or have it return within the budget. If it "
            "does call callback, the budget is too small for one of its iterations."
        )
