import pandas as pd

from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._workflow.job import Job


def main(job: Job) -> None:
    table = pd.concat(map(read_csv, job.input.parts)).sort_values("name")
    write_csv(table, job.output.table)
    print(
        f"{len(table)} problems agree with fx, and {table['compiled'].sum()} of them are compiled. "
        f"The largest relative error is {table['relative_error'].max():.1e}. "
        f"See {job.output.table}."
    )
