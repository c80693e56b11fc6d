"""Everything that decides a batch of runs, and the random streams that follow from it."""

import hashlib
from dataclasses import dataclass

import numpy as np

from seqdfo._solver.parameters import Parameters


@dataclass(frozen=True)
class Settings:
    """The fields are config keys; config/README.md describes them."""

    solvers: list[str]
    variances: list[float]
    seeds: int
    base_seed: int
    budget: int
    delta0: float
    c: float
    theta: float
    gamma: float
    noise: str = "gaussian"
    evaluations_per_observation: int = 2
    variance_factor: int = 2
    s2mpj: str | None = None

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.delta0, self.c, self.theta, self.gamma)


def streams(
    base_seed: int, name: str, n: int, variance: float, repetition: int
) -> tuple[np.random.Generator, np.random.Generator]:
    """Generators for directions and for noise. All solvers get the same two."""
    identity = f"{name} {n} {float(variance).hex()} {repetition}"
    key = int.from_bytes(hashlib.sha256(identity.encode()).digest())
    directions, noise = np.random.SeedSequence([key, base_seed]).spawn(2)
    return np.random.default_rng(directions), np.random.default_rng(noise)
