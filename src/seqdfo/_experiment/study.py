"""A study: which runs to make, on which random streams, and how to judge them."""

import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from seqdfo._direct_search.parameters import Parameters
from seqdfo._experiment.solvers import ALGORITHM_1, OURS, PARAMETERS, PEERS
from seqdfo._problems.instance import Instance

PLAIN = "algorithm1"  # the group of Algorithm 1's solvers
_READ_BY_ALL = ("base_seed", "budget", "noise", "evaluations_per_observation", "variance_factor")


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


class Run(NamedTuple):
    instance: Instance
    settings: Settings
    variance: float
    seed: int
    label: str

    @property
    def solver(self) -> str:
        return self.settings.definition(self.label)[0]

    @property
    def identity(self) -> str:
        """A digest of the settings that can change it. Its label and its study cannot."""
        solver, options = self.settings.definition(self.label)
        keys = _READ_BY_ALL + PARAMETERS * (solver in OURS)
        read = {key: getattr(self.settings, key) for key in keys}
        read |= options if solver in ALGORITHM_1 else {"options": options}
        facts = [vars(self.instance), bool(self.settings.s2mpj), self.variance, self.seed, solver]
        return hashlib.sha256(json.dumps([facts, read], sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Study:
    """`simulations` has the budget of each instance that is one, by `str(instance)`."""

    name: str
    instances: list[Instance]
    settings: Settings
    taus: list[float]
    unimproved: str = "unsolved"
    claim: str = ""
    margin: float | None = None
    simulations: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def budgets(self) -> list[int]:
        return sorted({self.budget_of(instance) for instance in self.instances})

    def budget_of(self, instance: Instance) -> int:
        return self.simulations.get(str(instance), self.settings.budget)

    @property
    def adds_noise(self) -> bool:
        return len(self.simulations) < len(self.instances)

    @property
    def size(self) -> str:
        """Stated on every figure and report, so that a small run cannot pass for the paper's."""
        counts = {"instance": len(self.instances), "seed": self.settings.seeds}
        parts = [f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        ends = dict.fromkeys(f"{self.budgets[k]:,}" for k in (0, -1))
        return f"{' × '.join(parts)}, budget {' to '.join(ends)}"

    @property
    def traces(self) -> dict[str, tuple[list[Instance], list[str]]]:
        """The instances and the labels in each trace file, by its path in the folder `traces`."""
        groups, problems = dict[str, list[str]](), dict[str, list[Instance]]()
        for label in sorted(self.settings.solvers):
            group = label if label in (*OURS, *PEERS) else _file_name(label)
            groups.setdefault(PLAIN if label in ALGORITHM_1 else group, []).append(label)
        for instance in self.instances:
            stem = _file_name(instance.name) if ":" in instance.name else instance.name
            problems.setdefault(stem, []).append(instance)
        return {f"{g}/{p}.parquet": (problems[p], groups[g]) for g, p in product(groups, problems)}

    def runs(self, instances: list[Instance], labels: list[str]) -> list[tuple[float, Run]]:
        """Each with the variance under which it is listed. A simulation's run serves them all."""
        listed, seeds = [], range(self.settings.seeds)
        for instance in instances:
            settings = replace(self.settings, budget=self.budget_of(instance))
            simulated = str(instance) in self.simulations
            if simulated:
                settings = replace(settings, noise=Settings.noise)  # none is added
            for variance, seed, label in product(settings.variances, seeds, labels):
                added = 0.0 if simulated else variance
                listed.append((variance, Run(instance, settings, added, seed, label)))
        return listed


def figure_name(variance: float) -> str:
    """The paper's number for the figure of this variance, if it has one."""
    return {1.0: "figure_4_1", 0.01: "figure_4_2"}.get(variance, f"variance_{variance!r}")


def _file_name(name: str) -> str:
    """For a user's name: safe on any system, and distinct even where case does not count."""
    digest = hashlib.sha256(json.dumps(name).encode()).hexdigest()
    return "-".join([*re.findall(r"\w+", name[:40], re.ASCII), digest[:6]])
