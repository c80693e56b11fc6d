"""Algorithm 1 and its accounting."""

import math
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from seqdfo._direct_search.algorithm import direct_search, unit_directions
from seqdfo._direct_search.hypothesis_tests import fixed_test, sequential_test
from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.oracle import BudgetSpent, Oracle
from seqdfo._direct_search.parameters import Parameters
from seqdfo._direct_search.simulated_oracles import ProportionalOracle, SimulatedOracle

rng = np.random.default_rng


def path(oracle, x0, test, seed=0, **parameters):
    steps = []
    with suppress(BudgetSpent):
        for x, delta, accepted in direct_search(
            oracle, x0, test, Parameters(**parameters), rng(seed)
        ):
            steps.append((oracle.evaluations, x.tolist(), delta, accepted))
    return steps


def holed_bowl(x):
    return math.nan if x[0] > 4 else math.inf if x[1] > 4 else float(x @ x)


@given(
    test=st.sampled_from([sequential_test, fixed_test]),
    variance=st.sampled_from([0, 1e-4, 0.01, 1]),
    budget=st.integers(1, 3000),
    offset=st.sampled_from([0, 1e17]),  # beside the larger, the noise rounds away
    seed=st.integers(0, 99),
)
def test_block_oracle_equals_one_call_at_a_time(test, variance, budget, offset, seed):
    noise, calls = rng(seed), []

    def f(x):
        return holed_bowl(x) + offset

    def noisy(x):
        calls.append(x)
        return f(x) + math.sqrt(variance) * noise.standard_normal()

    plain = Oracle(noisy, budget, variance)
    block = SimulatedOracle(f, noise_stream(rng(seed), variance), budget, variance)
    assert path(block, np.full(3, 3.8), test, seed) == path(plain, np.full(3, 3.8), test, seed)
    assert block.evaluations == len(calls) == budget - budget % 2


def test_against_a_transcription_of_the_paper():
    noise, directions = rng(5), unit_directions(rng(0), 4)
    x, delta, used, expected = np.full(4, 3.0), 1.0, 0, []
    while len(expected) < 60:
        trial, total = x + delta * next(directions), 0.0
        accuracy = 0.5 * delta**2 * (1 - 0.95**2) / (2 * (1.3**2 - 0.95**2))
        while abs(total) < 2 * 0.25 / (2 * math.e * accuracy):
            here, there = (p @ p + 0.5 * noise.standard_normal() for p in (x, trial))
            total, used = total + 0.5 * delta**2 - (here - there), used + 2
        x, delta = (trial, 1.3 * delta) if total < 0 else (x, 0.95 * delta)
        expected.append((used, x.tolist(), delta, total < 0))
    oracle = SimulatedOracle(lambda x: x @ x, noise_stream(rng(5), 0.25), used, 0.25)
    assert path(oracle, np.full(4, 3.0), sequential_test) == expected


def test_directions_are_uniform_on_the_sphere():
    directions = unit_directions(rng(1), 3)
    sample = np.array([next(directions) for _ in range(5000)])
    assert np.allclose(np.linalg.norm(sample, axis=1), 1)
    assert stats.kstest(sample[:, 0], stats.uniform(-1, 2).cdf).pvalue > 0.001  # Archimedes


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_a_value_that_is_not_finite_rejects_and_is_charged(bad):
    oracle = Oracle(lambda x: bad if x.any() else 0.0, 6, 1.0)
    assert [(used, ok) for used, _, _, ok in path(oracle, np.zeros(2), fixed_test)] == [
        (2, False),
        (4, False),
        (6, False),
    ]


@pytest.mark.parametrize("delta0", [1e-3, 1e-140])
def test_a_huge_sample_size_spends_the_budget_and_allocates_nothing(delta0):
    oracle = SimulatedOracle(lambda x: -1e9 * abs(x[0]), noise_stream(rng(0), 1), 20_001, 1)
    tracemalloc.start()
    steps = path(oracle, np.zeros(2), fixed_test, delta0=delta0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert steps == [] and oracle.evaluations == 20_000 and peak < 500_000


@pytest.mark.parametrize(("sign", "limit"), [(1, 1e-150), (-1, 1e150)])
def test_step_size_out_of_range_ends_the_run(sign, limit):
    oracle = Oracle(lambda x: sign * float(x @ x), 10**6, 0.0)
    used, _, delta, _ = path(oracle, np.zeros(1), sequential_test, theta=0.5, gamma=4)[-1]
    assert used < 10**4 and 0.25 < delta / limit < 4


def test_proportional_noise():
    oracle = ProportionalOracle(lambda x: x[0], noise_stream(rng(0), 0.01), 20_000, 0.01)
    here, there = np.array([3.0]), np.array([-4.0])
    observations = oracle.observations(here, there, 0.0)
    assert oracle.observation_variance(here, there) == pytest.approx(0.25)
    assert np.var([next(observations) for _ in range(10_000)]) == pytest.approx(0.25, rel=0.06)
