"""How every figure looks, and how it is saved."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from seqdfo._files import replacing

# Okabe and Ito's palette, which colour-blind readers can tell apart; line styles repeat the code.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
_DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3))]
_LOOKS = {  # label, colour, dashes
    "sequential": ("Sequential test", 0, 0),
    "fixed": ("Fixed test", 1, 1),
    "fixed_gaussian": ("Fixed test, Gaussian size", 2, 2),
    "sequential_estimated": ("Sequential test, variance estimated", 3, 3),
    "search": ("Search step (ours)", 6, 5),
    "cma": ("pycma", 2, 2),
    "cma_noise": ("pycma with NoiseHandler", 4, 4),
    "noisyopt": ("noisyopt", 3, 3),
    "pybobyqa": ("Py-BOBYQA", 1, 1),
}
_RC: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
    "grid.color": "0.92",
    "legend.frameon": False,
    "legend.handlelength": 3,
    "lines.linewidth": 1.5,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}
matplotlib.rcParams.update(_RC)  # only the workflow's jobs and the notebook import this module


def label(solver: str) -> str:
    return _LOOKS[solver][0] if solver in _LOOKS else solver


def looks(solvers: list[str]) -> dict[str, dict[str, Any]]:
    """Keyword arguments for each solver's line. Users' solvers take the colours that are left."""
    taken = {_LOOKS[solver][1] for solver in solvers if solver in _LOOKS}
    free = [k for k in range(len(COLOURS)) if k not in taken] or [0]
    result = {}
    for k, solver in enumerate(sorted(solvers, key=lambda solver: solver in _LOOKS)):
        _, colour, dashes = _LOOKS.get(solver, (solver, free[k % len(free)], free[k % len(free)]))
        result[solver] = {"color": COLOURS[colour], "linestyle": _DASHES[dashes]}
    return {solver: result[solver] | {"label": label(solver)} for solver in solvers}


def save(figure: Figure, *paths: Path) -> None:
    for path in paths:
        with replacing(path) as draft:
            figure.savefig(
                draft, metadata={"CreationDate": None} if path.suffix == ".pdf" else None
            )


def save_pages(figures: Iterable[Figure], path: Path) -> None:
    with replacing(path) as draft, PdfPages(draft, metadata={"CreationDate": None}) as pdf:
        for figure in figures:
            pdf.savefig(figure)
