"""What a solver is given for one run."""

from dataclasses import dataclass
from functools import cache, cached_property
from zlib import crc32

import numpy as np
from testbed import SEED_LIMIT, Simulation, load

from seqdfo._box import Box
from seqdfo._solver.scale import natural_scale

START_SPREAD = 1.5  # scales; an unbounded variable starts at 1/4 to 7/4 of its own start


@dataclass(frozen=True)
class Task:
    problem: str
    start: str  # "own" or "other"
    budget: int
    repetition: int

    @property
    def simulation(self) -> Simulation:
        return load(self.problem)

    @property
    def x0(self) -> np.ndarray:
        if self.start == "own":
            return self.simulation.x0.copy()
        return other_start(self.problem, self.repetition).copy()

    @property
    def scale(self) -> np.ndarray:
        return scale_at(self.simulation, self.x0)

    @cached_property
    def rng(self) -> np.random.Generator:
        name = f"{self.problem} {self.start} {self.budget}"
        return np.random.default_rng([crc32(name.encode()), self.repetition])

    def fresh_seed(self) -> int:
        return int(self.rng.integers(SEED_LIMIT))

    def independent(self, x: np.ndarray) -> float:
        return self.simulation.fun(x, self.fresh_seed())


def scale_at(simulation: Simulation, x0: np.ndarray) -> np.ndarray:
    return natural_scale(x0, Box(simulation.lower, simulation.upper))


@cache
def other_start(problem: str, repetition: int) -> np.ndarray:
    """The first random point about SimOpt's start that is feasible and no better than it."""
    simulation = load(problem)
    rng = np.random.default_rng([crc32(problem.encode()), repetition])
    spread = START_SPREAD * scale_at(simulation, simulation.x0)
    while True:
        x = simulation.x0 + rng.uniform(-spread, spread)
        feasible = np.all((simulation.lower < x) & (x < simulation.upper))
        if feasible and simulation.judge(x) >= simulation.judge(simulation.x0):
            return x
