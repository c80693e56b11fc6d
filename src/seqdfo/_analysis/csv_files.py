"""CSV files with the same bytes on every system, in which only an empty cell is missing."""

from pathlib import Path

import pandas as pd

from seqdfo._files import replacing


def write_csv(table: pd.DataFrame, path: Path, digits: int | None = None) -> None:
    with replacing(path) as draft:
        style = f"%.{digits}g" if digits else None
        table.to_csv(draft, index=False, lineterminator="\n", float_format=style)


def read_csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, na_values=[""])
