"""What the notebook needs apart from mathematics: its settings, and output that works offline."""

import html
import json
import os
from pathlib import Path
from typing import Any

import matplotlib
import sympy
import yaml
from IPython.display import HTML, display
from matplotlib.figure import Figure

from seqdfo._analysis.style import save
from seqdfo._workflow.config import validated
from seqdfo._workflow.locations import ROOT


def settings() -> dict[str, Any]:
    """What the workflow passed; or, when the notebook is opened by hand, config/config.yaml."""
    matplotlib.rcParams.update({"figure.dpi": 110, "figure.figsize": (7.2, 2.9)})
    if passed := os.environ.get("SEQDFO_NOTEBOOK"):
        return json.loads(passed)
    return validated(yaml.safe_load((ROOT / "config/config.yaml").read_bytes()))


def show(label: str, expression: Any) -> None:
    """A formula as MathML, which browsers draw without fetching a script."""
    formula = sympy.mathml(expression, printer="presentation")
    style = "font-size: 1.25em; margin-left: 0.6em"
    display(
        HTML(
            f'<p>{html.escape(label)}<math displaystyle="true" style="{style}">{formula}</math></p>'
        )
    )


def show_table(table: Any) -> None:
    style = table.style.hide().format(precision=4, escape="html")
    display(style.set_table_styles([{"selector": "th, td", "props": "text-align: left"}]))


def keep(figure: Figure, path: str | None) -> None:
    """Save a figure for the report, if the workflow asked for it."""
    if path:
        save(figure, Path(path))
