"""How the sequential test's cost grows as the step size falls, in each phase of real runs.

The paper's order is delta^(-2 - r) where the decrease is of order delta^r. Traces do not hold the
true decrease of a trial step, so a few of a study's runs are made again and watched.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product, takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import approx_fprime

from seqdfo._direct_search.algorithm import direct_search
from seqdfo._direct_search.hypothesis_tests import sequential_test
from seqdfo._direct_search.noise import noise_stream
from seqdfo._direct_search.oracle import BudgetSpent
from seqdfo._direct_search.parameters import LARGEST_STEP, SMALLEST_STEP
from seqdfo._direct_search.simulated_oracles import SimulatedOracle
from seqdfo._experiment.recorder import BINS_PER_OCTAVE
from seqdfo._experiment.study import Settings, streams
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import Problem

SEEDS = 5
LARGEST_N = 10  # larger problems take longer to build, and seldom near a minimum within the budget
DEAR = 10  # observations; a cheaper test is near its floor of one, where no order in delta applies
LONGER = 10  # the runs go on to this many budgets, as an order shows only over a range of steps
FAR = 0.1  # of the gradient's norm at x0: at or above it, a point is far from stationarity
_FIRST_COST = 2000  # observations in the first test of a run with a small first step
_LEAST_DECISIONS = 10  # to fit a line to
FITS = ["exponent", "r", "saving", "observations"]


class Decision(NamedTuple):
    delta: float
    observations: int
    decrease: float  # the true one, of the trial step
    gradient: float  # its norm at the current point


class _Watched(SimulatedOracle):
    decrease = np.nan  # of the last trial step

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        self.decrease = self.true_value(x) - self.true_value(trial)
        return super().observations(x, trial, margin)


def _gradient(problem: Problem, x: np.ndarray) -> float:
    return float(np.linalg.norm(approx_fprime(x, problem.f)))


def decisions(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[Decision]:
    """Each finished decision of the sequential test's run."""
    rng, noise = streams(settings.base_seed, problem.name, problem.n, variance, seed)
    oracle = _Watched(problem.f, noise_stream(noise, variance), settings.budget, variance)
    delta, spent, gradient = settings.delta0, 0, _gradient(problem, problem.x0)
    with suppress(BudgetSpent):
        for state in direct_search(oracle, problem.x0, sequential_test, settings.parameters, rng):
            yield Decision(delta, (oracle.evaluations - spent) // 2, oracle.decrease, gradient)
            delta, spent = state.delta, oracle.evaluations
            if state.accepted:
                gradient = _gradient(problem, state.x)


def from_small_step(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[Decision]:
    """A run that starts where the decrease is of order delta, for as long as its tests are dear.

    There |mu| is about delta |gradient| / sqrt(n), and a test takes its boundary over |mu|.
    """
    slope = _gradient(problem, problem.x0) / math.sqrt(problem.n)
    cost_at_1 = np.divide(variance, math.e * settings.parameters.accuracy(1) * slope)
    first, last = np.cbrt([cost_at_1 / _FIRST_COST, cost_at_1 / DEAR])
    if SMALLEST_STEP < first < LARGEST_STEP:
        run = decisions(problem, replace(settings, delta0=first), variance, seed)
        yield from takewhile(lambda decision: decision.delta < last, run)


def fit(run: pd.DataFrame, settings: Settings, variance: float) -> list[float]:
    """The exponents of delta in the sample size and in |E[Y]|, and the saving over the fixed test.

    Decisions are chosen by step size alone: choosing the dear ones would flatten the slope.
    """
    bins = np.rint(BINS_PER_OCTAVE * np.log2(run["delta"]))
    typical = run["observations"].groupby(bins).median()
    run = run.assign(mu=(settings.c * run["delta"] ** 2 - run["decrease"]).abs())
    run = run[
        (bins <= typical.index[typical >= DEAR].max()) & np.isfinite(run["mu"]) & (run["mu"] > 0)
    ]
    if len(run) < _LEAST_DECISIONS:
        return [np.nan] * 3
    slopes = np.polyfit(np.log(run["delta"]), np.log(run[["observations", "mu"]]), 1)[0]
    fixed = 2 * variance / run["delta"].map(settings.parameters.accuracy) ** 2
    return [*slopes, fixed.sum() / run["observations"].sum()]


def phases(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[tuple[int, str, pd.DataFrame]]:
    """The budget, the name and the decisions of each part of a run that is fitted apart."""
    longer = replace(settings, budget=LONGER * settings.budget)
    small, run = (
        pd.DataFrame(made(problem, longer, variance, seed), columns=Decision._fields, dtype=float)
        for made in (from_small_step, decisions)
    )
    yield longer.budget, "small_first_step", small
    for budget in (settings.budget, longer.budget):
        whole = run[2 * run["observations"].cumsum() <= budget]
        far = whole["gradient"] >= FAR * _gradient(problem, problem.x0)
        yield budget, "far", whole[far]
        yield budget, "late", whole[~far]
        yield budget, "whole", whole


@np.errstate(all="ignore")
def along_runs(instances: list[Instance], settings: Settings) -> pd.DataFrame:
    """One row for each small instance, variance, seed, budget and phase."""
    rows = []
    for problem in (i.load(settings.s2mpj) for i in instances if i.n <= LARGEST_N):
        if problem._simulation:  # its true decrease is not known
            continue
        for variance, seed in product(settings.variances, range(SEEDS)):
            for budget, phase, part in phases(problem, settings, variance, seed):
                fits = *fit(part, settings, variance), part["observations"].median()
                rows.append((problem.name, problem.n, variance, budget, *fits, seed, phase))
    return pd.DataFrame(rows, columns=["name", "n", "variance", "budget", *FITS, "seed", "phase"])


def first_whole_runs(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each instance, variance and budget."""
    chosen = table[(table["seed"] == 0) & (table["phase"] == "whole")]
    return chosen.drop(columns=["observations", "seed", "phase"])
