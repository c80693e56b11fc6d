"""One run of one solver, and all the runs of a batch."""

import logging
import time
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from seqdfo._experiment import solvers
from seqdfo._experiment.recorder import Recorder
from seqdfo._experiment.settings import Settings, streams
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import Problem
from seqdfo._sampling.noise import noise_stream
from seqdfo._sampling.oracle import BudgetSpent
from seqdfo._sampling.simulated import ProportionalOracle, SimulatedOracle

Run = dict[str, Any]
_log = logging.getLogger(__name__)


def run_all(instances: list[Instance], settings: Settings) -> Iterator[Run]:
    for instance in instances:
        try:
            started = time.process_time()
            problem = instance.load(settings.s2mpj)
            _log.info("Built %s in %.3f s", instance, time.process_time() - started)
            for case in product(settings.variances, range(settings.seeds), settings.solvers):
                yield run(problem, settings, *case)
        except Exception as error:
            raise RuntimeError(f"The runs on {instance} failed: {error}") from error


def run(problem: Problem, settings: Settings, variance: float, repetition: int, solver: str) -> Run:
    rng, noise_rng = streams(settings.base_seed, problem.name, problem.n, variance, repetition)
    # Charging one evaluation for each Y is the same as doubling the budget and halving the counts.
    discount = 2 // settings.evaluations_per_observation
    oracle = _oracle(problem, settings, variance, noise_rng, settings.budget * discount)
    recorder = Recorder(oracle, problem.x0)
    try:
        with np.errstate(all="ignore"):
            if solver in solvers.OURS:
                iterates = solvers.iterates(solver, oracle, problem.x0, settings.parameters, rng)
                recorder.follow(iterates, settings.delta0)
                stop = "step_size"
            else:
                stop = _run_external(solver, oracle, problem, rng, recorder)
    except BudgetSpent:
        stop = "budget"
    identity = {"name": problem.name, "n": problem.n, "variance": variance, "seed": repetition}
    return identity | {"solver": solver, "stop": stop} | recorder.row(discount)


def _oracle(
    problem: Problem, settings: Settings, variance: float, rng: np.random.Generator, budget: int
) -> SimulatedOracle:
    told = variance * settings.variance_factor / 2
    if settings.noise == "proportional":
        return ProportionalOracle(problem.f, noise_stream(rng, variance), budget, told)
    return SimulatedOracle(problem.f, noise_stream(rng, variance, settings.noise), budget, told)


def _run_external(
    solver: str,
    oracle: SimulatedOracle,
    problem: Problem,
    rng: np.random.Generator,
    recorder: Recorder,
) -> str:
    function = solvers.external(solver)
    try:
        answer = function(
            lambda x: oracle(x),  # not the oracle itself, which knows true f
            problem.x0.copy(),
            budget=oracle.budget,
            noise_variance=None if isinstance(oracle, ProportionalOracle) else oracle.variance,
            rng=rng,
            callback=recorder.recommend,
        )
        if (x := getattr(answer, "x", answer)) is not None:
            recorder.recommend(x)
    except BudgetSpent:
        raise
    except Exception:
        _log.exception(
            "%s crashed on %s (n = %d); its trace is kept", solver, problem.name, problem.n
        )
        return "crashed"
    return "returned"
