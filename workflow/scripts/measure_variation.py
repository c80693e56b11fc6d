import pandas as pd

from seqdfo._analysis.csv_files import write_csv
from seqdfo._analysis.tolerances import control_variation, variation
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    paper = variation([summary.parent for summary in job.input.summaries])
    controls = [control_variation(scores.parent) for scores in job.input.controls]
    write_csv(pd.concat([paper, *controls]), job.output.table, digits=6)
