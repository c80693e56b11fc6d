"""Noisy functions for the tests of `minimize`."""

import numpy as np
import pytest

both = pytest.mark.parametrize("search", [True, False])


def bowl(x):
    return float(np.sum((x - 1) ** 2))


class Noisy:
    def __init__(self, f=bowl, deviation=0.1, seed=0):
        self.f, self.deviation, self.points = f, deviation, []
        self.noise = np.random.default_rng(seed)

    def __call__(self, x):
        self.points.append(x.copy())
        return self.f(x) + self.deviation * self.noise.standard_normal()
