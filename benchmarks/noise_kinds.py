"""seqdfo against pycma on test functions under several kinds of noise.

    python benchmarks/noise_kinds.py [--held-back] [--parts]

Each run has 2,000 calls, in 3 or 10 variables, with its own optimum in [-2, 2]^n, its own start in
[-4, 4]^n, and on odd seeds a rotation. pycma starts with sigma = 2 and is judged on its mean.
A run is won by the lower true value, and a tie counts half. The held-back
functions and noises had no part in choosing the solver's constants.
"""

import argparse
import math
from collections.abc import Callable
from itertools import product
from unittest.mock import patch

import cma
import numpy as np
from cma import bbobbenchmarks
from numpy import cos, exp, pi, sin

import seqdfo

BUDGET, SIZES = 2000, (3, 10)


def index(z):
    return np.arange(1, len(z) + 1)


def levy(z):
    w = 1 + z / 2
    middle = np.sum((w[:-1] - 1) ** 2 * (1 + 10 * sin(pi * w[:-1] + 1) ** 2))
    return sin(pi * w[0]) ** 2 + middle + (w[-1] - 1) ** 2 * (1 + sin(2 * pi * w[-1]) ** 2)


def ackley(z):
    return 20 + math.e - 20 * exp(-0.2 * np.sqrt(np.mean(z * z))) - exp(np.mean(cos(2 * pi * z)))


def schaffer(z):
    radii = np.hypot(z[:-1], z[1:])
    return np.mean(np.sqrt(radii) * (1 + sin(50 * radii**0.2) ** 2)) ** 2


# Each is 0 at its optimum, z = 0.
FUNCTIONS = {
    "smooth": [
        lambda z: z @ z,
        lambda z: np.logspace(0, 3, len(z)) @ z**2,
        lambda z: np.sum(100 * ((z[:-1] + 1) ** 2 - z[1:] - 1) ** 2 + z[:-1] ** 2),  # Rosenbrock
        lambda z: z @ z + (index(z) @ z / 2) ** 2 + (index(z) @ z / 2) ** 4,  # Zakharov
        lambda z: np.sum(np.abs(z) ** np.linspace(2, 6, len(z))),
        lambda z: np.sum(np.expm1(np.minimum(z, 50)) - z),
    ],
    "rugged": [
        lambda z: np.sum(z * z + 10 - 10 * cos(2 * pi * z)),  # Rastrigin
        ackley,
        lambda z: 1 + z @ z / 10 - np.prod(cos(20 * z / np.sqrt(index(z)))),  # Griewank
        levy,
        lambda z: np.abs(z).sum(),
        lambda z: np.sum(np.round(2 * z) ** 2),
    ],
}
HELD_BACK_FUNCTIONS = {
    "smooth": [
        lambda z: np.sum(np.cumsum(z) ** 2),  # Schwefel 1.2
        lambda z: np.log1p(index(z) @ z**2),
        lambda z: index(z) @ z**4 + np.sum(np.diff(z) ** 2),
    ],
    "rugged": [
        lambda z: 1 - cos(2 * pi * np.sqrt(z @ z)) + np.sqrt(z @ z) / 2,  # after Salomon
        lambda z: np.abs(z).max(),
        schaffer,
    ],
}
MANY_VALLEYS = range(20, 25)  # BBOB's multimodal functions with weak global structure
# From the true value, the start's gap and a generator.
NOISES = {
    "small": lambda f, gap, g: f + 0.01 * gap * g.normal(),
    "0.3 of the gap": lambda f, gap, g: f + 0.3 * gap * g.normal(),
    "lognormal": lambda f, gap, g: f * g.lognormal(-0.5),
    "5% outliers": lambda f, gap, g: f + gap * g.normal() * (10 if g.random() < 0.05 else 0.01),
}
HELD_BACK_NOISES = {
    "exponential": lambda f, gap, g: f + 0.1 * gap * (g.exponential() - 1),
    "counts": lambda f, gap, g: g.poisson(min(30 * f / gap, 1e15)),
    "Student, 2": lambda f, gap, g: f + 0.03 * gap * g.standard_t(2),
    "uniform factor": lambda f, gap, g: (f + 0.01 * gap) * g.uniform(0, 2),
}


def _always(task, pairs, terms):
    yield from ()
    return True


# How to take each part out of the trust-region method.
PARTS = {
    "the test of each step": ("trust_region.local_search.accepts", _always),
    "restarts": ("settings.RESTART_SHARE", 0),
    "winsorising": ("settings.FENCE", math.inf),
    "reshaping": ("settings.RESHAPING", 0),
    "damping": ("settings.DAMPING", 1e-9),
    "width against noise": ("settings.RESOLUTION", 0),
    "the check for lack of fit": ("settings.LACK_OF_FIT", 1e9),
    "mixed terms": ("settings.FULL_HESSIAN_SIZE", 0),
}


def problem(function: Callable, n: int, noise: Callable, seed: int):
    rng = np.random.default_rng([seed, n, 7])
    optimum, x0 = rng.uniform(-2, 2, n), rng.uniform(-4, 4, n)
    rotation = np.linalg.qr(rng.normal(size=(n, n))).Q if seed % 2 else np.eye(n)

    def f(x):
        return float(function(rotation @ (x - optimum)))

    gap = f(x0)
    return (lambda x: f(x) / gap), (lambda x: noise(f(x), gap, rng)), x0


def seqdfo_left(*case) -> float:
    left, fun, x0 = problem(*case)
    return left(seqdfo.minimize(fun, x0, budget=BUDGET, rng=case[-1]).x)


def pycma_left(*case) -> float:
    left, fun, x0 = problem(*case)
    strategy = cma.CMAEvolutionStrategy(x0, 2.0, {"verbose": -9, "seed": case[-1] + 1})
    while strategy.countevals + strategy.popsize <= BUDGET:
        points = strategy.ask()
        strategy.tell(points, [fun(x) for x in points])
    return left(strategy.mean)


def bbob_left(number: int, n: int, seed: int) -> float:
    """In BBOB's own box, with noise that is small enough for its valleys to show."""
    (f, least), rng = bbobbenchmarks.instantiate(number, seed + 1), np.random.default_rng([seed, n])
    options = {"budget": BUDGET, "bounds": [(-5, 5)] * n, "rng": seed}
    result = seqdfo.minimize(lambda x: f(x) + 0.1 * rng.normal(), rng.uniform(-4, 4, n), **options)
    return max(f(result.x) - least, 1e-16)


def shares(solver, functions, noise, seeds) -> np.ndarray:
    """Of the start's gap, with no credit below what a float can tell from 0."""
    cases = product(functions, SIZES, [noise], range(seeds))
    return np.maximum([solver(*case) for case in cases], 1e-16)


def compare(functions: dict, noises: dict, seeds: int) -> None:
    print("| Runs won |", " | ".join(noises), "| All |\n" + "|---" * (len(noises) + 2) + "|")
    for name, group in functions.items():
        won = []
        for noise in noises.values():
            ours, theirs = (shares(s, group, noise, seeds) for s in (seqdfo_left, pycma_left))
            won.append(np.mean(np.sign(theirs - ours) + 1) / 2)
        cells = " | ".join(f"{share:.0%}" for share in [*won, np.mean(won)])
        print(f"| {name}, {len(ours)} runs a cell | {cells} |", flush=True)


def ablate(seeds: int) -> None:
    """By what factor the gap that is left grows, each run's factor held within 1/100 and 100."""

    def log_gaps() -> tuple[np.ndarray, np.ndarray]:
        """Ours by family, noise and run, and BBOB's."""
        families, noises = FUNCTIONS.values(), NOISES.values()
        ours = [[shares(seqdfo_left, f, noise, seeds) for noise in noises] for f in families]
        bbob = [bbob_left(*case) for case in product(MANY_VALLEYS, SIZES, range(seeds))]
        return np.log(ours), np.log(bbob)

    whole, columns = log_gaps(), ["Without", *FUNCTIONS, *NOISES, "many valleys"]
    print("|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")
    for part, (name, value) in PARTS.items():
        with patch(f"seqdfo._solver.methods.{name}", value):
            pairs = zip(log_gaps(), whole, strict=True)
        ours, bbob = (np.clip(cut - kept, -np.log(100), np.log(100)) for cut, kept in pairs)
        factors = exp([*ours.mean(axis=(1, 2)), *ours.mean(axis=(0, 2)), bbob.mean()])
        print(f"| {part} |", " | ".join(f"{factor:.1f}" for factor in factors), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--held-back", action="store_true")
    parser.add_argument("--parts", action="store_true", help="take out each part in turn")
    arguments = parser.parse_args()
    if arguments.parts:
        ablate(arguments.seeds)
    elif arguments.held_back:
        compare(HELD_BACK_FUNCTIONS, HELD_BACK_NOISES, arguments.seeds)
    else:
        compare(FUNCTIONS, NOISES, arguments.seeds)
