"""CSV files that read back exactly as they were written."""

from pathlib import Path

import pandas as pd

from seqdfo._files import replacing


def write_csv(table: pd.DataFrame, path: Path, digits: int | None = None) -> None:
    with replacing(path) as draft:
        style = f"%.{digits}g" if digits else None
        table.to_csv(draft, index=False, lineterminator="\n", float_format=style)


def read_csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, float_precision="round_trip", keep_default_na=False, na_values=[""])
