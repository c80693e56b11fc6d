"""What the notebook needs apart from mathematics: its settings, and output that works offline."""

import html
import io
import json
import os
from pathlib import Path
from typing import Any

import sympy
import yaml
from IPython.display import HTML, Image, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seqdfo._analysis.style import save
from seqdfo._workflow.config import validated
from seqdfo._workflow.locations import ROOT

_WIDTH, _DPI = 7.2, 110  # inches, and dots an inch: the width of the page's text


def settings() -> dict[str, Any]:
    """Return the settings from the workflow, or config/config.yaml if the notebook runs alone."""
    if passed := os.environ.get("SEQDFO_NOTEBOOK"):
        return json.loads(passed)
    return validated(yaml.safe_load((ROOT / "config/config.yaml").read_bytes()))


def show(label: str, expression: Any) -> None:
    """Display a labelled formula as MathML, which browsers draw without fetching a script."""
    formula = sympy.mathml(expression, printer="presentation")
    style = "font-size: 1.25em; margin-left: 0.6em"
    display(
        HTML(
            f'<p>{html.escape(label)}<math displaystyle="true" style="{style}">{formula}</math></p>'
        )
    )


def show_table(table: Any) -> None:
    display(HTML(table.to_html(index=False, border=0, float_format="{:.3g}".format)))


def new_figure(panels: int = 1, height: float = 2.9, **options: Any) -> tuple[Figure, Any]:
    """Return a figure and its axes. It avoids pyplot, which draws three times in a notebook."""
    figure = Figure(figsize=(_WIDTH, height))
    return figure, figure.subplots(1, panels, **options)


def logarithmic(axes: Axes) -> None:
    """Make both axes logarithmic, with plain-text labels, which draw much faster than formulas."""
    axes.set(xscale="log", yscale="log")
    axes.minorticks_off()
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")


def show_figure(figure: Figure, keep_at: str | None = None) -> None:
    """Show a figure, and save it for the report if the workflow gave it a path."""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DPI)
    display(Image(picture.getvalue()))
    if keep_at:
        save(figure, Path(keep_at))
