"""What `minimize` finds and reports, and how a run ends."""

import math
import random
import runpy
import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
from hypothesis import given
from hypothesis import strategies as st

from seqdfo import Status, minimize
from seqdfo._direct_search.algorithm import direct_search
from seqdfo._direct_search.hypothesis_tests import sequential_test
from seqdfo._direct_search.oracle import Oracle
from seqdfo._direct_search.parameters import Parameters
from seqdfo._direct_search.variance_estimate import EstimatingOracle

from helpers.commands import ROOT
from helpers.functions import Noisy, bowl, for_both_methods

pytestmark = pytest.mark.filterwarnings("error")


@for_both_methods
@pytest.mark.parametrize("variance", [None, 0.01])
def test_finds_the_minimum(search, variance):
    result = minimize(
        Noisy(), [5, -3, 4], budget=4000, noise_variance=variance, rng=0, search=search
    )
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert bowl(result.x) < 0.1 and result.success and result.status is Status.BUDGET_SPENT
    assert result.nit >= len(result.history) - 1 > 0 and "budget" in result.message
    assert result.history[0]["x"].tolist() == [5, -3, 4]
    assert np.array_equal(result.history[-1]["x"], result.x)


def test_search_false_is_algorithm_1():
    fun, visited = Noisy(), []
    minimize(
        fun, [5, -3], budget=1000, noise_variance=0.01, rng=3, search=False, callback=visited.append
    )
    oracle = Oracle(Noisy(), 1000, 0.01)
    oracle(np.zeros(2))  # the check of x0
    plain = direct_search(
        oracle, np.array([5.0, -3]), sequential_test, Parameters(), np.random.default_rng(3)
    )
    assert len(visited) > 20 and np.array_equal(visited, [next(plain).x for _ in visited])


def test_as_a_method_of_scipy():
    options = {"budget": 500, "rng": 1}
    bounds = scipy.optimize.Bounds(0, [1.5, 9])
    shifted = lambda x, a: bowl(x - a)  # noqa: E731
    result = scipy.optimize.minimize(
        shifted, [0, 0], args=(1,), method=minimize, bounds=bounds, options=options
    )
    assert result.x == pytest.approx([1.5, 2], abs=1e-3)
    assert np.array_equal(result.x, minimize(shifted, [0, 0], args=1, bounds=bounds, **options).x)


@given(
    budget=st.integers(1, 150),
    search=st.booleans(),
    variance=st.sampled_from([None, 0, 1]),
    n=st.integers(1, 6),
)
def test_the_budget_is_kept_and_nfev_is_exact(budget, search, variance, n):
    fun = Noisy()
    result = minimize(
        fun, np.zeros(n), budget=budget, noise_variance=variance, search=search, rng=0
    )
    assert 1 <= result.nfev == len(fun.points) <= budget and math.isfinite(result.fun)


@for_both_methods
def test_the_estimate_is_unbiased_and_its_error_is_right(search):
    """On a flat function, any estimate that helped to choose x would come out below zero."""
    results = [
        minimize(Noisy(lambda x: 0, 1, seed), [0, 0], budget=70, rng=seed, search=search)
        for seed in range(300)
    ]
    estimates = np.array([result.fun for result in results])
    assert abs(estimates.mean()) < 3 * estimates.std() / 300**0.5
    assert np.mean([result.fun_se**2 for result in results]) == pytest.approx(
        estimates.var(), rel=0.25
    )


def test_two_final_values_that_agree_by_chance_do_not_claim_certainty():
    coin = np.random.default_rng(0)
    results = [minimize(lambda x: coin.integers(2), [0], budget=100, rng=k) for k in range(20)]
    assert [result.fun_se for result in results] == pytest.approx([0.5 / 2**0.5] * 20, rel=0.5)


@for_both_methods
def test_a_function_without_noise(search):
    result = minimize(bowl, [4, -2], budget=3000, rng=0, search=search)
    assert result.fun == bowl(result.x) < 1e-8 and result.fun_se == 0


@for_both_methods
def test_noise_that_shrinks_by_orders_of_magnitude(search):
    noise = np.random.default_rng(0)
    result = minimize(
        lambda x: bowl(x) * (1 + 0.05 * noise.normal()),
        [900, -700],
        budget=8000,
        delta0=300,
        rng=0,
        search=search,
    )
    assert bowl(result.x) < 1e-6


def test_the_variance_estimate_follows_the_noise():
    noise = np.random.default_rng(0)
    oracle, found = (
        EstimatingOracle(lambda x: 7 + x[0] * noise.normal(), 10**6),
        {100.0: [], 0.1: []},
    )
    for _ in range(100):
        for deviation, estimates in found.items():
            for _ in range(40):
                oracle(np.array([deviation]))
            estimates.append(oracle.variance)
    assert [np.mean(estimates) for estimates in found.values()] == pytest.approx(
        [1e4, 0.01], rel=0.1
    )


@for_both_methods
@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_values_that_are_not_finite(search, bad):
    fun = Noisy(lambda x: bad if x[0] > 0.5 else bowl(x), 0.01)
    result = minimize(fun, [-3, -3], budget=3000, rng=0, search=search)
    assert all(step["x"][0] <= 0.5 for step in result.history) and result.fun < 0.6
    with pytest.raises(ValueError, match="finite at x0"):
        minimize(fun, [1, 1], budget=100, search=search)


@for_both_methods
def test_a_function_that_is_unbounded_below(search):
    fun = Noisy(lambda x: -float(x[0]) * float(x[0]))
    result = minimize(fun, [1, 1], budget=20_000, rng=0, search=search)
    assert -math.inf < result.fun < -1e50 and np.isfinite(fun.points).all()


@for_both_methods
def test_callbacks(search):
    points, results = [], []

    def stop_at_three(intermediate_result):
        results.append(intermediate_result)
        if len(results) == 3:
            raise StopIteration

    def spoil(x):
        points.append(x.copy())
        x[:] = math.nan

    whole = minimize(Noisy(), [5, 5], budget=500, rng=0, search=search, callback=spoil)
    assert len(points) == whole.nit and np.array_equal(points[-1], whole.x)
    cut = minimize(Noisy(), [5, 5], budget=500, rng=0, search=search, callback=stop_at_three)
    assert (cut.status, cut.success, cut.nit) == (Status.CALLBACK_STOPPED, False, 3)
    assert np.array_equal(cut.x, points[2]) and results[-1].fun == pytest.approx(
        bowl(cut.x), abs=0.5
    )


def failing_after(calls, error):
    fun = Noisy()

    def failing(x):
        if len(fun.points) == calls:
            raise error
        return fun(x)

    return failing


@for_both_methods
@pytest.mark.parametrize("calls", [300, 995])  # the second is during the final estimate
def test_ctrl_c_returns_the_progress(search, calls):
    result = minimize(
        failing_after(calls, KeyboardInterrupt), [5, 5], budget=1000, rng=0, search=search
    )
    assert (result.status, result.success, result.nfev) == (Status.INTERRUPTED, False, calls + 1)
    assert bowl(result.x) < 1 and result.fun == pytest.approx(bowl(result.x), abs=0.5)


@for_both_methods
@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration, np.linalg.LinAlgError])
def test_an_exception_carries_the_progress(search, kind):
    error = kind("mine")
    with pytest.raises(kind) as caught:
        minimize(failing_after(300, error), [5, 5], budget=1000, rng=0, search=search)
    assert caught.value is error and error.seqdfo_result.status is Status.FAILED
    assert bowl(error.seqdfo_result.x) < 1


@for_both_methods
def test_rng_repeats_and_global_state_is_untouched(search):
    def states():
        return random.getstate(), np.random.get_state()[1].tolist(), np.geterr()  # noqa: NPY002

    before = states()
    seeds = [7, np.random.default_rng(7), 8, None]
    found = [
        minimize(Noisy(), [5, 5], budget=500, rng=seed, search=search).x.tolist() for seed in seeds
    ]
    assert found[0] == found[1] != found[2] and states() == before


@for_both_methods
def test_a_users_own_test_decides(search):
    told = []

    def refusing(observations, variance, accuracy):
        told.append((variance, next(observations), accuracy))
        return False

    result = minimize(bowl, [5, 5], budget=300, noise_variance=3, test=refusing, search=search)
    assert result.x.tolist() == [5, 5] and {variance for variance, _, _ in told} == {6}


def test_the_progress_bar(capsys):
    minimize(bowl, [5], budget=101)
    assert capsys.readouterr() == ("", "")
    result = minimize(bowl, [5], budget=101, progress=True)
    assert f"{result.nfev}/101" in capsys.readouterr().err


def test_the_example(capsys):
    names = runpy.run_path(ROOT / "examples/inventory.py", run_name="__main__")
    costs = [
        np.mean([names["daily_cost"](x, seed) for seed in range(300)])
        for x in ([10, 10], names["result"].x)
    ]
    assert costs[1] < 0.6 * costs[0] and costs[1] == pytest.approx(names["result"].fun, abs=1.5)
    assert "Daily cost" in capsys.readouterr().out


def test_importing_seqdfo_is_light():
    heavy = {"pandas", "matplotlib", "snakemake", "scipy", "loky", "multiprocessing"}
    code = f"import seqdfo, sys; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
