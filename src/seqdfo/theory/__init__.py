"""The paper's formulas, exactly as it prints them.

They take floats or SymPy symbols alike, so that the notebook can compare each one with what it
derives from the step before.
"""

import math
from typing import Any

__all__ = [
    "delta_epsilon",
    "drift",
    "eta",
    "iteration_bound",
    "nu",
    "renewal_factor",
    "sample_size_bound",
    "success_probability",
    "wald_sample_size",
]


def _library(*values: Any) -> Any:
    if any(hasattr(value, "free_symbols") for value in values):
        import sympy

        return sympy
    return math


def eta(c: Any, theta: Any, gamma: Any) -> Any:
    """Lemma 3.1: the weight of the squared step size in the potential."""
    return c / (gamma**2 - theta**2)


def nu(c: Any, theta: Any, gamma: Any) -> Any:
    """Lemma 3.1: the potential falls by at least nu delta^2 in expectation."""
    return c / 2 * (1 - theta**2) / (gamma**2 - theta**2)


def delta_epsilon(c: Any, lipschitz: Any, n: Any, epsilon: Any) -> Any:
    """Lemma 3.3: below this step size, a good direction gives sufficient decrease."""
    return 2 / (7 * lipschitz + 14 * c) * epsilon / _library(n).sqrt(n)


def success_probability() -> float:
    """Lemma 3.4: the least chance of accepting a step below delta_epsilon."""
    return 3 / 14


def drift(theta: Any, gamma: Any) -> Any:
    """Theorem 3.6 applies when this is positive."""
    log = _library(theta, gamma).log
    return 3 * log(gamma) + 11 * log(theta)


def renewal_factor(theta: Any, gamma: Any) -> Any:
    """The first factor of Theorem 3.6's bound."""
    return 14 * _library(gamma).log(gamma) / drift(theta, gamma)


def iteration_bound(
    c: Any, theta: Any, gamma: Any, *, delta0: Any, gap: Any, lipschitz: Any, n: Any, epsilon: Any
) -> Any:
    """Theorem 3.6's bound on E[T_epsilon], where `gap` is f(x0) - f*."""
    potential = ((gamma**2 - theta**2) * gap + c * delta0**2) / (c / 2 * (1 - theta**2) * theta**2)
    smoothness = (7 * lipschitz + 14 * c) ** 2 / 4
    return 1 + renewal_factor(theta, gamma) * potential * smoothness * n / epsilon**2


def wald_sample_size(variance: Any, accuracy: Any, mu: Any) -> Any:
    """Equation (2.9), written with (e^x - 1) / (e^x + 1) = tanh(x / 2)."""
    library = _library(variance, accuracy, mu)
    scale = library.exp(1) * accuracy
    return variance / (2 * scale * mu) * library.tanh(mu / (2 * scale))


def sample_size_bound(variance: Any, accuracy: Any, mu: Any, *, repaired: bool = False) -> Any:
    """The right side of (2.10). It bounds (2.9) only when `repaired`, with 2eC in place of eC."""
    library = _library(variance, accuracy, mu)
    scale, least = library.exp(1) * accuracy, getattr(library, "Min", min)
    return variance / (4 * scale**2) * least(1, (2 if repaired else 1) * scale / abs(mu))
