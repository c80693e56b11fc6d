"""Difficult constraints: equalities, kinks, integer limits, odd units and bad starts."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, linprog

from seqdfo import Optimizer, minimize
from seqdfo._box import Box
from seqdfo._solver.inputs.constraints import Constraints
from seqdfo._solver.methods.domain.linear_sizes import longest_moves

from helpers.functions import at_least_zero, bowl, runs

pytestmark = pytest.mark.filterwarnings("error")
WEIGHTS = np.array([0.5, 0.3, 0.15, 0.05, 0])


def start_of(x0, **options):
    with pytest.warns(UserWarning, match="x0 is not feasible"):
        return Optimizer(x0, budget=50, **options).ask()[0].x


@pytest.mark.parametrize(("least", "width"), [(0, 0), (1e-6, 0), (1e-6, 1e-6)])
def test_weights_that_sum_to_one(least, width):
    def f(x):
        return 50 * np.sum((x - WEIGHTS) ** 2)

    total = LinearConstraint(np.ones(5), 1 - width, 1 + width)
    ends, points = runs(f, [0.2] * 5, 400, bounds=[(least, 1)] * 5, constraints=total)
    assert abs(points.sum(axis=1) - 1).max() < width + 1e-13
    assert max(f(x) for x in ends) < (0.015 if least else 0.01) * f(np.full(5, 0.2))


@pytest.mark.parametrize(("total", "least"), [(0.03, 0.03), (1e-4, 1e-4), (1e-4, -np.inf)])
def test_a_total_far_below_the_upper_bounds_sets_the_scale(total, least):
    def f(x):
        return 50 * np.sum((x / total - WEIGHTS) ** 2)

    start, limit = np.full(5, total / 5), LinearConstraint(np.ones(5), least, total)
    ends, _ = runs(f, start, 200, bounds=[(0, 1)] * 5, constraints=limit)
    assert max(f(x) for x in ends) < 0.02 * f(start)


def test_no_feasible_point_is_further_away_than_the_longest_moves():
    rng, box = np.random.default_rng(0), Box(np.zeros(3), np.full(3, 10.0))
    for _ in range(30):
        matrix, x0 = rng.integers(-1, 4, (2, 3)), rng.uniform(0, 1, 3)
        limits = matrix @ x0 + rng.uniform(0, 1, 2)
        given = LinearConstraint(matrix, ub=limits)
        constraints = Constraints(given, x0, box, np.zeros(3, bool), np.ones(3))
        corners = [linprog(c, matrix, limits, bounds=(0, 10)).x for c in [*np.eye(3), *-np.eye(3)]]
        assert (abs(corners - x0) <= longest_moves(constraints, x0, box) + 1e-9).all()


@pytest.mark.parametrize("limits", [[(1, 1)], [(0.99, np.inf), (-np.inf, 1.01)]])
def test_a_weight_that_has_become_small_grows_again(limits):
    best, start = np.array([0.6, 0.25, 0.05, 0.05, 0.05]), np.full(5, 0.2)

    def f(x):  # the relative entropy, which is flat in log(x) near 0
        return 30 * np.sum(x * np.log(x / best) - x + best)

    total = [LinearConstraint(np.ones(5), *pair) for pair in limits]
    ends, _ = runs(f, start, 100, seeds=8, bounds=[(1e-6, 1)] * 5, constraints=total)
    assert np.mean([f(x) for x in ends]) < 0.03 * f(start)


@pytest.mark.parametrize(
    "limit", [([-1, 1], 0, 0.1), ([1, 1], -np.inf, 0.3001), ([1, 1], 1e-8, 0.4)]
)
def test_a_range_over_decades_stays_logarithmic_unless_a_sum_must_stay_large(limit):
    options = {"bounds": [(1e-8, 1)] * 2, "constraints": LinearConstraint(*limit)}
    ends, _ = runs(lambda x: np.sum((np.log10(x) - [-5.5, -4.5]) ** 2), [0.1, 0.2], 200, **options)
    assert np.median(np.log10(ends), axis=0) == pytest.approx([-5.5, -4.5], abs=0.2)


def test_redundant_equalities_without_bounds_lead_to_the_orthogonal_projection():
    planes = LinearConstraint([[1, 1, 1], [2, 2, 2]], 0, 0)
    ends, points = runs(lambda x: bowl(x - [300, 0, 0]), [0, 0, 0], 500, constraints=planes)
    assert abs(points.sum(axis=1)).max() < 1e-10
    assert np.median(ends, axis=0) == pytest.approx([200, -100, -100], abs=0.1)


def test_an_equality_on_integers():
    options = {"integrality": True, "bounds": [(0, None)] * 3}
    coins = LinearConstraint([3, 5, 7], 100, 100)
    ends, points = runs(
        lambda x: bowl(x - [4, 9, 4]), [30, 2, 0], 300, constraints=coins, **options
    )
    assert (points @ [3, 5, 7] == 100).all() and np.median(ends, axis=0).tolist() == [5, 10, 5]


def test_three_of_many_binaries_are_chosen_though_their_prices_fit_only_but_for_rounding():
    worth, limit = np.random.default_rng(0).permutation(25), LinearConstraint([0.1] * 25, ub=0.3)
    options = {"integrality": True, "bounds": [(0, 1)] * 25, "constraints": limit}
    ends, points = runs(lambda x: -worth @ x, [0] * 25, 200, **options)
    assert points.sum(axis=1).max() == 3 and np.median(ends @ worth) == 24 + 23 + 22


@pytest.mark.parametrize(
    ("slack", "least"),
    [
        (lambda x: np.min(0.5 - x), 0.75),
        (lambda x: 0.5 - np.floor(x.sum()), 4 / 3),
        (lambda x: np.sign(1 - x @ x), (3**0.5 - 1) ** 2),
    ],
    ids=["min", "floor", "sign"],
)
def test_it_slides_along_kinks_and_steps(slack, least):
    ends, points = runs(bowl, [-0.9, 0.3, 0], 300, constraints=at_least_zero(slack))
    assert min(map(slack, points)) >= 0 and np.median([bowl(x) for x in ends]) < least + 0.1


@pytest.mark.parametrize("unit", [1e-15, 1, 1e15])
def test_feasibility_does_not_depend_on_the_units(unit):
    total = at_least_zero(lambda x: 1e4 * unit - x.sum())
    even_split = np.full(7, 1e4 / 7 * unit * (1 + 1e-15))
    assert (Optimizer(even_split, budget=9, constraints=total).ask()[0].x == even_split).all()
    assert start_of(even_split * (1 + 1e-9), constraints=total).sum() <= 1e4 * unit


@pytest.mark.parametrize(
    ("x0", "options", "nearest"),
    [
        ([3, -3], {"constraints": NonlinearConstraint(lambda x: x @ x, None, 2)}, [1, -1]),
        ([1, 1, 1, 1], {"constraints": LinearConstraint(np.ones(4), 1, 1)}, [0.25] * 4),
        ([0, 0], {"constraints": LinearConstraint([3, 5], 11, 11), "integrality": True}, [2, 1]),
        ([0, 0], {"constraints": at_least_zero(lambda x: np.floor(x[0]) - 500)}, [500, 0]),
        ([-1], {"constraints": at_least_zero(lambda x: x[0] - 1 if x[0] > 0 else np.nan)}, [1]),
    ],
    ids=["disc", "equality", "integers", "far step", "undefined"],
)
def test_an_infeasible_start_is_moved_to_a_feasible_point_nearby(x0, options, nearest):
    distance = np.linalg.norm(np.subtract(nearest, x0))
    assert start_of(x0, **options) == pytest.approx(nearest, abs=0.02 * distance)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": [(0, 1)] * 2}, r"row 1 of constraint 0 is \S+, but must be at least 3"),
        ({"bounds": [(0, 0)] * 2}, "row 1 of constraint 0 is 0.0, but must be at least 3"),
        ({"constraints": LinearConstraint([2, 4], 7, 7), "integrality": True}, "exactly 7"),
    ],
)
def test_if_no_point_is_feasible_the_constraint_is_named_before_any_call(options, message):
    options = {"constraints": LinearConstraint([[1, 0], [1, 1]], [0, 3])} | options
    with pytest.raises(ValueError, match=message):
        minimize(pytest.fail, [0, 0], budget=50, **options)


@pytest.mark.parametrize(
    ("x0", "constraints", "start"),
    [
        ([1, 1, 1], LinearConstraint([1, 1, 1], 0, 0), [0, 0, 0]),
        ([0.3, -0.2], LinearConstraint([0, 1], 0), [0.3, 0]),
    ],
)
def test_a_moved_start_holds_no_rounding_error_that_would_pass_for_a_scale(x0, constraints, start):
    assert start_of(x0, constraints=constraints).tolist() == start


@pytest.mark.parametrize("total", [3e-15, 3e12])
def test_a_start_of_zeros_meets_a_total_in_any_units(total):
    start = start_of([0, 0, 0], constraints=LinearConstraint([1, 1, 1], total, total))
    assert start / total == pytest.approx([1 / 3] * 3)
