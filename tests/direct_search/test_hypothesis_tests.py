"""The tests' decisions, error rates and sample sizes, against the paper's formulas."""

import math
from itertools import count, repeat

import numpy as np
import pytest
from scipy import stats

from seqdfo._direct_search.hypothesis_tests import (
    TESTS,
    boundary_test,
    fixed_gaussian_test,
    fixed_test,
    sequential_test,
)
from seqdfo._direct_search.noise import LAWS
from seqdfo.theory._simulation import run_test


def decide(test, values, *arguments):
    """The decision, and the number of observations that it took."""
    drawn = count()
    return test((y for y, _ in zip(values, drawn, strict=False)), *arguments), next(drawn)


def test_worked_decisions():
    accuracy = 1 / (5 * math.e)  # the boundary is 2.5 for Var(Y) = 1
    assert decide(sequential_test, [1, -2, -1, -1, 9], 1, accuracy) == (True, 4)
    assert decide(sequential_test, [2, 1, -9], 1, accuracy) == (False, 2)
    assert decide(fixed_test, [5, -1, -1, -3, 9], 1, 0.55) == (
        True,
        4,
    )  # m = ceil(3.3); the sum is 0


@pytest.mark.parametrize("test", TESTS.values())
def test_without_noise_one_observation_decides(test):
    assert [decide(test, repeat(y), 0.0, 0.1) for y in (-1e-9, 0.0, 1e-9)] == [
        (True, 1),
        (True, 1),
        (False, 1),
    ]


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("single", 1),
        ("sequential_tight", 140),
        ("sequential", 184),
        ("sequential_free", 1000),
        ("fixed_gaussian", 29),
        ("fixed_cantelli", 250),
        ("fixed", 1000),
    ],
)
def test_how_long_each_test_listens(name, size):
    assert decide(TESTS[name], repeat(-1), 1000, 1) == (True, size)
    assert decide(TESTS[name], repeat(1), 1000, 1) == (False, size)


def test_the_fixed_test_is_a_case_of_general_boundaries():
    boundaries = [(-math.inf, math.inf)] * 3 + [(0, 0)]
    for values in np.random.default_rng(0).standard_normal((200, 6)):
        assert decide(boundary_test, values, boundaries) == decide(fixed_test, values, 1, 0.5)


@pytest.mark.parametrize("mu", [-2, 0.5, math.e, 10, 30])
def test_sequential_test_against_wald(mu):
    """With Siegmund's correction for overshoot, Wald's formulas are nearly exact."""
    deviation, rng = 60, np.random.default_rng(1)
    accepted, size = run_test(sequential_test, mu, deviation**2, 1, 3000, rng)
    boundary = deviation**2 / (2 * math.e) + 0.583 * deviation
    exponent = 2 * boundary * mu / deviation**2
    assert accepted.mean == pytest.approx(
        1 / (1 + math.exp(exponent)), abs=4 * accepted.error + 1e-3
    )
    wald = boundary / mu * math.tanh(exponent / 2)
    assert size.mean == pytest.approx(wald, abs=4 * size.error + 0.01 * wald)
    assert accepted.mean <= 1 / mu if mu > 0 else accepted.mean >= 0.5


@pytest.mark.parametrize(("test", "m"), [(fixed_test, 400), (fixed_gaussian_test, 12)])
@pytest.mark.parametrize("mu", [-1, 0.5, 2])
def test_fixed_tests_against_the_normal_law(test, m, mu):
    accepted, size = run_test(test, mu, 400, 1, 3000, np.random.default_rng(2))
    assert size.mean == m
    assert accepted.mean == pytest.approx(stats.norm.cdf(-mu * m**0.5 / 20), abs=4 * accepted.error)


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        ("gaussian", stats.norm()),
        ("uniform", stats.uniform(-(3**0.5), 12**0.5)),
        ("student_t", stats.t(3, scale=3**-0.5)),
        ("skewed", stats.expon(-1)),
    ],
)
def test_noise_laws_have_mean_0_and_variance_1(law, reference):
    assert reference.stats() == pytest.approx((0, 1))
    assert stats.kstest(LAWS[law](np.random.default_rng(3), 20_000), reference.cdf).pvalue > 0.001


def test_opposed_skew_survives_in_y():
    here, there = LAWS["opposed_skew"](np.random.default_rng(4), 1_000_000).reshape(-1, 2).T
    for values in (here, there):
        assert (values.mean(), values.var()) == pytest.approx((0, 1), rel=0.1, abs=0.006)
    assert stats.skew(there - here) == pytest.approx(-19.9 / math.sqrt(2), rel=0.1)
