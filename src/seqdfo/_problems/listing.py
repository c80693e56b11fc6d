"""Builds instances, checks their evaluators, and writes the findings as CSV."""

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
    """Build an instance, and return its row for problems.csv and evaluators.csv.

    Raise InputError if our evaluator disagrees with S2MPJ's. `budget` is the study's, which decides
    how many replications estimate a simulation's f(x0).
    """
    assembly = assemble(instance.name, instance.n, instance.parameters, checkout)
    problem, agreement = assembly.problem, compare(assembly)
    if agreement and agreement.share_of_allowance > 1:
        raise InputError(
            f"The evaluator of {instance} disagrees with S2MPJ's fx by more than rounding "
            f"explains: the relative error is {agreement.relative_error:.1e}. This is a fault of "
            "seqdfo's compiler. Please report it, and leave the problem out meanwhile."
        )
    x0, simulation = problem.x0, problem._simulation
    f0 = float(replicate(simulation, x0, budget).mean()) if simulation else problem.f(x0)
    facts = {"name": problem.name, "n": problem.n, "f0": f0, "source": problem.source}
    return facts | (asdict(agreement) if agreement else {})


def default_sizes() -> list[Instance]:
    """Return all of S2MPJ's unconstrained problems, each at its default size."""
    return [Instance(name, int(s2mpj.index()[name]["dim"])) for name in s2mpj.unconstrained()]


def write_listing(path: Path, rows: list[dict[str, Any]], columns: list[str]) -> None:
    """Write these columns of the rows as CSV, leaving out any row that lacks one of them."""
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(row for row in rows if row.keys() >= set(columns))
