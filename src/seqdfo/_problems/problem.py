"""`load_problem`: a test problem by name."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seqdfo._errors import InputError, ProblemWarning, suggestion
from seqdfo._problems import sizing, users
from seqdfo._problems.compiler.expression import Untranslatable
from seqdfo._problems.compiler.interpreter import interpreted
from seqdfo._problems.compiler.program import Program, translate
from seqdfo._problems.formulas import FORMULAS
from seqdfo._problems.s2mpj import Source, sources
from seqdfo._problems.simulation import Simulation, replicate
from seqdfo._problems.users import Objective

LARGEST_SIZE = 10_000
_BUDGET = 10_000  # the default of the config, for a simulation that is loaded outside a study


@dataclass(frozen=True, eq=False)
class Problem:
    """An unconstrained problem without noise. `source` is "S2MPJ", "formula" or "user"."""

    name: str
    x0: np.ndarray = field(repr=False)
    n: int
    source: str
    _evaluate: Objective = field(repr=False)
    _load: Callable[[], "Problem"] = field(repr=False)
    _simulation: Simulation | None = field(default=None, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Machine code cannot be pickled, so another process compiles its own."""
        return self._load, ()

    def f(self, x: ArrayLike) -> float:
        point = np.asarray(x, dtype=float)
        if point.size != self.n:
            raise InputError(f"{self.name} has {self.n} variables, but x has {point.size}.")
        return self._evaluate(point)


class Assembly(NamedTuple):
    """A problem with what it was made from, so that checking it builds nothing twice."""

    problem: Problem
    sif: Any = None  # the S2MPJ object
    program: Program | None = None


def load_problem(
    name: str,
    n: int | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    s2mpj: str | os.PathLike[str] | None = None,
) -> Problem:
    """Load a CUTEst problem from S2MPJ and compile it.

    Args:
        name: The problem's name, in any case; or ``module:function`` for one of your own.
        n: The number of variables; by default, S2MPJ's.
        parameters: Further SIF parameters by name, such as ``{"M": 50}``.
        s2mpj: The folder of an S2MPJ checkout, to use in place of the packaged copy.

    Raises:
        ValueError: The problem is unknown, has constraints, or cannot have this size.
    """
    return assemble(name, n, dict(parameters or {}), os.fspath(s2mpj) if s2mpj else None).problem


def assemble(
    name: str, n: int | None, parameters: dict[str, float], checkout: str | None
) -> Assembly:
    name = canonical_name(name, checkout)
    source, n = source_of(name, checkout), _checked_size(name, n)
    load = partial(load_problem, name, n, parameters=parameters, s2mpj=checkout)
    if source is None:
        f, x0, simulation = _written_in_python(name, n, parameters)
        kind = "user" if users.is_users(name) else "formula"
        return Assembly(Problem(name, x0, len(x0), kind, f, load, simulation))
    sif = _built(source, n, parameters)
    x0 = np.array(sif.x0, dtype=float).ravel()
    f, program = _evaluator(source, sif)
    return Assembly(Problem(name, x0, sif.n, "S2MPJ", f, load), sif, program)


def size_of(name: str, n: int | None, parameters: Mapping[str, float], checkout: str | None) -> int:
    """The size that `load_problem` would give, or its error, without compiling."""
    source, n = source_of(name, checkout), _checked_size(name, n)
    if source is None:
        return len(_written_in_python(name, n, parameters)[1])
    return _built(source, n, parameters).n


def canonical_name(name: str, checkout: str | None = None) -> str:
    if users.is_users(name):
        return users.canonical_name(name)
    known = {known.upper(): known for known in (*FORMULAS, *sources(checkout))}
    if (key := name.strip().upper()) not in known:
        raise InputError(f"There is no problem {name!r}.{suggestion(key, known.values())}")
    return known[key]


def source_of(name: str, checkout: str | None = None) -> Source | None:
    """The problem's S2MPJ file, or None if it is a formula or a user's."""
    return sources(checkout).get(name)


def has_bounds(sif: Any) -> bool:
    limits = np.array([*getattr(sif, "xlower", []), *getattr(sif, "xupper", [])], dtype=float)
    return bool((np.abs(limits) < 1e20).any())


def _built(source: Source, n: int | None, parameters: Mapping[str, float]) -> Any:
    sif = sizing.build(source, n, parameters)
    if has_bounds(sif):
        message = f"{source.name} has bounds on its variables; they are ignored."
        warnings.warn(message, ProblemWarning, stacklevel=4)
    return sif


def _checked_size(name: str, n: Any) -> int | None:
    if n is not None and not (isinstance(n, Real) and n in range(1, LARGEST_SIZE + 1)):
        raise InputError(f"n of {name} must be a whole number from 1 to {LARGEST_SIZE}, not {n!r}.")
    return None if n is None else int(float(n))


def _written_in_python(
    name: str, n: int | None, parameters: Mapping[str, float]
) -> tuple[Objective, np.ndarray, Simulation | None]:
    if parameters:
        raise InputError(f"{name} takes no parameters.")
    if users.is_users(name):
        if n is None:
            raise InputError(f"{name} has no default size, so give it one.")
        if isinstance(built := users.checked(name, n), Simulation):
            return partial(_mean, built), np.asarray(built.x0), built
        return *built, None
    formula = FORMULAS[name]
    if n is not None and n < formula.least_size:
        raise InputError(f"{name} cannot have n = {n}: it needs at least {formula.least_size}.")
    return _quiet(formula.f), formula.start(n or formula.default_size), None


def _mean(simulation: Simulation, x: np.ndarray) -> float:
    return float(replicate(simulation, x, _BUDGET).mean())


def _evaluator(source: Source, sif: Any) -> tuple[Objective, Program | None]:
    try:
        program = translate(sif, source.methods)
        return _fastest(program), program
    except Untranslatable as reason:
        message = f"{source.name} cannot be compiled ({reason}); using S2MPJ's much slower fx."
        warnings.warn(message, ProblemWarning, stacklevel=4)
        return _quiet(sif.fx), None


def _fastest(program: Program) -> Objective:
    try:
        from seqdfo._problems.compiler.native import NativeFunction  # loads LLVM

        return NativeFunction(program)
    except (ImportError, OSError, RuntimeError) as reason:
        message = f"LLVM cannot compile here ({reason}); using a slower evaluator in NumPy."
        warnings.warn(message, ProblemWarning, stacklevel=5)
        return interpreted(program)


def _quiet(f: Objective) -> Objective:
    """Like machine code, give inf or NaN without a warning or an exception."""

    def evaluate(x: np.ndarray) -> float:
        try:
            with np.errstate(all="ignore"):
                return float(f(x.ravel()))
        except ArithmeticError:
            return np.nan

    return evaluate
