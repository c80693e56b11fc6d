"""The options that `minimize` and `Optimizer` share, checked."""

import inspect
import math
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from seqdfo._box import Box, box_of, unbounded
from seqdfo._direct_search.hypothesis_tests import sequential_test
from seqdfo._direct_search.parameters import Parameters
from seqdfo._errors import InputError, suggestion
from seqdfo._solver.inputs import arguments
from seqdfo._solver.inputs.constraints import constraints_of, fingerprint
from seqdfo._solver.inputs.prior import Prior, prior_of, read_prior

_CALLS_PER_VARIABLE = 1000  # the budget if only another limit is given, as in SciPy's Powell
_LARGEST_SIZE = 2000  # free variables; the search step holds n^2 numbers
_NOT_PASSED = {"fun", "x0", "method", "options"}  # by SciPy
_USER = 3  # the stack level of whoever called `minimize` or `Optimizer`


class Options:
    """`minimize` says what each one means."""

    def __init__(
        self,
        x0: Any,
        /,
        *,
        budget: Any = None,
        noise_variance: Any = None,
        rng: Any = None,
        bounds: Any = None,
        integrality: Any = None,
        constraints: Any = None,
        prior: Any = None,
        timeout: Any = None,
        paired: Any = False,
        batch_size: Any = None,
        journal: Any = None,
        callback: Any = None,
        search: Any = True,
        test: Any = sequential_test,
        progress: Any = False,
        delta0: Any = None,
        c: Any = Parameters.c,
        theta: Any = Parameters.theta,
        gamma: Any = Parameters.gamma,
        max_time: Any = None,
        tol: Any = None,
        maxiter: Any = None,
        maxfev: Any = None,
        disp: Any = False,
        **others: Any,
    ) -> None:
        _refuse(others)
        self.x0 = arguments.start_point(x0)
        n = len(self.x0)
        self.box = box_of(bounds, n)
        self.variance = arguments.non_negative("noise_variance", noise_variance)
        self.test = arguments.function("test", test)
        self.callback = None if callback is None else arguments.function("callback", callback)
        self.paired, self.search = bool(paired), bool(search)
        self.progress, self.disp = bool(progress), bool(disp)
        self.batch_size = (
            None if batch_size is None else arguments.integer("batch_size", batch_size)
        )
        self.journal = arguments.journal_path(journal)

        self.rng = np.random.default_rng(rng)
        self.has_seed = rng is not None and not _has_state(rng)
        self.delta0 = arguments.first_step(delta0, n)
        first = self.delta0 if isinstance(self.delta0, float) else Parameters.delta0
        self.parameters = Parameters(first, c, theta, gamma)

        max_time = arguments.non_negative("max_time", max_time)
        self.max_time = math.inf if max_time is None else max_time
        self.tol = arguments.non_negative("tol", tol) or 0.0
        self.maxiter = (
            math.inf if maxiter is None else arguments.integer("maxiter", maxiter, least=0)
        )
        limited = any(limit is not None for limit in (max_time, tol, maxiter))
        self.budget = _budget(budget, maxfev, _CALLS_PER_VARIABLE * n if limited else None)

        self.timeout = arguments.non_negative("timeout", timeout)
        if self.timeout == 0:
            raise InputError("timeout must be None or more than 0 seconds.")

        self.is_integer = arguments.integer_flags(integrality, n)
        self.box = arguments.integer_bounds(self.box, self.is_integer) if self.box else None
        start = np.where(self.is_integer, np.rint(self.x0), self.x0)
        start = self.box.clip(start) if self.box else start
        if not np.array_equal(start, self.x0):
            fault = "is outside the bounds" + " or not whole" * bool(self.is_integer.any())
            warnings.warn(f"x0 {fault}; starting from the nearest point.", stacklevel=_USER)
        self.x0 = start
        self.constraints = constraints_of(constraints, self.x0)
        self.prior = _prior(prior, n, self.journal)
        if used := self._features():
            self._require_search(next(iter(used)))

    @property
    def uses_trust_region(self) -> bool:
        box = self.box or unbounded(len(self.x0))
        return self.search and int(np.sum(box.lower < box.upper)) <= _LARGEST_SIZE

    def problem(self) -> dict[str, Any]:
        """What must not change while a run goes on, as JSON can hold it."""
        test = getattr(self.test, "func", self.test)  # the function behind a partial
        return {
            "x0": self.x0.tolist(),
            "bounds": _pairs(self.box) if self.box else None,
            "noise_variance": self.variance,
            "paired": self.paired,
            "batch_size": self.batch_size or 1,
            "search": self.search,
            "test": getattr(test, "__name__", type(test).__name__),
            "delta0": np.asarray(self.delta0).tolist(),
            **{name: float(getattr(self.parameters, name)) for name in ("c", "theta", "gamma")},
            **self._features(),
        }

    def _features(self) -> dict[str, Any]:
        """Those of the search step that are in use. A function is known by its value at x0."""
        features = {
            "integrality": self.is_integer.any() and self.is_integer.tolist(),
            "constraints": self.constraints and fingerprint(self.constraints, self.x0),
            "prior": self.prior and self.prior.digest,
        }
        return {name: value for name, value in features.items() if value}

    def _require_search(self, name: str) -> None:
        if not self.search:
            raise InputError(f"The paper's Algorithm 1 takes no {name}. Leave out search=False.")
        if not self.uses_trust_region:
            raise InputError(f"{name} needs the search step, and so at most 2,000 free variables.")


OPTIONS = tuple(Options.__init__.__kwdefaults__ or ())


def _pairs(box: Box) -> list[list[float | None]]:
    pairs = np.transpose([box.lower, box.upper]).tolist()
    return [[side if math.isfinite(side) else None for side in pair] for pair in pairs]


def _has_state(rng: Any) -> bool:
    return isinstance(rng, np.random.Generator | np.random.BitGenerator | np.random.RandomState)


def _budget(budget: Any, maxfev: Any, default: int | None) -> int:
    if budget is not None and maxfev is not None and budget != maxfev:
        raise InputError(f"maxfev is another name for budget, but they are {maxfev} and {budget}.")
    if budget is not None:
        return arguments.integer("budget", budget)
    if maxfev is not None:
        return arguments.integer("maxfev", maxfev)
    if default is None:
        raise TypeError("seqdfo needs a budget: the most calls that it may make.")
    return default


def _refuse(others: dict[str, Any]) -> None:
    """SciPy passes all its own arguments to a method, and may get more. Any other is a slip."""
    for name, value in others.items():
        if name in ("args", "workers"):
            raise TypeError(f"Optimizer calls no function, so it takes no {name}.")
        if value is None:
            continue
        import scipy.optimize

        if name not in inspect.signature(scipy.optimize.minimize).parameters.keys() - _NOT_PASSED:
            known = ["args", "workers", *OPTIONS]
            raise TypeError(f"seqdfo got an unknown option {name!r}.{suggestion(name, known)}")
        warnings.warn(f"seqdfo does not use {name}.", RuntimeWarning, stacklevel=_USER + 1)


def _prior(given: Any, n: int, journal: Path | None) -> Prior | None:
    if not isinstance(given, str | os.PathLike):
        return None if given is None else prior_of(given, n)
    path = Path(given).expanduser()
    if journal and path.resolve() == journal.resolve():
        raise InputError(f"{path} cannot be both prior and journal. To go on, give only journal.")
    return read_prior(path, n)


def takes_result(callback: Callable[..., Any]) -> bool:
    """SciPy's convention: a callback gets a result if its one parameter has this name, else x."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in, such as list.append
        return False
