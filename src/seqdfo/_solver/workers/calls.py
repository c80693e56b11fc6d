"""The user's function, as it travels to a worker, and what comes back."""

import copy
import math
import os
import pickle
import traceback
import uuid
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from seqdfo._solver.methods.protocol import scalar
from seqdfo._solver.workers.reseeding.generators import GLOBALS, holdings
from seqdfo._solver.workers.reseeding.reseeder import Draws, Reseeder

_IMPORT = uuid.uuid4().int  # with the process's id, this tells workers apart across machines


# These two are no tuples or dataclasses, since Dask and NumPy would take those apart.
class Call:
    def __init__(
        self, x: np.ndarray, seed: int | None, place: tuple[int, ...], noisy: set[int] | None
    ) -> None:
        self.x, self.seed, self.place = x, seed, place  # the place ends with the row
        self.noisy = noisy  # the generators to reseed; None for the first call


class Outcome:
    def __init__(self, row: int) -> None:
        self.row, self.worker = row, _process()
        self.value = math.nan
        self.error: Exception | Sent | None = None
        self.draws: Draws | None = None  # unless it hung
        self.used_job: Job | None = None  # as the call left it, if that may have built data


class Job:
    """It returns exceptions, since a map that raised one would drop the other calls' values."""

    def __init__(self, code: tuple[Any, ...]) -> None:
        """`code` is the function, and then its further arguments."""
        self._code, self._pickled = code, b""
        self._home, self._original = _process(), id(self)
        self.reseeder = Reseeder(code)

    def __call__(self, call: Call) -> Outcome:
        outcome, at_home = Outcome(call.place[-1]), _process() == self._home
        if at_home and id(self) == self._original:
            self._evaluate(call, outcome)
            outcome.draws = Draws(set(), set(), set())
            return outcome
        self.load()
        key = call.place if call.seed is None else (call.seed,)  # paired calls share their streams
        self.reseeder.before(self._code, call.noisy, key, at_home)
        self._evaluate(call, outcome)
        outcome.draws = self.reseeder.after(self._code)
        reseeded = set() if call.noisy is None else {*range(GLOBALS), *call.noisy}
        if outcome.draws.first - reseeded:
            outcome.used_job = self._as_used()
        return outcome

    def load(self) -> None:
        self._code = self._code or pickle.loads(self._pickled)

    def _evaluate(self, call: Call, outcome: Outcome) -> None:
        fun, *args = self._code
        seed = {} if call.seed is None else {"seed": call.seed}
        try:
            outcome.value = scalar(fun(call.x.copy(), *args, **seed))
        except Exception as error:
            outcome.error = error if _process() == self._home else Sent(error)

    def _as_used(self) -> "Job":
        """With the data that the call has built. Without code, if those cannot travel."""
        used, code = copy.copy(self), self._code
        used._code, used._original, used.reseeder = (), 0, copy.copy(self.reseeder)
        with suppress(Exception):
            pickled = _dumps(code)
            code, used._pickled = pickle.loads(pickled), pickled
        used.reseeder.numbers = holdings(*code).numbers
        return used

    def succeeded_by(self, used: "Job") -> "Job":
        if not used._pickled:
            used._code = self._code
        return used


class Sent:
    """An exception from another process. Pickling drops a traceback, and may fail at either end."""

    def __init__(self, error: Exception) -> None:
        self._summary = f"{type(error).__name__}: {error}"
        self._origin, self._pickled = "".join(traceback.format_exception(error)), b""
        with suppress(Exception):
            self._pickled = _dumps(error)

    def received(self) -> BaseException:
        try:
            error = pickle.loads(self._pickled)
        except Exception:
            error = RuntimeError(self._summary)
        error.add_note(f"In a worker:\n{self._origin}")
        return error


def _process() -> tuple[int, int]:
    return _IMPORT, os.getpid()


def _dumps(thing: Any) -> bytes:
    return import_module("cloudpickle" if find_spec("cloudpickle") else "pickle").dumps(thing)
