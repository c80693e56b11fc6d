"""Workers that hold copies of one random generator get independent noise, and the same data."""

import copy
import os
import random
import warnings

import numpy as np
import pytest

from seqdfo import minimize

from helpers.functions import (
    Noisy,
    bowl,
    comparable,
    journal_values,
    seeded_bowl,
)

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = {"x0": [5, -3], "budget": 100, "batch_size": 4, "rng": 0}
MODULE_NOISE = np.random.default_rng(0)


def copying_map(f, items):
    """Act as a map that copies the function anew for each call, as an executor does."""
    return [copy.deepcopy(f)(item) for item in items]


def noises(x, given, folder, model):
    draws = [given.random(), MODULE_NOISE.random(), model["deep"][0].normal(), random.random()]
    draws.append(np.random.random())  # noqa: NPY002
    with (folder / str(os.getpid())).open("a") as file:
        print(*draws, file=file)
    return bowl(x) + given.random()


@pytest.mark.slow
def test_no_two_calls_share_their_noise(tmp_path):
    def run(given, workers):
        args = given, tmp_path, {"deep": [np.random.RandomState(np.random.PCG64(0))]}
        return minimize(noises, args=args, workers=workers, **OPTIONS)

    given = np.random.default_rng(1)
    result = run(given, 2)
    draws = np.concatenate([np.loadtxt(file, ndmin=2) for file in tmp_path.iterdir()])
    assert len(np.unique(draws)) == 5 * result.nfev
    assert given.random() != np.random.default_rng(1).random()  # so a second run would differ


def test_copies_get_the_same_streams_in_any_worker(two_worker_map):
    results = [
        minimize(Noisy(), workers=engine, **OPTIONS) for engine in (two_worker_map, copying_map)
    ]
    assert comparable(results[0]) == comparable(results[1]) and results[0].fun_se > 0.01


def test_copies_spawn_other_children_but_stay_paired(two_worker_map):
    draws = []

    def fun(x, base, seed=None):
        draws.append((seed, base.spawn(1)[0].random()))
        return 0

    for paired in False, True:
        minimize(
            fun, args=np.random.default_rng(0), workers=two_worker_map, paired=paired, **OPTIONS
        )
        seeds, values = map(set, zip(*draws, strict=True))
        assert len(values) == len(set(draws)) == (len(seeds) if paired else len(draws))
        draws.clear()


class Model:
    """Builds its data on first use. The same generator may then make its noise."""

    def __init__(self, noise):
        self.rng, self.noise, self.data = np.random.default_rng(42), noise, None

    def __call__(self, x):
        if self.data is None:
            self.data = self.rng.normal(size=2)
        return self.data[0] + (self.noise and self.noise * self.rng.random())


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("fresh", [False, True])
def test_workers_keep_a_models_data_and_share_no_noise(two_worker_map, tmp_path, noise, fresh):
    engine = copying_map if fresh else two_worker_map
    minimize(Model(noise), workers=engine, journal=tmp_path / "run.jsonl", **OPTIONS)
    values = journal_values(tmp_path / "run.jsonl")
    assert np.array(values) == pytest.approx(Model(0)(None), abs=1e-3)
    assert len(set(values)) == (100 if noise else 1)


@pytest.mark.parametrize("noise", [0, 1e-3])
def test_a_second_run_has_the_same_data_and_other_noise(two_worker_map, noise):
    model = Model(noise)
    first, second = (minimize(model, workers=two_worker_map, **OPTIONS).fun for _ in range(2))
    assert [first, second, model(None)] == pytest.approx([Model(0)(None)] * 3, abs=1e-3)
    assert (first != second) == bool(noise)


def test_data_that_are_built_late_are_kept_too():
    def fun(x, model, seed):
        assert x[0] > 4 or model(x) == Model(0)(x)
        return seeded_bowl(x, seed)

    assert minimize(fun, args=Model(0), workers=copying_map, paired=True, **OPTIONS).x[0] < 4


def test_noise_that_was_drawn_in_advance_is_reported():
    def fun(x, noise, store):
        store.extend([] if store else noise.normal(size=1000))
        return store.pop()

    with pytest.warns(UserWarning, match="copy of one random generator"):
        minimize(fun, args=(np.random.default_rng(0), []), workers=copying_map, **OPTIONS)


MODULE_MODELS = {noise: Model(noise) for noise in (0, 1e-3)}


def module_model(x, noise):
    return MODULE_MODELS[noise](x)


@pytest.mark.slow
def test_a_modules_data_are_built_alike_in_each_worker():
    options = OPTIONS | {"workers": 2, "budget": 400}
    result = minimize(module_model, args=0, **options)
    assert (result.fun, result.fun_se) == (Model(0)(None), 0)
    with pytest.warns(UserWarning, match="drew the same numbers"):
        result = minimize(module_model, args=1e-3, **options)
    assert result.fun == pytest.approx(Model(0)(None), abs=1e-3) and 0 < result.fun_se < 1e-3


def test_noise_that_the_first_calls_do_not_draw_is_reseeded_and_reported():
    def fun(x, noise):
        return bowl(x) + (noise.normal() if x[0] < 4 else 0)

    with pytest.warns(UserWarning, match="drew the same numbers"):
        result = minimize(fun, args=np.random.default_rng(0), workers=copying_map, **OPTIONS)
    assert result.fun_se > 0.3


class Homemade:
    """A generator that nobody else can reseed."""

    def __init__(self, levels):
        self.state, self.levels = 1, levels

    def __call__(self, x):
        self.state = self.state * 48271 % (2**31 - 1)
        return self.state % self.levels


def test_shared_noise_that_cannot_be_prevented_is_reported(two_worker_map):
    options = {"x0": [0], "budget": 2000, "maxiter": 0, "rng": 0, "workers": two_worker_map}
    with pytest.warns(UserWarning, match="copy of one random generator"):
        minimize(Homemade(10**9), **options)
    with warnings.catch_warnings(action="error"):
        coin = np.random.default_rng(0)
        minimize(lambda x: coin.integers(20), **options)
        minimize(bowl, **options)
