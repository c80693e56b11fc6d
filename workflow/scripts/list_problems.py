from pathlib import Path
from typing import Any

from seqdfo._problems.instance import Instance
from seqdfo._problems.listing import EVALUATOR_COLUMNS, PROBLEM_COLUMNS, checked, write_listing
from seqdfo._workflow.jobs import job


@job
def main(spec: dict[str, Any], problems: Path, evaluators: Path) -> None:
    rows = [checked(Instance(**fields), spec["s2mpj"]) for fields in spec["instances"]]
    write_listing(problems, rows, PROBLEM_COLUMNS)
    write_listing(evaluators, rows, EVALUATOR_COLUMNS)
