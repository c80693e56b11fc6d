from pathlib import Path
from typing import Any

from seqdfo._analysis.reference import refresh
from seqdfo._experiment.study import Study
from seqdfo._workflow.jobs import job
from seqdfo._workflow.locations import REFERENCE


@job
def main(spec: dict[str, Any], variation: Path) -> None:
    refresh(list(map(Study.from_dict, spec["studies"])), variation.parent, REFERENCE)
