"""Measures how the sequential test's sample size grows as the step size falls, in real runs.

The paper predicts a sample size of order delta^(-2 - r) where the true decrease is of order
delta^r. Traces do not hold the true decrease of a trial step, so a few of a study's runs are
repeated with an oracle that records it.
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
# A test with fewer observations than this is near its minimum of one, where no power law holds.
LEAST_FITTED_SIZE = 10
# The runs get this multiple of the budget, as a power law shows only over a range of step sizes.
LONGER = 10
# A point is far from stationarity while the gradient's norm is at least this share of that at x0.
FAR = 0.1
_FIRST_COST = 2000  # observations in the first test of a run with a small first step
_LEAST_DECISIONS = 10  # the fewest decisions to which a line is fitted
FITS = ["exponent", "r", "saving", "observations"]


class ObservedDecision(NamedTuple):
    """One finished hypothesis test of a run, with the true values that the solver cannot see."""

    delta: float
    observations: int
    decrease: float  # f(x) - f(trial point), without noise
    gradient: float  # the norm of the gradient at the current point


class _DecreaseRecordingOracle(SimulatedOracle):
    """A simulated oracle that remembers the true decrease of the last trial step."""

    decrease = np.nan

    def observations(self, x: np.ndarray, trial: np.ndarray, margin: float) -> Iterator[float]:
        self.decrease = self.true_value(x) - self.true_value(trial)
        return super().observations(x, trial, margin)


def _gradient_norm(problem: Problem, x: np.ndarray) -> float:
    return float(np.linalg.norm(approx_fprime(x, problem.f)))


def decisions(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[ObservedDecision]:
    """Run Algorithm 1 with the sequential test, and yield each decision that it finishes."""
    rng, noise = streams(settings.base_seed, problem.name, problem.n, variance, seed)
    oracle = _DecreaseRecordingOracle(
        problem.f, noise_stream(noise, variance), settings.budget, variance
    )
    delta, spent, gradient = settings.delta0, 0, _gradient_norm(problem, problem.x0)
    with suppress(BudgetSpent):
        for state in direct_search(oracle, problem.x0, sequential_test, settings.parameters, rng):
            yield ObservedDecision(
                delta, (oracle.evaluations - spent) // 2, oracle.decrease, gradient
            )
            delta, spent = state.delta, oracle.evaluations
            if state.accepted:
                gradient = _gradient_norm(problem, state.x)


def from_small_step(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[ObservedDecision]:
    """Yield the decisions of a run from a small step, where the decrease is of order delta.

    At such a step the mean of an observation is about delta |gradient| / sqrt(n), and the test's
    sample size is its boundary divided by that mean. The first step is chosen so that the test
    takes about `_FIRST_COST` observations. The run stops when the step has grown so far that a test
    takes about `LEAST_FITTED_SIZE`.
    """
    slope = _gradient_norm(problem, problem.x0) / math.sqrt(problem.n)
    cost_at_1 = np.divide(variance, math.e * settings.parameters.accuracy(1) * slope)
    first, last = np.cbrt([cost_at_1 / _FIRST_COST, cost_at_1 / LEAST_FITTED_SIZE])
    if SMALLEST_STEP < first < LARGEST_STEP:
        run = decisions(problem, replace(settings, delta0=first), variance, seed)
        yield from takewhile(lambda decision: decision.delta < last, run)


def fit(run: pd.DataFrame, settings: Settings, variance: float) -> list[float]:
    """Fit power laws in the step size delta to the decisions of a run.

    Return the exponent of delta in the sample size, its exponent in |E[Y]|, and the ratio of the
    fixed test's total sample size to the sequential test's. All three are NaN if there are too few
    decisions. Decisions are selected by step size alone, because selecting those with large samples
    would flatten the slope.
    """
    bins = np.rint(BINS_PER_OCTAVE * np.log2(run["delta"]))
    typical = run["observations"].groupby(bins).median()
    run = run.assign(mu=(settings.c * run["delta"] ** 2 - run["decrease"]).abs())
    run = run[
        (bins <= typical.index[typical >= LEAST_FITTED_SIZE].max())
        & np.isfinite(run["mu"])
        & (run["mu"] > 0)
    ]
    if len(run) < _LEAST_DECISIONS:
        return [np.nan] * 3
    slopes = np.polyfit(np.log(run["delta"]), np.log(run[["observations", "mu"]]), 1)[0]
    fixed = 2 * variance / run["delta"].map(settings.parameters.accuracy) ** 2
    return [*slopes, fixed.sum() / run["observations"].sum()]


def phases(
    problem: Problem, settings: Settings, variance: float, seed: int
) -> Iterator[tuple[int, str, pd.DataFrame]]:
    """Split one run into the phases that are fitted separately.

    Yield the budget, the name of the phase, and its decisions.
    """
    longer = replace(settings, budget=LONGER * settings.budget)
    small, run = (
        pd.DataFrame(
            made(problem, longer, variance, seed), columns=ObservedDecision._fields, dtype=float
        )
        for made in (from_small_step, decisions)
    )
    yield longer.budget, "small_first_step", small
    for budget in (settings.budget, longer.budget):
        whole = run[2 * run["observations"].cumsum() <= budget]
        far = whole["gradient"] >= FAR * _gradient_norm(problem, problem.x0)
        yield budget, "far", whole[far]
        yield budget, "late", whole[~far]
        yield budget, "whole", whole


@np.errstate(all="ignore")
def along_runs(instances: list[Instance], settings: Settings) -> pd.DataFrame:
    """Fit the test's sample size as a power of the step size, in runs on the small instances.

    Return a row for each instance, variance, seed, budget and phase, with the results of `fit` and
    the median sample size. Simulations are left out.
    """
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
    """Select from the table of `along_runs` the fits to whole runs with seed 0."""
    chosen = table[(table["seed"] == 0) & (table["phase"] == "whole")]
    return chosen.drop(columns=["observations", "seed", "phase"])
