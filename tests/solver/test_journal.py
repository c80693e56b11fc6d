"""Stopping a run, and going on."""

import errno
import math
import os
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest

from seqdfo import Optimizer, Status, minimize
from seqdfo._direct_search import algorithm
from seqdfo._solver.journal import locking

from helpers.commands import ROOT
from helpers.functions import Noisy, bowl, comparable, for_both_methods, posix_only, seeded_bowl

pytestmark = pytest.mark.filterwarnings("error")


class JournaledRun:
    """Call it to run or resume `minimize` on one journal. `calls` lists the new calls of fun."""

    def __init__(self, path):
        self.path, self.calls = path, []
        self.options = {"x0": [5, -3], "budget": 120, "paired": True, "journal": path}

    def fun(self, x, seed):
        self.calls.append((*x, seed))
        return seeded_bowl(x, seed) if seed % 23 else [math.nan, math.inf][seed % 2]

    def __call__(self, **options):
        self.calls = []
        return minimize(self.fun, **self.options | options)

    def lines(self):
        return self.path.read_bytes().splitlines(keepends=True)


@pytest.fixture
def run(tmp_path):
    return JournaledRun(tmp_path / "new földer" / "run.jsonl")


@for_both_methods
@pytest.mark.parametrize("rng", [None, 4])
def test_a_run_cut_at_any_byte_ends_as_the_whole_one(run, search, rng):
    run.options |= {"search": search, "rng": rng, "batch_size": 4, "bounds": [(0, None), (-4, 4)]}
    whole, calls, text = comparable(run()), run.calls, run.path.read_bytes()
    first = len(run.lines()[0]) if rng is None else 0  # until then, there is no run to go on with
    for size in [*range(first, len(text), 2503), first + 9, len(text) - 1, len(text)]:
        run.path.write_bytes(text[:size])
        assert comparable(run()) == whole and run.path.read_bytes().strip() == text.strip()
        assert run.calls == calls[max(0, text[: size + 1].count(b"\n") - 1) :]
    assert rng is None or comparable(run(journal=None)) == whole


def test_an_unseeded_generator_goes_on_from_the_journals_state(run):
    results = [run(rng=np.random.Generator(np.random.MT19937())) for _ in range(2)]
    assert comparable(results[0]) == comparable(results[1]) and not run.calls


KILLED = """
import os, sys, numpy as np, seqdfo
def fun(x, seed, calls=[]):
    calls.append(x)
    if len(calls) == 70:
        os.kill(os.getpid(), 9)
    return float(np.sum((x - 1) ** 2)) + seed / 2**31
seqdfo.minimize(fun, [5, -3], budget=120, paired=True, rng=0, journal=sys.argv[1])
"""


@posix_only
def test_after_kill_9_only_the_call_in_flight_is_repeated(run):
    assert subprocess.run([sys.executable, "-c", KILLED, run.path]).returncode == -9
    run.fun = lambda x, seed: run.calls.append(x) or bowl(x) + seed / 2**31
    resumed = run(rng=0)
    assert len(run.calls) == resumed.nfev - 69
    assert comparable(resumed) == comparable(run(rng=0, journal=None))


@for_both_methods
def test_a_larger_budget_goes_on_and_pays_for_nothing_twice(run, search):
    run.options |= {"search": search, "rng": 0}
    paid = []
    for budget in 5, 60, 61, 1000:  # the first is too small for a model
        result = run(budget=budget)
        paid += run.calls
        assert budget - 2 <= result.nfev == len(paid) <= budget
        assert search or len(set(paid)) == len(paid)
        assert comparable(run(budget=budget)) == comparable(result) and not run.calls
    assert bowl(result.x) < 0.5


@for_both_methods
def test_a_run_goes_on_after_other_limits(run, search, monkeypatch):
    run.options |= {"search": search, "rng": 0, "budget": 400}
    monkeypatch.setattr(time, "monotonic", lambda: len(run.calls))
    paid = []
    for limit in {"maxiter": 2}, {"max_time": 45}, {"maxiter": 1}, {"max_time": 66}, {}:
        result = run(**limit)
        paid += run.calls
    assert result.status is Status.BUDGET_SPENT and result.nfev == len(paid)
    assert search or len(set(paid)) == len(paid)
    assert comparable(run()) == comparable(result) and not run.calls


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x0": [5, -2]}, "its x0 is"),
        ({"bounds": [(0, 9), (None, None)]}, "its bounds is"),
        ({"search": False}, "its search is"),
        ({"batch_size": 2}, "its batch_size is"),
        ({"delta0": [1, 2]}, "its delta0 is"),
        ({"test": lambda *_: True}, "its test is"),
        ({"rng": 1}, "another rng"),
        ({"budget": 50}, "more than the budget"),
    ],
)
def test_another_problem_is_refused(run, change, message):
    run(rng=0)
    run.path.write_bytes(text := run.path.read_bytes()[:-5])
    with pytest.raises(ValueError, match=f"run.jsonl .*{message}"):
        run(**change)
    assert run.path.read_bytes() == text and not run.calls


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda lines: [*lines[:9], *lines[10:]], "damaged at line 10"),
        (lambda lines: [*lines[:9], lines[9][:30] + b"\n", *lines[10:]], "damaged at line 10"),
        (lambda lines: [*lines[:-1], lines[-1].replace(b'"x":[', b'"x":[1')], "damaged at line"),
        (lambda lines: [lines[0][:40] + b"\n", *lines[1:]], "damaged at line 1"),
        (lambda lines: [lines[0].replace(b'"version":1', b'"version":2')], "version 2"),
        (lambda lines: [b"my notes"], "not a seqdfo journal"),
        (lambda lines: [b'{"a": 1}\n'], "not a seqdfo journal"),
    ],
)
def test_damage_is_refused(run, spoil, message):
    run(rng=0)
    run.path.write_bytes(text := b"".join(spoil(run.lines())))
    with pytest.raises(ValueError, match=f"run.jsonl .*{message}"):
        run()
    assert run.path.read_bytes() == text and not run.calls


def test_a_journal_that_an_editor_has_saved(run):
    whole = comparable(run())
    text = b"".join(run.lines()[:50]).replace(b"\n", b"\r\n")
    run.path.write_bytes(b"\xef\xbb\xbf" + text + b"\r\n")
    assert comparable(run()) == whole == comparable(run())


def test_one_run_at_a_time_and_trials_outlive_their_optimizer(run):
    optimizer = Optimizer(**run.options, batch_size=4)
    for trial in optimizer.ask():
        optimizer.tell(trial, 1.0)
    first, *others = optimizer.ask()
    optimizer.tell(first, 2.0)
    with pytest.raises(ValueError, match=r"run\.jsonl is in use"):
        run(batch_size=4)
    del optimizer
    with Optimizer(**run.options, batch_size=4) as successor:
        successor.tell(others[0], 3.0)
        assert successor.ask()[: len(others) - 1] == others[1:] and successor.result.nfev == 4


def test_values_that_cannot_be_replayed_are_kept(run, monkeypatch):
    run.options |= {"search": False, "rng": 0, "budget": 300}
    before, text = run(), run.path.read_bytes()
    directions = algorithm.unit_directions
    monkeypatch.setattr(algorithm, "unit_directions", lambda *a: (-d for d in directions(*a)))
    with pytest.warns(UserWarning, match="cannot be replayed"):
        same = run()
    assert (same.x.tolist(), same.fun, run.calls) == (before.x.tolist(), before.fun, [])
    with pytest.warns(UserWarning, match="cannot be replayed"):
        after = run(budget=600)
    assert run.calls[0][:2] == tuple(before.x) and after.nfev == before.nfev + len(run.calls) <= 600
    assert run.path.read_bytes().startswith(text)
    assert comparable(run(budget=600)) == comparable(after) and not run.calls


def test_a_function_that_was_mended_at_x0_goes_on(run):
    with pytest.raises(ValueError, match="finite at x0"):
        minimize(lambda x, seed: math.nan, **run.options)
    assert run().nfev == 20 + len(run.calls)


@posix_only
def test_a_costly_value_is_synced_before_the_next_call(run, monkeypatch):
    synced = []
    monkeypatch.setattr(time, "monotonic", lambda: 1 + len(run.calls))
    monkeypatch.setattr(os, "fsync", lambda file: synced.append(len(run.calls)))
    assert [0, 0, *range(run().nfev + 1)] == synced  # first the folders of both new names


def test_version_1_opens_and_pandas_reads_it(run):
    """It holds failures of both kinds, and the budgets 40 and 80."""
    run.path.parent.mkdir()
    shutil.copy(ROOT / "tests/data/journal_v1.jsonl", run.path)
    result = run(budget=80, search=False)
    assert not run.calls and result.nfev == len(run.lines()) - 1
    pandas = pytest.importorskip("pandas")
    calls = pandas.read_json(run.path, lines=True, precise_float=True).iloc[1:]
    assert result.nfev == len(calls) and calls["x"].iloc[-1] == result.x.tolist()
    assert result.nfail == calls["value"].isna().sum() > 0
    assert result.fun == pytest.approx(calls["value"].iloc[-2:].mean())


def test_an_earlier_methods_journal_opens_whole_and_guides_the_run(tmp_path):
    """Release d5f5532 wrote it. Alone, 20 calls leave a gap of over 1."""
    path = shutil.copy(ROOT / "tests/data/journal_v1_search.jsonl", tmp_path / "run.jsonl")
    text, fun = path.read_bytes(), Noisy(lambda x: bowl(x) + 7, seed=1)
    options = {"x0": [5, -3, 4], "budget": text.count(b"\n") + 19, "rng": 0, "journal": path}
    with pytest.warns(UserWarning, match="cannot be replayed"):
        result = minimize(fun, **options)
    assert len(fun.points) == 20 and result.nfev == options["budget"]
    assert bowl(result.x) < 0.05 and result.fun == pytest.approx(7, abs=0.3)
    assert path.read_bytes().startswith(text)
    assert comparable(minimize(fun, **options)) == comparable(result) and len(fun.points) == 20


def test_a_replay_takes_none_of_max_time(run, monkeypatch):
    paid, iterations = run(rng=0).nfev, []
    monkeypatch.setattr(time, "monotonic", lambda: 100 * len(iterations) * (not run.calls))
    assert run(budget=200, max_time=1, callback=iterations.append).nfev == 200 > paid


def test_a_full_disk_names_the_journal_and_loses_no_line(run, monkeypatch):
    def sync(file):
        if len(run.calls) == 30:
            raise OSError(errno.ENOSPC, "No space left on device")

    whole = comparable(run(rng=0, journal=None))
    monkeypatch.setattr(time, "monotonic", lambda: 1 + len(run.calls))
    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space.*run\.jsonl"):
        patch.setattr(os, "fsync", sync)
        run(rng=0)
    assert comparable(run(rng=0)) == whole


def test_a_seeded_generator_that_starts_over_is_reported(tmp_path):
    options = {"x0": [5, -3], "rng": 0, "journal": tmp_path / "run.jsonl"}
    minimize(fun := Noisy(seed=0), budget=50, **options)
    minimize(fun, budget=100, **options)  # its stream goes on
    minimize(Noisy(seed=1), budget=150, **options)
    for seed in 0, 1:
        with pytest.warns(UserWarning, match="same noise is drawn again"):
            minimize(Noisy(seed=seed), budget=200 + 50 * seed, **options)


def test_two_writers_are_noticed_where_a_lock_is_only_local(run, monkeypatch):
    monkeypatch.setattr(locking, "_lock", lambda file: None)
    with Optimizer(**run.options) as first, Optimizer(**run.options) as second:
        first.tell(first.ask()[0], 1.0)
        text = run.path.read_bytes()
        with pytest.raises(ValueError, match="changed by another process"):
            second.tell(second.ask()[0], 2.0)
    assert run.path.read_bytes() == text


@posix_only
def test_a_file_system_without_locks(run, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert run().success


def test_the_lock_on_a_stand_in_for_windows(run, monkeypatch):
    held = []

    def lock(descriptor, mode, size):
        if held:
            raise PermissionError(errno.EACCES, "Permission denied")  # as Microsoft documents
        held.append(os.lseek(descriptor, 0, os.SEEK_CUR))

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=lock, LK_NBLCK=2))
    monkeypatch.setattr(locking, "sys", SimpleNamespace(platform="win32"))
    assert run().success and held[0] > run.path.stat().st_size
    with pytest.raises(ValueError, match="in use"):
        run()
