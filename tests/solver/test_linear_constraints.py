"""What the default method gains from knowing a linear constraint's matrix."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

from helpers.functions import runs

pytestmark = pytest.mark.filterwarnings("error", "ignore:x0")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("is_equality", [True, False])
@pytest.mark.parametrize("small", [0, 1])
def test_a_total_gives_a_scale_to_the_amounts_that_start_small(sign, is_equality, small):
    def f(x):
        return np.sum((sign * x / 1000 - [5, 3, 2]) ** 2)

    total = LinearConstraint(sign * np.ones(3), 1e4 if is_equality else -np.inf, 1e4)
    bounds = [(0, None) if sign > 0 else (None, 0)] * 3
    x0 = sign * np.array([1e4 - 2 * small, small, small])
    ends, _ = runs(f, x0, 200, seeds=1, bounds=bounds, constraints=total)
    assert f(ends[0]) < 0.5  # f is 38 at the start


@pytest.mark.parametrize("limit", [1e4, 1e20])
def test_a_distant_limit_does_not_hide_a_shallow_well_near_the_start(limit):
    def f(x):
        return 1 - np.exp(-np.sum((x - 2) ** 2) / 8)

    loose = LinearConstraint(np.ones(3), ub=limit)
    ends, points = runs(f, [0, 0, 0], 200, seeds=3, constraints=loose)
    assert max(map(f, ends)) < 0.1  # f is 0.78 at the start
    assert abs(points).max() < 1e4


def test_a_distant_limit_does_not_lead_onto_a_plateau_that_is_better_than_the_start():
    def morse(x):
        return np.sum((1 - np.exp(2 - x)) ** 2)

    options = {"bounds": [(0, None)] * 3, "constraints": LinearConstraint(np.ones(3), ub=1e4)}
    ends, _ = runs(morse, [1, 1, 1], 200, **options)
    assert max(map(morse, ends)) < 0.5  # f is 8.9 at the start, and 3 far away


@pytest.mark.parametrize("total", [1e4, 1e9])
def test_a_total_gives_a_scale_where_only_the_longest_steps_show_through_the_noise(total):
    def f(x):
        return np.sum((x / total - [0.5, 0.3, 0.2]) ** 2) * 2

    options = {"bounds": [(0, None)] * 3, "constraints": LinearConstraint(np.ones(3), ub=total)}
    ends, _ = runs(f, [0, 0, 0], 200, **options)
    assert max(map(f, ends)) < 0.1  # f is 0.76 at the start, and the noise's deviation is 0.1


@pytest.mark.parametrize("upper", [None, 1e6])
def test_small_amounts_of_a_huge_total_keep_their_small_scale(upper):
    def f(x):
        return np.sum((x[:2] - 3) ** 2)

    options = {"bounds": [(0, upper)] * 3, "constraints": LinearConstraint(np.ones(3), 1e6, 1e6)}
    ends, _ = runs(f, [1, 1, 1e6 - 2], 100, seeds=2, **options)
    assert max(map(f, ends)) < 0.5  # f is 8 at the start


def test_an_equality_on_integers_with_unlike_coefficients():
    prices, best = np.array([120, 350, 990, 45]), np.array([10, 3, 8, 5])
    spent = LinearConstraint(prices, prices @ best, prices @ best)
    options = {"bounds": [(0, 40)] * 4, "integrality": [True] * 4, "constraints": spent}
    ends, points = runs(lambda x: np.sum((x - best) ** 2), [0, 0, 9, 33], 50, seeds=1, **options)
    assert (points @ prices == prices @ best).all() and (ends == best).all()


@pytest.mark.slow
def test_it_beats_random_permutations_on_an_assignment_problem():
    costs, ones, identity = np.random.default_rng(3).uniform(0, 10, (6, 6)), np.ones(6), np.eye(6)
    once = LinearConstraint(np.r_[np.kron(identity, ones), np.kron(ones, identity)], 1, 1)
    options = {"bounds": [(0, 1)] * 36, "integrality": [True] * 36, "constraints": once}
    ends, _ = runs(costs.ravel().dot, identity.ravel(), 120, seeds=2, **options)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(6), (200, 120, 1)), axis=2)
    control = costs[np.arange(6), orders].sum(axis=2).min(axis=1)
    assert np.mean(ends @ costs.ravel()) < control.mean()


@pytest.mark.parametrize("unit", [1e-15, 1e15])
def test_an_equality_holds_in_the_units_of_delta0_from_a_start_at_zero(unit):
    def f(x):
        return np.sum((x / unit - [3, 1]) ** 2)

    equal = LinearConstraint([1, -1], 0, 0)
    ends, points = runs(f, [0, 0], 200, seeds=1, delta0=unit, constraints=equal)
    assert abs(points @ [1, -1]).max() < 1e-12 * unit
    assert ends[0] / unit == pytest.approx([2, 2], abs=0.2)


def test_a_feasible_start_is_found_however_far_the_constraint_is():
    far = LinearConstraint([1, 1], lb=1e16)
    _, points = runs(np.sum, [0, 0], 5, seeds=1, constraints=far)
    assert points[0] == pytest.approx([5e15, 5e15], rel=1e-3)
