from pathlib import Path
from typing import Any

from seqdfo._workflow.jobs import job
from seqdfo._workflow.notebook import execute


@job
def main(spec: dict[str, Any], notebook: Path, page: Path, table: Path, figure: Path) -> None:
    execute(notebook, spec | {"table": str(table), "figure": str(figure)}, page)
