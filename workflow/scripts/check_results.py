from pathlib import Path
from typing import Any

from seqdfo._analysis.reference import check
from seqdfo._experiment.study import Study
from seqdfo._workflow.jobs import job
from seqdfo._workflow.locations import REFERENCE


@job
def main(spec: dict[str, Any], verification: Path) -> None:
    check(Study.from_dict(spec), verification.parent, REFERENCE)
