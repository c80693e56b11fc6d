"""The default method on the kinds of trouble that simulations bring, each with a known optimum."""

import math

import numpy as np
import pytest

from seqdfo import minimize

from helpers.functions import bowl

pytestmark = pytest.mark.filterwarnings("error")
START = [3, -2, 4, -1]


def share_left(mean, observe, x0, least=0.0, *, seeds=3, paired=False, **options):
    """The median share of the start's gap. `observe(x, rng)` has the mean `mean(x)`."""

    def run(k):
        stream = np.random.default_rng(100 + k)

        def fun(x, seed=None):
            return observe(x, np.random.default_rng(seed) if paired else stream)

        return mean(minimize(fun, x0, rng=k, paired=paired, **options).x)

    return (np.median([run(k) for k in range(seeds)]) - least) / (mean(np.array(x0)) - least)


def gaussian(f, deviation):
    return lambda x, rng: f(x) + deviation * rng.normal()


@pytest.mark.parametrize("bounded", [False, True])
def test_units_do_not_change_the_answer(bounded):
    def left(units):
        def f(x):
            return 1e-7 * bowl(x / units)

        bounds = np.outer(units, [-6, 5]) if bounded else None
        return share_left(f, gaussian(f, 1e-8), units * START, seeds=1, budget=400, bounds=bounds)

    assert max(left(np.array([1e-12, 1, 1e6, 1e-2])), left(np.ones(4))) < 1e-3


@pytest.mark.parametrize("bounded", [False, True])
def test_counts_on_variables_of_different_sizes(bounded):
    units = np.array([2e-4, 1, 50, 3e4])

    def f(x):
        return bowl(x / units)

    def observe(x, rng):
        return rng.poisson(min(f(x), 1e15))

    bounds = np.outer(units, [-6, 5]) if bounded else None
    assert share_left(f, observe, units * START, budget=1000, bounds=bounds) < 5e-3


def test_an_entry_of_x0_that_is_near_zero_by_chance():
    assert share_left(bowl, gaussian(bowl, 0.1), [3, 0.01, 4, -2], budget=500) < 1e-3


def test_rates_that_do_harm_near_their_bound():
    def cost(x):
        return np.sum(x + 1 / x)

    def observe(x, rng):
        return np.sum(rng.exponential(x) + 1 / x)

    assert share_left(cost, observe, [20] * 6, 12, budget=600, bounds=[(1e-3, None)] * 6) < 0.05


@pytest.mark.parametrize(
    ("observe", "most"),
    [
        (lambda x, rng: bowl(x) * rng.lognormal(-0.5), 1e-4),
        (lambda x, rng: rng.poisson(bowl(x)), 2e-2),
        (lambda x, rng: bowl(x) + 26 * rng.normal(), 5e-2),
        (lambda x, rng: bowl(x) + rng.normal() + 500 * rng.normal() * (rng.random() < 0.05), 3e-3),
        (lambda x, rng: bowl(x) + 0.2 * rng.normal() + 800 * (rng.random() < 0.04), 1e-3),
        (lambda x, rng: math.nan if rng.random() < 0.25 else bowl(x) + 0.2 * rng.normal(), 1e-3),
    ],
    ids=["lognormal", "counts", "as large as the gap", "wild", "losses anywhere", "failures"],
)
def test_noise(observe, most):
    assert share_left(bowl, observe, START, seeds=7, budget=1000) < most


def test_values_that_are_only_0_or_1():
    def chance(x):
        return 1 - 0.9 * np.exp(-bowl(x) / 4)

    left = share_left(chance, lambda x, rng: rng.random() < chance(x), [0, -0.5], 0.1, budget=1000)
    assert left < 0.1


@pytest.mark.parametrize("paired", [False, True])
def test_rare_losses_count_where_they_depend_on_x(paired):
    """The typical value is least at (1, 1), where the mean is 8. The mean is least at (0, 1)."""

    def mean(x):
        return bowl(x) + 8 * (x[0] > 0)

    def observe(x, rng):
        return bowl(x) + 0.1 * rng.normal() + 100 * (x[0] > 0 and rng.random() < 0.08)

    assert share_left(mean, observe, [-2, 3], 1, seeds=7, budget=2000, paired=paired) < 0.15


def test_many_variables_still_average_out_the_noise():
    """In too narrow a region, chance steps outrun the values, and leave 1% for ever."""
    assert share_left(bowl, gaussian(bowl, 1), np.zeros(100), seeds=1, budget=10_000) < 5e-3


@pytest.mark.parametrize("beyond", [math.nan, math.inf, 1e12])
def test_it_slides_along_a_wall(beyond):
    def observe(x, rng):
        return bowl(x) + 0.05 * rng.normal() if x[0] + 2 * x[1] <= 0.5 else beyond

    assert 0 <= share_left(bowl, observe, [-3, -2, 4], 1.25, budget=700) < 5e-3


def test_it_finds_a_corner_between_walls():
    def observe(x, rng):
        return bowl(x) + 0.05 * rng.normal() if max(x[0], x[1] + x[2] - 1) <= 0 else math.nan

    assert 0 <= share_left(bowl, observe, [-3, -2, 1], 1.5, budget=1000) < 1e-2


@pytest.mark.parametrize(
    ("f", "budget", "most"),
    [
        (lambda x: bowl(x) + 3 * np.sum(1 - np.cos(6 * (x - 1))), 1500, 0.05),
        (lambda x: np.abs(x - 1).sum(), 300, 0.03),
        (lambda x: np.floor(2 * np.abs(x - 1)).sum(), 300, 0.01),
    ],
    ids=["rugged", "kinked", "stepped"],
)
def test_shapes(f, budget, most):
    assert share_left(f, gaussian(f, 0.1), START, budget=budget) < most


def test_pairing_minimises_the_mean_and_not_one_path():
    """One path's optimum leaves 4 / 26 of the gap on average, and the shared term drowns all."""

    def observe(x, rng):
        return bowl(x - rng.normal(size=4)) + 1000 * rng.normal()

    assert share_left(bowl, observe, START, budget=1500, paired=True) < 0.02
