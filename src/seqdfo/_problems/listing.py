"""Builds instances, checks their evaluators, and lists the outcome as CSV."""

import csv
from dataclasses import asdict
from pathlib import Path
from typing import Any

from seqdfo._errors import InputError
from seqdfo._files import replacing
from seqdfo._problems import s2mpj
from seqdfo._problems.checking import Agreement, compare
from seqdfo._problems.instance import Instance
from seqdfo._problems.problem import assemble
from seqdfo._problems.simulation import replicate

PROBLEM_COLUMNS = ["name", "n", "f0", "source"]
EVALUATOR_COLUMNS = ["name", "n", *Agreement.__annotations__]


def checked(instance: Instance, checkout: str | None = None, budget: int = 0) -> dict[str, Any]:
    """The facts on one instance. Raises if its evaluator and S2MPJ's disagree.

    A simulation's f0 depends on the `budget` of its study.
    """
    assembly = assemble(instance.name, instance.n, instance.parameters, checkout)
    problem, agreement = assembly.problem, compare(assembly)
    if agreement and agreement.share_of_allowance > 1:
        raise InputError(
            f"The evaluator of {instance} disagrees with S2MPJ's fx by more than rounding "
            f"explains: the relative error is {agreement.relative_error:.1e}."
        )
    x0, simulation = problem.x0, problem._simulation
    f0 = float(replicate(simulation, x0, budget).mean()) if simulation else problem.f(x0)
    facts = {"name": problem.name, "n": problem.n, "f0": f0, "source": problem.source}
    return facts | (asdict(agreement) if agreement else {})


def default_sizes() -> list[Instance]:
    """All of S2MPJ's unconstrained problems."""
    return [Instance(name, int(s2mpj.index()[name]["dim"])) for name in s2mpj.unconstrained()]


def write_listing(path: Path, rows: list[dict[str, Any]], columns: list[str]) -> None:
    """Write the rows that have all these columns."""
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for row in rows if row.keys() >= set(columns))
