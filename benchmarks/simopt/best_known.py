"""Writes best_known.csv: each problem's other start, and its best point from very long runs."""

import csv
from functools import partial
from zlib import crc32

import numpy as np
from adapters import evolution_strategy, scale_of
from scipy.optimize import minimize
from testbed import BEST_KNOWN, CLASSES, bounds, own_start, replication

import seqdfo

# Calls for each of CMA-ES and COBYQA: fewer where a call is slow.
CALLS = dict.fromkeys(CLASSES, 100_000) | {
    "MM1-1": 5_000,
    "SSCONT-1": 20_000,
    "IRONORECONT-1": 20_000,
    "AMBULANCE-1": 10_000,
    "DYNAMNEWS-1": 30_000,
}
POINTS_A_VARIABLE = 30  # what a model-based method needs; the other calls go into the sample
SEQDFO_CALLS = 8_000
POLISH_RADIUS = 0.1  # scales
START_SPREAD = 1.5  # scales; an unbounded variable starts at 1/4 to 7/4 of its own start
CHOOSING_SEEDS = range(2**31, 2**31 + 200)  # no run, and no scoring of one, uses these
# DYNAMNEWS-1 sells a whole unit from any fraction of one, so 20 units serve its 30 customers.
REASONED = {"DYNAMNEWS-1": [np.full(10, 2 + 1e-9)]}


def mean(name, x, seeds=CHOOSING_SEEDS):
    return float(np.mean([replication(name, x, seed) for seed in seeds]))


def generator(words):
    return np.random.default_rng([crc32(words.encode()), 0])


def new_seeds(rng, size):
    return [int(rng.integers(2**31)) for _ in range(size)]


def other_start(name):
    """The first random point about SimOpt's start that is feasible and no better than it."""
    x0, rng, (lower, upper) = own_start(name), generator(name), np.transpose(bounds(name))
    spread, value = START_SPREAD * scale_of(x0, bounds(name)), mean(name, x0)
    while True:
        x = x0 + rng.uniform(-spread, spread)
        if np.all((lower < x) & (x < upper)) and mean(name, x) >= value:
            return x


def evolve(name, rng):
    """CMA-ES with a large population, on a new and growing common sample each generation."""
    n = len(x0 := own_start(name))
    population, generations = 12 + n, 25 + 5 * n
    strategy = evolution_strategy(x0, bounds(name), rng, popsize=population)
    sizes = np.arange(1, generations + 1)
    for size in np.ceil(sizes / sizes.sum() * CALLS[name] / population).astype(int):
        seeds, points = new_seeds(rng, size), strategy.ask()
        strategy.tell(points, [mean(name, x[:n], seeds) for x in points])
    return strategy.result.xfavorite[:n]


def polish(name, start, rng):
    """COBYQA on the mean of one large sample."""
    scale, points = scale_of(own_start(name), bounds(name)), POINTS_A_VARIABLE * len(start)
    seeds = new_seeds(rng, CALLS[name] // points)
    result = minimize(
        lambda z: mean(name, z * scale, seeds),
        start / scale,
        method="COBYQA",
        bounds=np.array(bounds(name)) / scale[:, None],
        options={"maxfev": points, "initial_tr_radius": POLISH_RADIUS},
    )
    return result.x * scale


def search(name, start):
    """From another start, in case the first two methods are in the wrong valley."""
    (seed,) = new_seeds(generator(f"{name} other {SEQDFO_CALLS}"), 1)
    options = {"budget": SEQDFO_CALLS, "bounds": bounds(name), "rng": seed}
    return seqdfo.minimize(partial(replication, name), start, paired=True, **options).x


def best_known(name):
    rng, other = generator(f"{name} own {CALLS[name]}"), other_start(name)
    evolved = evolve(name, rng)
    polished, searched = polish(name, evolved, rng), search(name, other)
    best = min(evolved, polished, searched, *REASONED.get(name, []), key=partial(mean, name))
    points = {"start": own_start(name), "best": best, "cma_es": evolved, "cobyqa": polished}
    row = {"problem": name} | {key: mean(name, x) for key, x in points.items()}
    row |= {"calls_each": CALLS[name], "seqdfo": mean(name, searched)}
    return row | {"x": " ".join(map(str, best)), "other_start": " ".join(map(str, other))}


if __name__ == "__main__":
    rows = []
    for name in CLASSES:
        rows.append(best_known(name))
        print(rows[-1], flush=True)
    with BEST_KNOWN.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
