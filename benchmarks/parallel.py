"""What parallel calls gain on a function that sleeps 20 ms: python benchmarks/parallel.py

Wall time is that of one real run, with the start of its processes; threads show what is left
without that start. The workers' busy share and the answers come from many seeds, in runs on a
simulated clock.
"""

import argparse
import heapq
import os
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import numpy as np

import seqdfo
from seqdfo._solver.workers.engines import SerialEngine

SLEEP, DEVIATION = 0.02, 0.1
SETTINGS = [(1, None), (8, 8), (8, 32), (32, 32)]  # workers and batch_size
SPREADS = 0, 0.5, 1  # the deviation of the logarithm of a call's time


def gap(x: np.ndarray) -> float:
    """Zero at x = 1. It is no quadratic, which the solver's model would fit exactly."""
    d = x - 1
    return float(np.linspace(1, 10, len(x)) @ (np.hypot(1, d) - 1 + np.maximum(d, 0) ** 3))


def run(n: int, seed: int, sleep: float, **options):
    def fun(x: np.ndarray, noise: np.random.Generator) -> float:
        time.sleep(sleep)
        return gap(x) + DEVIATION * noise.standard_normal()

    noise = np.random.default_rng([seed, 1])
    return seqdfo.minimize(fun, np.full(n, 3.0), args=noise, rng=seed, **options)


def wall_time(n: int, **options) -> float:
    start = time.perf_counter()
    run(n, 0, SLEEP, **options)
    return time.perf_counter() - start


def batches(n: int, seed: int, **options) -> tuple[list[int], float]:
    """Their sizes, and the true gap at the end."""
    sizes, fill = [], SerialEngine.fill

    def counting(engine, pending, budget):
        sizes.append(len(pending.missing))
        fill(engine, pending, budget)

    with patch.object(SerialEngine, "fill", counting):
        return sizes, gap(run(n, seed, 0, **options).x)


def busy(sizes: list[int], workers: int, spread: float) -> float:
    """The share of their time. A call starts once a worker is free, and a batch ends as a whole."""
    rng, worked, elapsed = np.random.default_rng(0), 0.0, 0.0
    for size in sizes:
        free_at, times = [0.0] * workers, rng.lognormal(0, spread, size)
        for seconds in times:
            heapq.heapreplace(free_at, free_at[0] + seconds)
        worked, elapsed = worked + times.sum(), elapsed + max(free_at)
    return worked / (workers * elapsed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=2000)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--no-search", action="store_true", help="run Algorithm 1")
    arguments = parser.parse_args()
    run(2, 0, 0, budget=20)  # so that no timed run pays for imports
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}\n")
    spreads = " | ".join(f"Busy, σ = {spread}" for spread in SPREADS)
    print(f"| n | `workers` | `batch_size` | Speed-up | On threads | {spreads} | Gap left |")
    print("|---" * 9 + "|")
    for n in 10, 2:
        common = {"budget": arguments.budget, "search": not arguments.no_search}
        serial = wall_time(n, **common)
        for workers, batch_size in SETTINGS:
            options = common | {"batch_size": batch_size}
            seconds = threaded = serial
            if workers > 1:
                seconds = wall_time(n, workers=workers, **options)
                with ThreadPoolExecutor(workers) as threads:
                    threaded = wall_time(n, workers=threads, **options)
            runs = [batches(n, seed, **options) for seed in range(arguments.seeds)]
            sizes = [size for sizes, _ in runs for size in sizes]
            shares = " | ".join(f"{busy(sizes, workers, spread):.0%}" for spread in SPREADS)
            print(
                f"| {n} | {workers} | {batch_size} | {serial / seconds:.1f} "
                f"| {serial / threaded:.1f} | {shares} | {np.median([g for _, g in runs]):.2g} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
