"""Everything that decides a study's runs, and the random streams that follow from it."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seqdfo._solver.parameters import Parameters


@dataclass(frozen=True)
class Settings:
    """The fields are config keys; config/README.md describes them.

    `solvers` holds labels. One that is not in `definitions` is a solver's own name.
    """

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
    definitions: dict[str, dict[str, Any]] = field(default_factory=dict)
    time_limit: float = field(default=600.0, repr=False)  # it changes no result

    def definition(self, label: str) -> tuple[str, dict[str, Any]]:
        """The name and the options of the solver with this label."""
        found = self.definitions.get(label, {"name": label, "options": {}})
        return found["name"], found["options"]

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.delta0, self.c, self.theta, self.gamma)


def streams(
    base_seed: int, name: str, n: int, variance: float, repetition: int
) -> tuple[np.random.Generator, np.random.Generator]:
    """Generators for directions and for noise. All solvers get the same two."""
    directions, noise = _root(base_seed, name, n, variance, repetition).spawn(2)
    return np.random.default_rng(directions), np.random.default_rng(noise)


def global_seed(base_seed: int, name: str, n: int, variance: float, repetition: int) -> int:
    """A third stream, for solvers that draw from `np.random` or `random`."""
    return int(_root(base_seed, name, n, variance, repetition).spawn(3)[2].generate_state(1)[0])


def _root(
    base_seed: int, name: str, n: int, variance: float, repetition: int
) -> np.random.SeedSequence:
    identity = f"{name} {n} {float(variance).hex()} {repetition}"
    key = int.from_bytes(hashlib.sha256(identity.encode()).digest())
    return np.random.SeedSequence([key, base_seed])
