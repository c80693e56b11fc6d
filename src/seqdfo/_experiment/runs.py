"""One run of one solver."""

import logging
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seqdfo._box import box_of
from seqdfo._experiment import external, solvers
from seqdfo._experiment.recorder import CheckpointRecorder, ExactRecorder, Recorder
from seqdfo._experiment.referee import Referee
from seqdfo._experiment.replications import ReplicationOracle
from seqdfo._experiment.settings import Settings, global_seed, streams
from seqdfo._experiment.watchdog import time_limit
from seqdfo._problems.problem import Problem
from seqdfo._sampling.noise import noise_stream
from seqdfo._sampling.oracle import BudgetSpent, Oracle
from seqdfo._sampling.simulated import ProportionalOracle, SimulatedOracle

_log = logging.getLogger(__name__)


def run(
    problem: Problem, settings: Settings, variance: float, repetition: int, label: str
) -> dict[str, Any]:
    """The run's row of a trace file."""
    case = settings.base_seed, problem.name, problem.n, variance, repetition
    (rng, noise_rng), (solver, options) = streams(*case), settings.definition(label)
    # Charging one evaluation for each Y is the same as doubling the budget and halving the counts.
    discount = 2 // settings.evaluations_per_observation
    oracle, recorder = _equipment(problem, settings, variance, noise_rng, discount)
    simulation = problem._simulation
    box = box_of(simulation and simulation.bounds, problem.n)
    title = f"The solver {label}, on {problem.name} (n = {problem.n}),"
    referee = Referee(title, oracle, recorder, problem.x0, box)
    with np.errstate(all="ignore"):
        if solver == "search" and simulation:  # as its user would call it
            solve = _prepared("seqdfo:minimize", options, problem, oracle, rng, global_seed(*case))
            stop, error = referee.watch(solve)
        elif solver in solvers.OURS:
            given = {key: options[key] for key in options if key in solvers.PARAMETERS}
            parameters = replace(settings, **given).parameters
            try:
                iterates = solvers.iterates(
                    solver, oracle, problem.x0, parameters, rng, box, options
                )
                recorder.follow(iterates, parameters.delta0)
                stop, error = "step_size", None
            except BudgetSpent:
                stop, error = "budget", None
        else:
            solve = _prepared(solver, options, problem, oracle, rng, global_seed(*case))
            with time_limit(settings.time_limit, title):
                stop, error = referee.watch(solve)
        if error:
            _log.warning("%s crashed; its trace is kept.\n%s", title, error)
        row = {"name": problem.name, "n": problem.n, "variance": variance, "seed": repetition}
        return row | {"solver": label, "stop": stop, "error": error} | recorder.row(discount)


def _equipment(
    problem: Problem, settings: Settings, variance: float, rng: np.random.Generator, discount: int
) -> tuple[Oracle, Recorder]:
    if simulation := problem._simulation:
        budget = simulation.budget or settings.budget
        replications = ReplicationOracle(simulation, rng, budget, discount)
        return replications, CheckpointRecorder(replications, simulation, budget)
    relative = settings.noise == "proportional"
    noise = noise_stream(rng, variance, "gaussian" if relative else settings.noise)
    told = variance * settings.variance_factor / 2
    kind = ProportionalOracle if relative else SimulatedOracle
    oracle = kind(problem._evaluate, noise, settings.budget * discount, told)
    return oracle, ExactRecorder(oracle, problem.x0)


def _prepared(
    solver: str,
    options: dict[str, Any],
    problem: Problem,
    oracle: Oracle,
    rng: np.random.Generator,
    seed: int,
) -> Callable[..., Any]:
    """A solver from outside, with nothing left over from the run before."""
    function = external.fresh(solvers.address(solver))
    external.seed_globals(seed)
    known = type(oracle) is SimulatedOracle
    given = {"budget": oracle.budget, "noise_variance": oracle.variance if known else None}
    given |= external.bounds_for(function, problem._simulation and problem._simulation.bounds)
    return partial(function, rng=rng, **given | deepcopy(options))
