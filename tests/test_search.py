"""What the search step adds to Algorithm 1."""

import numpy as np
import pytest
from functions import Noisy, bowl

from seqdfo import load_problem, minimize
from seqdfo._box import Box
from seqdfo._solver.search.hazard import fit_hazard
from seqdfo._solver.search.surface import fit
from seqdfo._solver.search.units import Units

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(("name", "n"), [("ROSENBR", 2), ("TRIDIA", 50), ("SSBRYBND", 10)])
def test_the_search_step_gets_ten_times_closer_than_algorithm_1(name, n):
    problem = load_problem(name, n)  # each has f* = 0

    def median_gap(search):
        funs = [Noisy(problem.f, 0.1, seed) for seed in range(3)]
        found = [minimize(fun, problem.x0, budget=6000, rng=9, search=search) for fun in funs]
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
    for seed in range(3):
        fun = Noisy(f, 0.05, seed)
        minimize(fun, [3, 3, 3], budget=1500, rng=seed)
        assert np.abs(fun.points).max() < farthest


@pytest.mark.parametrize("seeds", [1, 60])
def test_a_surface_recovers_a_quadratic_despite_wild_values_and_seed_effects(seeds):
    rng = np.random.default_rng(0)
    gradient, hessian = np.array([1, -2, 0.5]), np.array([[4, 1, 0], [1, 3, -1], [0, -1, 2]])
    z, groups = rng.uniform(-0.6, 0.6, (600, 3)), np.arange(600) % seeds
    values = z @ gradient + np.vecdot(z @ hessian, z) / 2 + 0.01 * rng.normal(size=600)
    values += 5 * rng.normal(size=seeds)[groups] + 1e6 * (np.arange(600) < 20)
    surface = fit(z, values, np.ones(600), groups, heading=np.array([0.6, 0.8, 0]))
    found = (surface.directions * surface.curvatures) @ surface.directions.T
    assert surface.gradient == pytest.approx(gradient, abs=0.01)
    assert found == pytest.approx(hessian, abs=0.05)
    assert np.flatnonzero(surface.wild).tolist() == list(range(20))


def test_a_hazard_is_found_where_there_is_one_and_seldom_elsewhere():
    rng = np.random.default_rng(0)

    def fitted(rate):
        z = rng.normal(size=(1500, 2)) / 2
        return fit_hazard(z, 50.0 * (rng.random(1500) < rate(z)), np.eye(2))

    edge = fitted(lambda z: 0.06 * (z[:, 0] > 0))
    assert edge(np.array([[-0.6, 0], [0.6, 0]])) == pytest.approx([0, 3], abs=0.8)
    assert sum(fitted(lambda z: 0.03) is not None for _ in range(40)) <= 4


def test_units_keep_the_start_the_scale_and_the_bounds():
    x0, box = np.array([8, 0.3, 5, -2.0]), Box(*np.array([[0.1, 0, 5, -np.inf], [np.inf, 1, 5, 0]]))
    units = Units(x0, np.array([4, 0.25, 1, 1]), box)
    assert np.array_equal(units.points(np.zeros(3)), x0)
    assert (units.points(np.full(3, -1e-6)) - x0) == pytest.approx([-4e-6, -25e-8, 0, -1e-6])
    assert np.array_equal(units.points(units.box.lower)[:3], box.lower[:3])
    assert units.points(units.box.lower + 1e-9)[:2] == pytest.approx([0.1, 0], abs=1e-8)
