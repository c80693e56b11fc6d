"""The global search's Gaussian process, against textbook formulas and finite differences."""

import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal
from threadpoolctl import ThreadpoolController

from seqdfo import minimize
from seqdfo._solver.methods.global_search import gaussian_process
from seqdfo._solver.methods.global_search.gaussian_process import (
    FAILED,
    Data,
    Kernel,
    Posterior,
    negative_log_likelihood,
)

from helpers.functions import bowl

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def data_and_kernel():
    rng = np.random.default_rng(0)
    data = Data(rng.random((12, 2)), rng.normal(size=12), rng.choice([0, 1, 2, FAILED], 12))
    return data, Kernel(0.3, 1.2, 0.2, 0.05, 0.7, np.array([0.4, 0.9]))


def test_the_likelihood_is_that_of_a_multivariate_normal(data_and_kernel):
    data, kernel = data_and_kernel
    matern = kernel.matern(data.points, data.points)[0]
    density = multivariate_normal(cov=1 + sum(kernel.parts(data, matern))).logpdf(data.values)
    assert negative_log_likelihood(kernel, data)[0] == pytest.approx(
        -density - 6 * np.log(math.tau)
    )


def test_the_likelihoods_gradient_matches_finite_differences(data_and_kernel):
    data, kernel = data_and_kernel

    def value(logarithms):
        numbers = np.exp(logarithms)
        return negative_log_likelihood(Kernel(*numbers[:5], numbers[5:]), data)[0]

    expected = approx_fprime(np.log(np.hstack(kernel)), value, 1e-7)
    assert negative_log_likelihood(kernel, data)[1] == pytest.approx(expected, abs=1e-4)


def test_the_evidence_of_a_gain_follows_from_conditioning_a_normal_vector(data_and_kernel):
    data, kernel = data_and_kernel
    pair = np.array([[0.1, 0.2], [0.7, 0.4]])
    of_values = 1 + sum(kernel.parts(data, kernel.matern(data.points, data.points)[0]))
    with_values = [1, -1] @ kernel(pair, data.points)
    weights = np.linalg.solve(of_values, with_values)
    variance = [1, -1] @ kernel(pair, pair) @ [1, -1] - weights @ with_values
    expected = weights @ data.values / variance**0.5
    assert Posterior(kernel, data).evidence_of_gain(*pair) == pytest.approx(expected)


def test_a_batch_is_what_one_point_at_a_time_gives_if_each_value_is_as_predicted(data_and_kernel):
    data, kernel = data_and_kernel
    candidates = np.random.default_rng(1).random((50, 2))
    for row in Posterior(kernel, data).most_promising(candidates, 6):
        model, point = Posterior(kernel, data), candidates[[row]]
        assert model.lower_bounds(candidates).argmin() == row
        data = Data(*map(np.concatenate, zip(data, (point, model.means(point), [0]), strict=True)))


def test_the_model_uses_one_blas_thread_and_fun_keeps_the_users_setting(monkeypatch):
    blas, in_model, in_fun = ThreadpoolController().select(user_api="blas"), set(), set()
    if not blas.info():
        pytest.skip("threadpoolctl cannot control this BLAS")

    def recording(function, threads):
        def recorded(*arguments):
            threads.update(library["num_threads"] for library in blas.info())
            return function(*arguments)

        return recorded

    # Every computation of the model needs distances.
    monkeypatch.setattr(gaussian_process, "cdist", recording(gaussian_process.cdist, in_model))
    with blas.limit(limits=2):
        minimize(recording(bowl, in_fun), [-4, 4, -4], budget=30, bounds=[(-5, 5)] * 3, rng=0)
    assert (in_model, in_fun) == ({1}, {2})
