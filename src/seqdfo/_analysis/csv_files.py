"""Reads and writes CSV files that have the same bytes on every system.

Only an empty cell counts as missing, so a solver may be called NA. A spreadsheet would run text
such as =1+1 as a formula, so such text is written after an apostrophe, which reading removes.
"""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from seqdfo._files import replacing

_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")  # '=1 is escaped too, so that it reads back
_NUMBER = re.compile(r"[+-](inf|\d*\.?\d+([eE][+-]?\d+)?)")
_TEXT_COLUMNS = ("study", "solver", "rival", "claim", "name")  # a label such as 007 is no number


def write_csv(table: pd.DataFrame, path: Path, digits: int | None = None) -> None:
    """Write a table atomically, with floats rounded to `digits` significant digits if given."""
    with replacing(path) as draft:
        style = f"%.{digits}g" if digits else None
        safe = _with_text_changed(table, _escaped)
        safe.to_csv(draft, index=False, lineterminator="\n", float_format=style)


def read_csv(path: Path) -> pd.DataFrame:
    """Read a table that `write_csv` wrote."""
    kinds = dict.fromkeys(_TEXT_COLUMNS, str)
    table = pd.read_csv(path, keep_default_na=False, na_values=[""], dtype=kinds)
    return _with_text_changed(table, _unescaped)


def _escaped(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell)
    return f"'{cell}" if risky else cell


def _unescaped(cell: Any) -> Any:
    """Remove the apostrophe that `_escaped` added, if any."""
    return cell[1:] if isinstance(cell, str) and cell == _escaped(cell[1:]) else cell


def _with_text_changed(table: pd.DataFrame, change: Any) -> pd.DataFrame:
    """Return a copy of the table with `change` applied to its headings and its text cells."""
    table = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool"]):
        if any(change(cell) != cell for cell in table[column].dropna().unique()):
            table[column] = table[column].map(change)
    return table.rename(columns=change)
