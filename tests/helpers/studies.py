"""The settings of a small study, and a problem to run it on."""

from seqdfo import load_problem
from seqdfo._experiment.study import Settings

SETTINGS = Settings(
    solvers=["sequential", "fixed"],
    variances=[1.0, 0.01],
    seeds=2,
    base_seed=0,
    budget=600,
    delta0=1.0,
    c=0.5,
    theta=0.95,
    gamma=1.3,
)
TRIDIA = load_problem("TRIDIA", 10)
