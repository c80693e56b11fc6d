"""Problems with noise of their own."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seqdfo import Simulation, load_problem
from seqdfo._analysis.gaps import by_solver, gaps
from seqdfo._experiment.runs import run
from seqdfo._workflow.plan import Plan

from helpers.commands import ROOT
from helpers.studies import SETTINGS

calls = []


def replication(x, seed):
    """Its mean is |x - 3|^2 + n / 4, so 1.25 n at the best corner of the box."""
    calls.append((x.tolist(), seed))
    return np.sum((x - np.random.default_rng(seed).normal(3, 0.5, len(x))) ** 2)


def boxed(n):
    return Simulation(replication, np.full(n, 0.5), bounds=[(0, 2)] * n)


def own_budget(n):
    return Simulation(replication, np.zeros(n), budget=90, replications=40, x_best=[3] * n)


def reseeding(n):
    def fun(x, seed):
        np.random.seed(seed)  # noqa: NPY002
        return replication(x, 0) + np.random.normal()  # noqa: NPY002

    return Simulation(fun, np.zeros(n))


def unseeded(n):
    return Simulation(lambda x, seed: np.random.default_rng().random(), np.zeros(n))


def outcome(solver, problem="boxed", seed=0, **options):
    """The run's row, the solver's calls, and the calls that scored it."""
    loaded = load_problem(f"{__name__}:{problem}", 2)
    settings = replace(SETTINGS, definitions={"it": {"name": solver, "options": options}})
    calls.clear()
    row = run(loaded, settings, 0.0, seed, "it")
    return row, calls[: row["evaluations"]], calls[row["evaluations"] :]


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        *((name, {}) for name in ("sequential", "single", "search", "cma", "cma_noise")),
        *((name, {}) for name in ("slack", "single_confirmed")),
        *((name, {"paired": True}) for name in ("search", "cma", "noisyopt", "seqdfo:minimize")),
    ],
)
def test_solvers_keep_to_the_bounds_and_are_scored_on_unseen_seeds(solver, options):
    row, solving, scoring = outcome(solver, **options)
    seeds = {seed for _, seed in solving}
    assert row["error"] is None and len(scoring) <= SETTINGS.budget
    assert all(0 <= min(x) <= max(x) <= 2 and 0 <= seed < 2**31 for x, seed in calls)
    assert (len(seeds) < 0.9 * len(solving)) == ("paired" in options)
    for start in range(0, len(scoring), 60):
        assert [s for _, s in scoring[start : start + 60]] == [s for _, s in scoring[:60]]
    assert not seeds & {seed for _, seed in scoring}
    x = np.array(scoring[-1][0])
    assert row["final_f"] == pytest.approx(np.sum((x - 3) ** 2) + 0.5, abs=0.8)
    assert row["final_f"] < row["f0"] and set(np.array(row["trace_evaluations"][:-1]) % 75) == {0}


def test_pybobyqa_keeps_to_the_bounds(monkeypatch):
    monkeypatch.setattr(sys.modules[__name__], "SETTINGS", replace(SETTINGS, budget=40))
    row, solving, _ = outcome("pybobyqa")
    assert row["error"] is None and len({tuple(x) for x, _ in solving}) > 20
    assert all(0 <= min(x) <= max(x) <= 2 for x, _ in solving)


def test_a_simulations_own_budget_and_replications():
    row, solving, scoring = outcome("search", "own_budget")
    assert len(solving) == 90 and len(scoring) == 3 * 40 and row["trace_evaluations"] == [0, 90]


def test_a_solvers_seeds_differ_between_runs_and_a_call_outside_is_its_crash():
    (row, first, _), (_, second, _) = (outcome(f"{__name__}:one_seed", seed=k) for k in (0, 1))
    assert first[0][1] == first[1][1] not in (first[2][1], second[0][1])
    assert row["stop"] == "crashed" and "outside the bounds" in row["error"] and len(first) == 3


def test_a_simulation_that_seeds_numpy_does_not_steer_a_solver_that_uses_it():
    problem = load_problem(f"{__name__}:reseeding", 2)
    np.random.seed(1)  # noqa: NPY002
    assert problem.f([0, 0]) == pytest.approx(replication(np.zeros(2), 0), abs=0.1)
    assert np.random.rand() == np.random.RandomState(1).rand()  # noqa: NPY002


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bounds": [(1, 2)] * 2}, "x0 must lie within the bounds"),
        ({"bounds": [(0, 1)] * 3}, "2 (low, high) pairs"),
        ({"budget": 0.5}, "budget must be an integer"),
        ({"replications": 1}, "replications must be an integer from 2"),
        ({"x_best": [1]}, "x_best must be 2 finite numbers"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ValueError) as caught:
        Simulation(replication, [0, 0], **keys)
    assert message in str(caught.value)


def test_a_simulation_must_follow_its_seed():
    with pytest.raises(ValueError, match="same seed must give the same value"):
        load_problem(f"{__name__}:unseeded", 2)


def unbounded(fun, x0, **_):
    """It would take bounds, and ignore them."""


def pinned(n):
    return Simulation(replication, np.ones(n), bounds=[(1, 1)] * n)


@pytest.mark.parametrize(
    ("solver", "message"),
    [(f"{__name__}:unbounded", "cannot keep to the bounds of"), ("cma", "cannot fix a variable")],
)
def test_a_solver_that_cannot_keep_to_the_bounds_is_refused(tmp_path, solver, message):
    (tmp_path / "t.csv").write_text(f"name,n\n{__name__}:pinned,2\n")
    with pytest.raises(ValueError, match=f"{solver}, which {message}"):
        Plan({"problems": "t.csv", "studies": {"a": {"solvers": solver}}}, [tmp_path, ROOT])


def runs_of(start, finals, best=None):
    return pd.DataFrame(
        {"name": "A", "n": 1, "variance": 0.0, "seed": 0, "solver": solver, "f0": start.mean()}
        | {"final_f": final.mean(), "start_replications": start, "final_replications": final}
        | {"best_replications": best}
        for solver, final in finals.items()
    )


def test_the_gap_by_hand():
    start, finals = np.array([9.0, 11]), {"a": np.array([3.0, 5]), "b": np.array([1.0, 3])}
    own, known = gaps(runs_of(start, finals)), gaps(runs_of(start, finals, np.array([-1.0, 1])))
    assert own["gap_left"].tolist() == [0.25, 0] and known["gap_left"].tolist() == [0.4, 0.2]
    assert own["f0_se"].tolist() == [1, 1] and by_solver(known)["gap_behind"].tolist() == [0, -0.2]
    failed = by_solver(gaps(runs_of(start, finals | {"b": np.array([np.nan, 0])})))
    assert failed["gap_left"].isna().tolist() == [False, True]


def test_the_gaps_error_is_its_spread_over_sets_of_seeds():
    rng, rows = np.random.default_rng(0), []
    for _ in range(300):
        z = rng.normal(3, 0.5, 50)
        start, final, best = ((x - z) ** 2 for x in (0, 2, 3))
        rows.append(gaps(runs_of(start, {"a": final}, best)))
    table = pd.concat(rows)
    assert table["gap_left"].mean() == pytest.approx(1 / 9, abs=0.005)
    assert table["gap_se"].mean() == pytest.approx(table["gap_left"].std(), rel=0.12)


def one_seed(fun, x0, *, bounds, **_):
    fun(x0, seed=0), fun(x0 + 1, 0), fun(x0)
    fun(np.array(bounds)[:, 1] + 1)
