"""A stand-in for worker processes, which is much quicker than real ones."""

import copy
import random
from itertools import cycle

import numpy as np
import pytest

from seqdfo._solver.workers import calls


@pytest.fixture
def two_worker_map(monkeypatch):
    """A map that acts as two processes, which were each sent a copy of the function."""
    states, home = (np.random.get_state(), random.getstate()), calls._IMPORT_ID  # noqa: NPY002
    workers, copies = cycle([1, 2]), {}

    def mapper(f, items):
        for item in items:
            worker = next(workers)
            if (f, worker) not in copies:
                copies[f, worker] = copy.deepcopy(f)
            monkeypatch.setattr(calls, "_IMPORT_ID", worker)
            outcome = copies[f, worker](item)
            monkeypatch.setattr(calls, "_IMPORT_ID", home)
            yield outcome

    yield mapper
    np.random.set_state(states[0])  # noqa: NPY002
    random.setstate(states[1])
