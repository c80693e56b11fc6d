from pathlib import Path

from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.reference import variation
from seqdfo._workflow.jobs import job


@job
def main(_: None, output: Path, *summaries: Path) -> None:
    write_csv(variation([summary.parent for summary in summaries]), output, digits=6)
