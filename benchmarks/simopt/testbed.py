"""SimOpt's continuous problems with at most bounds, as simulations for the problem tables."""

import os

os.environ.setdefault("MRG32K3A_BACKEND", "rust")  # read when mrg32k3a is imported

import csv
from functools import cache, partial
from importlib import import_module
from pathlib import Path

import numpy as np
from mrg32k3a.mrg32k3a import MRG32k3a

import seqdfo

CLASSES = {
    "CNTNEWS-1": ("cntnv", "CntNVMaxProfit"),
    "MM1-1": ("mm1queue", "MM1MinMeanSojournTime"),
    "PARAMESTI-1": ("paramesti", "ParamEstiMaxLogLik"),
    "SSCONT-1": ("sscont", "SSContMinCost"),
    "IRONORECONT-1": ("ironore", "IronOreMaxRevCnt"),
    "AMBULANCE-1": ("ambulance", "AmbulanceMinAvgResponse"),
    "DYNAMNEWS-1": ("dynamnews", "DynamNewsMaxProfit"),
    "SAN-1": ("san", "SANLongestPath"),
    "FIXEDSAN-1": ("fixedsan", "FixedSANLongestPath"),
}
BEST_KNOWN = Path(__file__).with_name("best_known.csv")
REPLICATIONS = 200


@cache
def problem(name: str):
    module, kind = CLASSES[name]
    return getattr(import_module(f"simopt.models.{module}"), kind)()


def replication(name: str, x: np.ndarray, seed: int) -> float:
    """To be minimised. Calls with one seed share their random numbers."""
    own, point = problem(name), tuple(map(float, x))
    streams = [MRG32k3a(s_ss_sss_index=[0, k, int(seed)]) for k in range(own.model.n_rngs)]
    own.model.factors.update(own.vector_to_factor_dict(point))
    own.model.before_replicate(streams)
    own.before_replicate(streams)
    return -own.minmax[0] * float(own.replicate(point).objectives[0].value())


def bounds(name: str) -> list[tuple[float, float]]:
    return list(zip(problem(name).lower_bounds, problem(name).upper_bounds, strict=True))


def own_start(name: str) -> np.ndarray:
    return np.array(problem(name).factors["initial_solution"], float)


@cache
def stored(name: str, column: str) -> np.ndarray:
    with BEST_KNOWN.open(encoding="utf-8") as file:
        (row,) = (row for row in csv.DictReader(file) if row["problem"] == name)
    return np.array(row[column].split(), float)


def starting_at(x0: np.ndarray) -> str:
    """SimOpt's solvers need SimOpt's object, and all that a solver is told of it is the start."""
    starts = ((n, x) for n in CLASSES for x in (own_start(n), stored(n, "other_start")))
    (name,) = (name for name, start in starts if np.array_equal(start, x0))
    return name


def simulation(name: str, other_start: bool, n: int) -> seqdfo.Simulation:
    return seqdfo.Simulation(
        partial(replication, name),
        stored(name, "other_start") if other_start else own_start(name),
        bounds=bounds(name),
        replications=REPLICATIONS,
        x_best=stored(name, "x"),
    )


# The tables' names: SAN, SAN_other and so on.
for _name in CLASSES:
    globals()[_name.removesuffix("-1")] = partial(simulation, _name, False)
    globals()[_name.replace("-1", "_other")] = partial(simulation, _name, True)
