"""What the search step adds to Algorithm 1."""

import numpy as np
import pytest
from functions import Noisy, bowl

from seqdfo import load_problem, minimize

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("name", "n"), [("ROSENBR", 2), ("TRIDIA", 50), ("SSBRYBND", 10)])
def test_the_search_step_gets_ten_times_closer_than_algorithm_1(name, n):
    problem = load_problem(name, n)  # each has f* = 0

    def median_gap(search):
        funs = [Noisy(problem.f, 0.1, seed) for seed in range(3)]
        found = [minimize(fun, problem.x0, budget=10_000, rng=9, search=search) for fun in funs]
        return np.median([problem.f(result.x) for result in found])

    assert median_gap(search=True) < median_gap(search=False) / 10


def test_a_scout_finds_the_lower_valley():
    def two_valleys(x):
        return min(np.sum((x - 3) ** 2), np.sum((x + 3) ** 2) - 5)

    assert two_valleys(minimize(Noisy(two_valleys), [4, 4], budget=10_000, rng=0).x) < -4.9


def test_a_minimum_far_beyond_the_first_step_size():
    result = minimize(Noisy(lambda x: bowl(x / 1e4), 0.01), np.zeros(3), budget=3000, rng=0)
    assert bowl(result.x / 1e4) < 0.01


@pytest.mark.parametrize(
    ("f", "farthest"),
    [
        (lambda x: np.tanh(bowl(x) / 10), 1e3),  # it levels off
        (lambda x: bowl(x[:2]), 1e4),  # it ignores a variable
        (lambda x: 0.0, 1e6),
    ],
)
def test_probes_do_not_run_away_where_f_is_flat(f, farthest):
    for seed in range(5):
        fun = Noisy(f, 0.05, seed)
        minimize(fun, [3, 3, 3], budget=3000, rng=seed)
        assert np.abs(fun.points).max() < farthest


def test_values_that_are_only_0_or_1():
    def chance(x):
        return 1 - 0.9 * np.exp(-bowl(x) / 4)  # 0.6 at the start, and 0.1 at best

    def found(seed):
        coin = np.random.default_rng(seed)
        return minimize(lambda x: coin.random() < chance(x), [0, -0.5], budget=2000, rng=seed).x

    assert np.median([chance(found(seed)) for seed in range(20)]) < 0.35
