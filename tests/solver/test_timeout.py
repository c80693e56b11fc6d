"""Calls that hang."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from seqdfo import Optimizer, minimize

from helpers.functions import bowl, comparable, is_alive, posix_only, seeded_bowl

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = {"x0": [5, -3], "budget": 40, "rng": 0, "paired": True}


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(("workers", "search"), [(1, True), (2, False)])
def test_a_call_is_ended_with_its_children_and_fails(tmp_path, workers, search):
    options, calls = OPTIONS | {"search": search, "batch_size": 2}, []
    minimize(lambda x, seed: calls.append((*x, seed)) or seeded_bowl(x, seed), **options)
    bad, pids = calls[9], tmp_path / "pids"

    def fun(x, seed):
        if (*x, seed) == bad:  # an orphan in the background, and a child
            script = '(sleep 600 & echo $! >> "$0"); echo $$ >> "$0"; exec sleep 600'
            subprocess.run(["sh", "-c", script, pids])
        assert not pids.exists() or workers > 1 or not any(map(is_alive, pids.read_text().split()))
        return seeded_bowl(x, seed)

    journal = tmp_path / "run.jsonl"
    result = minimize(fun, timeout=2, workers=workers, journal=journal, **options)
    failing = minimize(
        lambda x, seed: np.nan if (*x, seed) == bad else seeded_bowl(x, seed), **options
    )
    assert result.nfail == failing.nfail > 0 and result.x.tolist() == failing.x.tolist()
    assert "ran out of time" in result.message
    assert pids.read_text() and not any(map(is_alive, pids.read_text().split()))
    assert comparable(minimize(pytest.fail, journal=journal, **options)) == comparable(failing)


@pytest.mark.slow
def test_a_first_call_that_its_own_generator_makes_hang():
    def fun(x, noise, first=np.random.default_rng(0).random()):  # noqa: B008
        time.sleep(600 * (noise.random() == first))
        return bowl(x)

    with pytest.warns(UserWarning, match="first calls hung"):
        result = minimize(fun, [5], args=np.random.default_rng(0), budget=20, timeout=1)
    assert result.nfail == 2


def test_engines_that_cannot_end_a_call_say_so():
    with ThreadPoolExecutor(1) as threads:
        for workers in threads, map:
            with pytest.raises(ValueError, match="cannot end a call"):
                minimize(pytest.fail, timeout=1, workers=workers, **OPTIONS)
    with pytest.raises(ValueError, match="cannot end your calls"):
        Optimizer(timeout=1, **OPTIONS)
    for timeout in 0, -1, "1":
        with pytest.raises(ValueError, match="timeout must be"):
            minimize(pytest.fail, timeout=timeout, **OPTIONS)
