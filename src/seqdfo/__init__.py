"""Direct search with sequential hypothesis tests, for functions observed with noise."""

from seqdfo._problems.problem import Problem, load_problem
from seqdfo._sampling.hypothesis import Test
from seqdfo._solver.minimize import minimize
from seqdfo._solver.result import Status

__version__ = "0.1.0"
__all__ = ["Problem", "Status", "Test", "load_problem", "minimize"]
