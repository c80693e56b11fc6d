from pathlib import Path
from typing import Any

from seqdfo._analysis.csv_files import read_csv
from seqdfo._analysis.plots import profile_figure
from seqdfo._analysis.style import save
from seqdfo._experiment.study import Study
from seqdfo._workflow.jobs import job


@job
def main(spec: dict[str, Any], profiles: Path, *outputs: Path) -> None:
    save(profile_figure(Study.from_dict(spec), read_csv(profiles)), *outputs)
