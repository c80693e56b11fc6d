"""The paper's formulas, exactly as it prints them.

They take floats or SymPy symbols alike, so that the verification notebook can compare each one with
what it derives from the step before. The symbols are the paper's. A step of size delta must
decrease f by c delta^2. The step size is multiplied by gamma after an accepted step, and by theta
after a rejected one. `lipschitz` is the gradient's Lipschitz constant, and `epsilon` is the norm of
the gradient to be reached in `n` variables. A test observes Y = c delta^2 minus the noisy decrease,
which has mean `mu` and the given `variance`; `accuracy` is the test's constant C.

Read this file first. The private modules beside it hold the notebook's exact computations and
simulations, and `_ledger.py` collects its verdicts.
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
    """Return the module sympy if any of the values is symbolic, and otherwise math."""
    if any(hasattr(value, "free_symbols") for value in values):
        import sympy

        return sympy
    return math


def eta(c: Any, theta: Any, gamma: Any) -> Any:
    """Return the weight of the squared step size in the potential of Lemma 3.1."""
    return c / (gamma**2 - theta**2)


def nu(c: Any, theta: Any, gamma: Any) -> Any:
    """Return Lemma 3.1's nu: the potential falls by at least nu delta^2 in expectation."""
    return c / 2 * (1 - theta**2) / (gamma**2 - theta**2)


def delta_epsilon(c: Any, lipschitz: Any, n: Any, epsilon: Any) -> Any:
    """Return the step size below which a good direction gives sufficient decrease (Lemma 3.3)."""
    return 2 / (7 * lipschitz + 14 * c) * epsilon / _library(n).sqrt(n)


def success_probability() -> float:
    """Return the least probability of accepting a step below `delta_epsilon` (Lemma 3.4)."""
    return 3 / 14


def drift(theta: Any, gamma: Any) -> Any:
    """Return 3 log(gamma) + 11 log(theta), which must be positive for Theorem 3.6 to apply."""
    log = _library(theta, gamma).log
    return 3 * log(gamma) + 11 * log(theta)


def renewal_factor(theta: Any, gamma: Any) -> Any:
    """Return the first factor of Theorem 3.6's bound, which depends only on theta and gamma."""
    return 14 * _library(gamma).log(gamma) / drift(theta, gamma)


def iteration_bound(
    c: Any, theta: Any, gamma: Any, *, delta0: Any, gap: Any, lipschitz: Any, n: Any, epsilon: Any
) -> Any:
    """Return Theorem 3.6's bound on the mean number of iterations until |gradient| <= epsilon.

    `gap` is f(x0) minus the least value of f, and `delta0` is the first step size.
    """
    potential = ((gamma**2 - theta**2) * gap + c * delta0**2) / (c / 2 * (1 - theta**2) * theta**2)
    smoothness = (7 * lipschitz + 14 * c) ** 2 / 4
    return 1 + renewal_factor(theta, gamma) * potential * smoothness * n / epsilon**2


def wald_sample_size(variance: Any, accuracy: Any, mu: Any) -> Any:
    """Return Wald's approximation to the sequential test's mean sample size, equation (2.9).

    It is written with (e^x - 1) / (e^x + 1) = tanh(x / 2).
    """
    library = _library(variance, accuracy, mu)
    scale = library.exp(1) * accuracy
    return variance / (2 * scale * mu) * library.tanh(mu / (2 * scale))


def sample_size_bound(variance: Any, accuracy: Any, mu: Any, *, repaired: bool = False) -> Any:
    """Return the paper's upper bound (2.10) on the sequential test's mean sample size.

    As printed, it does not bound (2.9). It does if `repaired`, which puts 2eC in place of eC.
    """
    library = _library(variance, accuracy, mu)
    scale, least = library.exp(1) * accuracy, getattr(library, "Min", min)
    return variance / (4 * scale**2) * least(1, (2 if repaired else 1) * scale / abs(mu))
