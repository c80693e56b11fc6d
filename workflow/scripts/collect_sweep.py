from pathlib import Path

import pandas as pd

from seqdfo._analysis.csv_files import read_csv, write_csv
from seqdfo._workflow.jobs import job


@job
def main(_: None, output: Path, *parts: Path) -> None:
    table = pd.concat(map(read_csv, parts)).sort_values("name")
    write_csv(table, output)
    print(
        f"{len(table)} problems agree with fx, and {table['compiled'].sum()} of them are compiled. "
        f"The largest relative error is {table['relative_error'].max():.1e}. See {output}."
    )
