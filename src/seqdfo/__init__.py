"""Direct search with sequential hypothesis tests, for functions observed with noise."""

from seqdfo._problems.problem import Problem, load_problem

__version__ = "0.1.0"
__all__ = ["Problem", "load_problem"]
