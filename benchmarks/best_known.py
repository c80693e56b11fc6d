"""Makes config/best_known.csv: python benchmarks/best_known.py > config/best_known.csv

For each instance of the paper and of `held_out`, SciPy's local solvers minimise the true f from the
instance's own start. Nothing is random. On a non-convex problem the result can be a local minimum.
"""

import csv
import sys
from functools import partial

import numpy as np
from scipy.optimize import minimize

from seqdfo._problems.table import read_table
from seqdfo._workflow.locations import ROOT

TABLES = ["config/table1.csv", "config/held_out.csv"]
# BDEXP is a sum of terms u exp(-x u), each of which falls without bound as u does, for x >= 0.
UNBOUNDED = {"BDEXP"}
STEP = np.finfo(float).eps ** (1 / 3)  # balances truncation and rounding in a central difference


def gradient(f, x):
    steps = STEP * np.maximum(1, np.abs(x))
    return np.array([f(x + step) - f(x - step) for step in np.diag(steps)]) / (2 * steps)


def descend(f, x, method):
    if method == "Powell":
        return minimize(f, x, method=method, options={"maxfev": 300 * len(x), "ftol": 1e-10})
    options = {"maxiter": 1500, "ftol": 1e-14, "gtol": 0}
    return minimize(f, x, method=method, jac=partial(gradient, f), options=options)


def best_value(problem):
    """Powell's line searches can cross ridges that stop L-BFGS-B, so both orders are tried."""
    found = {}
    for methods in (("L-BFGS-B", "Powell", "L-BFGS-B"), ("Powell", "L-BFGS-B")):
        x = problem.x0
        for k, method in enumerate(methods, 1):
            x = descend(problem.f, x, method).x
            found[", then ".join(methods[:k])] = float(f"{problem.f(x):.10g}")
    source = min(found, key=lambda key: np.nan_to_num(found[key], nan=np.inf))
    return found[source], source


if __name__ == "__main__":
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["name", "n", "f0", "best_f", "source"])
    for instance in (one for file in TABLES for one in read_table(ROOT / file, None)):
        problem = instance.load()
        with np.errstate(all="ignore"):
            best = (-np.inf, "unbounded") if problem.name in UNBOUNDED else best_value(problem)
        table.writerow([problem.name, problem.n, problem.f(problem.x0), *best])
