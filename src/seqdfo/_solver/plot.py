"""`plot`: a figure of how a run's value and variables changed."""

import reprlib
from typing import TYPE_CHECKING, Any

import numpy as np

from seqdfo._errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from scipy.optimize import OptimizeResult

_OWN_PANELS = 12  # Up to this many variables get a panel each. More of them share one.
_COLUMNS = 3
_WIDE = 100  # Values that differ by this ratio are drawn on a logarithmic axis.
_PATH, _FINAL = "#0072B2", "#D55E00"  # the colours of the run and of the final estimate


def plot(result: "OptimizeResult") -> "Figure":
    """Draw a result of `minimize` or `Optimizer`, and return the matplotlib figure.

    The top panel shows the estimated value and its standard error against the number of calls. The
    panels below show each variable. Use `matplotlib.pyplot.show()` or the figure's `savefig`.
    """
    if not isinstance(result, dict) or not result.get("history"):
        raise InputError(
            "plot takes a result of seqdfo.minimize or Optimizer that has at least one value, "
            f"but got {reprlib.repr(result)}."
        )
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as error:
        message = "seqdfo.plot needs matplotlib. Run: pip install matplotlib"
        raise ModuleNotFoundError(message, name=error.name) from error

    steps = [*result["history"], result["history"][-1] | {"nfev": result["nfev"]}]
    calls, points = [step["nfev"] for step in steps], np.array([step["x"] for step in steps])
    n = points.shape[1]
    panels = n if n <= _OWN_PANELS else 1
    columns = 2 if panels == 4 else min(panels, _COLUMNS)
    rows = -(-panels // columns)
    figure = pyplot.figure(figsize=(7.5, 3.2 + 1.6 * rows))
    figure.set_layout_engine("constrained", rect=(0, 0, 0.98, 1))  # room for the last tick
    grid = figure.add_gridspec(1 + rows, columns, height_ratios=[2] + [1] * rows)
    _draw_values(figure.add_subplot(grid[0, :]), calls, steps, result)
    for k in range(panels):
        axes = figure.add_subplot(grid[1 + k // columns, k % columns])
        if panels == n:
            axes.step(calls, points[:, k], where="post", color=_PATH)
            axes.set_ylabel(f"x[{k}]")
        else:
            axes.step(calls, points, where="post", linewidth=0.7)
            axes.set_ylabel(f"x[0] to x[{n - 1}]")
        axes.set_xlabel("Calls" if k + columns >= panels else "")
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_values(axes: Any, calls: list[int], steps: list[Any], result: "OptimizeResult") -> None:
    """Draw the running estimate of f with its standard error, and the final estimate as a point."""
    values = np.array([step["fun"] for step in steps])
    errors = np.array([step.get("fun_se", np.nan) for step in steps])
    axes.step(calls, values, where="post", color=_PATH, label="Estimate during the run")
    axes.fill_between(
        calls, values - errors, values + errors, step="post", color=_PATH, alpha=0.2, linewidth=0
    )
    final, error = result["fun"], result["fun_se"]
    if np.isfinite(error):
        label = f"Fresh estimate: {_rounded(final, error)}"
        axes.errorbar(calls[-1], final, error, fmt="o", color=_FINAL, label=label)
    _choose_scale(axes, np.append(values, final), np.fmax(abs(final), error))
    axes.set(xlabel="Calls", ylabel="Value ± standard error")
    axes.legend(frameon=False)


def _choose_scale(axes: Any, values: np.ndarray, detail: float) -> None:
    """Use a logarithmic axis if the values dwarf `detail`, the size of the final estimate."""
    if 0 < _WIDE * detail < np.fmax.reduce(abs(values)) < np.inf:
        if np.nanmin(values) > 0:
            axes.set_yscale("log")
        else:
            axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(detail)))


def _rounded(value: float, error: float) -> str:
    """Return "value ± error", with two digits of the error and the value to the same place."""
    if not 0 < error < abs(value) < np.inf:
        return f"{value:.3g} ± {error:.2g}"
    digits = 2 + int(np.floor(np.log10(abs(value))) - np.floor(np.log10(error)))
    return f"{value:#.{digits}g} ± {error:#.2g}"
