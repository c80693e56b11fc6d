"""The two controls that end with a comparison against x0, and the slack of one of them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from seqdfo import load_problem
from seqdfo._direct_search.algorithm import Iterate
from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.simulated_oracles import SimulatedOracle
from seqdfo._direct_search.slack import with_slack
from seqdfo._experiment.runs import run
from seqdfo._experiment.solvers import confirmed

from helpers.studies import SETTINGS, TRIDIA

FULL = replace(SETTINGS, budget=10_000)


def test_the_slack_is_added_to_the_accuracy_and_falls_with_each_test():
    seen = []
    lenient = with_slack(lambda y, variance, accuracy: seen.append((variance, accuracy)), 2)
    for _ in range(7):
        lenient(iter([]), 9.0, 1.0)
    assert {variance for variance, _ in seen} == {9}
    expected = [1 + 0.17 * 3 / 1, 1 + 0.17 * 3 / 4, 1 + 0.17 * 3 / 16]
    assert [seen[k][1] for k in (0, 2, 6)] == pytest.approx(expected, abs=1e-3)


def test_no_test_takes_the_same_path_until_its_comparison():
    plain, closed = (run(TRIDIA, FULL, 1.0, 0, name) for name in ("single", "single_confirmed"))
    shared = sum(count <= 9800 for count in plain["trace_evaluations"])
    assert closed["trace_f"] == plain["trace_f"][:shared]
    assert (closed["evaluations"], closed["iterations"], closed["stop"]) == (10_000, 4901, "budget")


@pytest.mark.parametrize("solver", ["slack", "single_confirmed"])
def test_a_run_that_has_wandered_uphill_returns_to_its_start(solver):
    row = run(load_problem("MOREBV", 10), FULL, 1.0, 0, solver)
    assert row["trace_f"][-2] > row["f0"] == row["final_f"]
    assert row["trace_evaluations"][-1] == row["evaluations"] == 10_000


@pytest.mark.parametrize("gain", [0, 2, 4])
def test_the_comparison_asks_for_two_standard_errors(gain):
    """100 observations of variance 2, so that the mean's standard error is 0.14."""
    noise, start = noise_stream(np.random.default_rng(0), 1), Iterate(np.zeros(1), 1, False)
    step, kept = Iterate(np.full(1, gain * math.sqrt(0.02)), 1, True), 0
    for _ in range(1000):
        oracle = SimulatedOracle(lambda x: -x[0], noise, 10_000, 1)
        *_, last = confirmed(iter([step]), oracle, start)
        kept += last.x is step.x
    assert oracle.evaluations == 200
    assert stats.binomtest(kept, 1000, stats.norm.cdf(gain - 2)).pvalue > 0.001


@pytest.mark.parametrize("budget", [1, 2, 3, 4, 5, 101])
@pytest.mark.parametrize("solver", ["slack", "single_confirmed"])
def test_the_comparison_is_paid_from_the_budget(solver, budget):
    row = run(TRIDIA, replace(SETTINGS, budget=budget), 0.01, 0, solver)
    assert row["evaluations"] <= budget and row["final_f"] <= row["f0"]


def test_a_longer_horizon_buys_more_iterations():
    def iterations(horizon):
        definitions = {"it": {"name": "slack", "options": {"horizon": horizon}}}
        return run(TRIDIA, replace(FULL, definitions=definitions), 1.0, 0, "it")["iterations"]

    assert run(TRIDIA, FULL, 1.0, 0, "slack")["iterations"] == iterations(1000)
    assert iterations(100) < iterations(1000) < iterations(10_000)
