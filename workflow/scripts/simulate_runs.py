from pathlib import Path
from typing import Any

from seqdfo._experiment.runs import run_all
from seqdfo._experiment.settings import Settings
from seqdfo._experiment.traces import write_traces
from seqdfo._problems.instance import Instance
from seqdfo._workflow.jobs import job


@job
def main(batch: dict[str, Any], output: Path) -> None:
    instances = [Instance(**fields) for fields in batch["instances"]]
    write_traces(output, run_all(instances, Settings(**batch["settings"])))
