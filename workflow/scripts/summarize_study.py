from pathlib import Path
from typing import Any

from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.summary import load_runs, tables
from seqdfo._experiment.study import Study
from seqdfo._workflow.jobs import job


@job
def main(spec: dict[str, Any], runs: Path, *traces: Path) -> None:
    study = Study.from_dict(spec)
    for name, table in tables(study, load_runs(study, list(traces))).items():
        write_csv(table, runs.with_stem(name), digits=None if name == "runs" else 10)
