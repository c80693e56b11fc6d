"""A solver of one's own. docs/studies.md describes the arguments."""

import numpy as np


def solve(fun, x0, *, budget, noise_variance, rng, callback, samples=10, step=1.0):
    """Compass search on the mean of `samples` values. It ends when `fun` raises."""

    def mean(x):
        return np.mean([fun(x) for _ in range(samples)])

    x, axes = x0, np.eye(len(x0))
    while True:
        here = mean(x)
        trials = (x + step * axis for axis in rng.permutation([*axes, *-axes]))
        better = next((trial for trial in trials if mean(trial) < here), None)
        if better is None:
            step /= 2
        else:
            x = better
        callback(x)
