"""The default method with few calls and bounds, where the global search does the work."""

import math
import time

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, rosen

from seqdfo import Optimizer, minimize

from helpers.functions import Noisy, bowl, comparable, runs, seeded_bowl

pytestmark = pytest.mark.filterwarnings("error")
BOUNDS = [(-5, 5)] * 3
START = [-4, 4, -4]


def plateau(x):
    return min(bowl(x), 16)


def staircase(x):
    return bowl(np.rint(x))


def two_basins(x):
    return min(bowl(x), 5 + bowl(x - START + 1))


def random_search(fun, budget, seed, n=3):
    points = np.random.default_rng(seed).uniform(-5, 5, (budget, n))
    return min(points, key=fun)


@pytest.mark.parametrize("budget", [20, 60])
@pytest.mark.parametrize("f", [bowl, plateau, staircase, two_basins])
def test_it_ends_lower_than_random_search(f, budget):
    options = {"bounds": BOUNDS, "budget": budget}
    ours = [f(minimize(Noisy(f, 0.5, k), START, rng=k, **options).x) for k in range(10)]
    control = [f(random_search(Noisy(f, 0.5, k), budget, k)) for k in range(200)]
    assert np.mean(ours) < np.mean(control)


def test_it_ends_lower_than_random_search_with_more_variables_than_calls():
    options = {"x0": [-3, 3] * 25, "bounds": [(-5, 5)] * 50, "budget": 40}
    ours = [bowl(minimize(Noisy(bowl, 5, k), rng=k, **options).x) for k in range(5)]
    control = [bowl(random_search(Noisy(bowl, 5, k), 40, k, 50)) for k in range(50)]
    assert np.mean(ours) < np.mean(control)


@pytest.mark.parametrize("budget", [5, 20, 60])
def test_a_start_in_a_narrow_well_is_not_given_up(budget):
    def well(x):
        return -10 * math.exp(-10 * bowl(x)) + 0.1 * x[0]

    for k in range(5):
        result = minimize(Noisy(well, 0.5, k), np.ones(3), bounds=BOUNDS, budget=budget, rng=k)
        assert well(result.x) < -9


def test_a_start_at_the_optimum_is_rarely_given_up_for_a_lucky_value():
    options = {"bounds": BOUNDS, "budget": 30}
    ends = [minimize(Noisy(bowl, 5, k), np.ones(3), rng=k, **options).x for k in range(20)]
    assert np.mean([bowl(x) > 0 for x in ends]) <= 0.25  # 0.9 if x0 has no head start


def test_a_gain_that_is_small_beside_the_range_of_f_but_large_beside_the_noise_is_taken():
    options = {"bounds": [(-5, 5)] * 2, "budget": 20}
    ends = [minimize(Noisy(rosen, 0.1, k), [-1.2, 1], rng=k, **options).x for k in range(8)]
    assert np.median([rosen(x) for x in ends]) < 12  # f is 24 at the start, and up to 90,000


@pytest.mark.parametrize("budget", range(34, 44, 2))
def test_a_clear_gain_is_taken_however_few_calls_are_left_at_the_handover(budget):
    options = {"x0": [0, -1], "bounds": [(-50, 50)] * 2, "budget": budget}
    ends = [minimize(Noisy(bowl, 0.01, k), rng=k, **options).x for k in range(5)]
    assert np.median([bowl(x) for x in ends]) < 2  # f is 5 at the start


def test_a_small_first_step_does_not_confine_the_run():
    result = minimize(Noisy(bowl, 0.3), START, bounds=BOUNDS, delta0=0.1, budget=250, rng=0)
    assert bowl(result.x) < 0.3


def test_a_huge_penalty_on_half_the_box_does_not_hide_the_rest():
    def f(x):
        return 1e6 if x[0] < 0 else bowl(x)

    options = {"x0": [3, 3], "bounds": [(-4, 4)] * 2, "budget": 40}
    assert max(f(minimize(Noisy(f, 0.01, k), rng=k, **options).x) for k in range(8)) < 0.3


def test_values_near_the_largest_float_do_not_overflow():
    result = minimize(lambda x: 1.7e308 * np.tanh(x[0]), [1], bounds=[(-2, 2)], budget=20, rng=0)
    assert result.x[0] < -1


def test_noise_that_shows_only_away_from_the_answer_is_not_denied():
    for seed in range(20, 30):
        noise, seen = np.random.default_rng(seed), {}

        def count(x, noise=noise, seen=seen):
            seen.setdefault(x.tobytes(), set()).add(value := noise.poisson(1))
            return value

        result = minimize(count, [0.5, 0.5], bounds=[(0, 1)] * 2, budget=20, rng=seed)
        assert ("No noise" in result.message) == all(len(each) == 1 for each in seen.values())


def test_it_keeps_to_integers_a_constraint_and_a_logarithmic_range_while_calls_fail():
    def f(x):
        return (x[0] - 7) ** 2 + (x[1] - 3) ** 2 + 4 * (np.log10(x[2]) + 3) ** 2

    def sometimes_failing(x):
        return f(x) + (np.nan if failures.random() < 0.1 else 0)

    failures = np.random.default_rng(0)
    ends, points = runs(
        sometimes_failing,
        [1, 1, 0.5],
        80,
        seeds=9,  # about one run in ten ends above 2
        bounds=[(0, 10), (0, 10), (1e-6, 1)],
        integrality=[True, False, False],
        constraints=LinearConstraint([1, 2, 0], ub=12),
    )
    assert (points[:, 0] % 1 == 0).all() and (points @ [1, 2, 0] <= 12).all()
    assert np.median([f(x) for x in ends]) < 2  # f is 69 at the start, and at least 0.25


def test_shared_seeds_cancel_the_noise():
    options = {"bounds": BOUNDS, "budget": 80, "paired": True}
    assert np.median([bowl(minimize(seeded_bowl, START, rng=k, **options).x) for k in range(5)]) < 1


@pytest.mark.parametrize("batch_size", [1, 8])
def test_an_optimizer_that_is_reopened_for_each_call_matches_minimize(batch_size, tmp_path):
    options = {"bounds": BOUNDS, "budget": 24, "paired": True, "batch_size": batch_size, "rng": 0}
    for _ in range(25):
        with Optimizer(START, journal=tmp_path / "run.jsonl", **options) as optimizer:
            for trial in optimizer.ask()[:1]:
                optimizer.tell(trial, seeded_bowl(trial.x, trial.seed))
            result = optimizer.result
    assert comparable(result) == comparable(minimize(seeded_bowl, START, **options))


@pytest.mark.parametrize("budget", [40, 400])
def test_a_range_up_to_a_billion_is_searched(budget):
    def f(x):
        return 100 * np.sum((x / 1e9 - [0.5, 0.03]) ** 2)

    assert f(minimize(Noisy(f), [0, 0], bounds=[(0, 1e9)] * 2, budget=budget, rng=0).x) < 1


def failing(fun, share, seed):
    """`fun`, but with NaN in the given share of calls, wherever they are made."""
    failures = np.random.default_rng(seed)
    return lambda x: np.nan if failures.random() < share else fun(x)


@pytest.mark.parametrize("budget", [60, 120])
def test_a_local_minimum_at_a_small_start_does_not_hide_a_wide_range(budget):
    def cost(x):  # an order has a fixed cost, so small ones are worse than none
        return np.sum(500 * (x > 0) + x + 3 * np.maximum(4000 - x, 0))

    ends, _ = runs(cost, [0, 0], budget, bounds=[(0, 1e4)] * 2)
    assert max(map(cost, ends)) < 10_500  # it is 24,000 at the start, and at least 9,000


def test_a_chance_failure_near_a_small_start_does_not_hide_a_wide_range():
    def f(x):
        return np.sum((x / 1000 - [6, 3]) ** 2)

    for k in range(8):
        fun = failing(Noisy(f, 0.3, k), 0.2, k)
        assert f(minimize(fun, [0, 0], bounds=[(0, 1e4)] * 2, budget=100, rng=k).x) < 1


def test_a_gain_that_the_probe_has_seen_is_kept():
    def f(x):
        return min(100 * np.sum((x - 0.01) ** 2), 1) - 10 * (abs(x - 60).max() < 12)

    for k in range(30, 50):
        fun = Noisy(f, 0.001, k)
        result = minimize(fun, [0.01, 0.01], bounds=[(0, 100)] * 2, budget=40, rng=k)
        assert f(result.x) < min(map(f, fun.points)) + 1


def test_chance_failures_cost_little_precision():
    funs = [failing(Noisy(bowl, 1, k), 0.3, k) for k in range(6)]
    ends = [minimize(fun, START, bounds=BOUNDS, budget=60, rng=k).x for k, fun in enumerate(funs)]
    assert np.mean([bowl(x) for x in ends]) < 1  # random search reaches about 4


def test_the_answer_is_not_in_a_region_where_calls_fail():
    def slope(x):
        return -x.sum() if x @ x < 16 else np.nan

    ends, _ = runs(slope, [-1, -1, -1], 60, bounds=BOUNDS)
    assert all(slope(x) < -4 for x in ends)  # the least value is -6.9


@pytest.mark.parametrize("fixed", [2, 1], ids=["in one corner", "unusable"])
def test_a_large_prior_that_does_not_cover_the_box_leaves_it_to_be_searched(fixed):
    def well(x):
        return -math.exp(-np.sum((x[:2] - 3) ** 2) / 4)

    points = np.c_[np.random.default_rng(0).uniform(-5, -1, (400, 2)), np.full(400, fixed)]
    options = {"bounds": [(-5, 5), (-5, 5), (2, 2)], "prior": (points, list(map(well, points)))}
    ends, _ = runs(well, [-4, -4, 2], 100, **options)
    assert max(map(well, ends)) < -0.8


def test_every_iterate_has_a_value_even_if_it_was_evaluated_long_before():
    for k in range(3):
        result = minimize(Noisy(bowl, 3, k), START, bounds=BOUNDS, budget=80, rng=k)
        assert all(abs(step["fun"] - bowl(step["x"])) < 12 for step in result.history)


@pytest.mark.parametrize("bounds", [None, [(-5, 5)] * 10])
def test_max_time_alone_sets_the_plan_and_its_journal_replays(bounds, monkeypatch, tmp_path):
    fun = Noisy()
    monkeypatch.setattr(time, "monotonic", lambda: len(fun.points))  # a call takes a second
    options = {"x0": [3] * 10, "bounds": bounds, "rng": 0, "journal": tmp_path / "run.jsonl"}
    first = minimize(fun, max_time=100, **options)
    assert 90 <= first.nfev <= 101 and bowl(first.x) < 4  # f is 40 at the start
    second = minimize(fun, max_time=100, **options)  # a replay that diverged would warn
    assert second.nfev == len(fun.points) > 180
